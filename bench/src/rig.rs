//! Files, programs and clocks for the rows.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use discgauge_ecc::Backend;
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use tempfile::{NamedTempFile, TempDir};

pub struct Rig {
    /// Where cargo put the release build.
    built: PathBuf,
    scratch: TempDir,
    runs: u32,
}

/// One run of a program.
pub struct Run {
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// The last line of discgauge's NDJSON.
    pub fn summary(&self) -> Result<serde_json::Value> {
        Ok(serde_json::from_str(self.stdout.lines().last().unwrap_or_default())?)
    }
}

impl Rig {
    pub fn new(runs: u32) -> Result<Self> {
        let built = std::env::current_exe()?.with_file_name("");
        Ok(Self { scratch: TempDir::new_in(&built)?, built, runs })
    }

    pub fn describe(&self) -> String {
        let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let model = model.map_or("unknown processor", |(_, name)| name);
        format!("{model}, {cores} cores, back end {}; best of {} runs", Backend::best(), self.runs)
    }

    pub fn built(&self, file: &str) -> PathBuf {
        self.built.join(file)
    }

    pub fn discgauge(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(self.built("discgauge"));
        command.args(arguments);
        command
    }

    pub fn measure(&self, file: impl AsRef<Path>, format: &str, threads: u32) -> Command {
        let mut command =
            self.discgauge(&["measure", "--from", format, "--threads", &threads.to_string()]);
        command.arg(file.as_ref());
        command
    }

    /// A file of `bytes`, `times` over, that is in the page cache and no longer being written out.
    pub fn file(&self, bytes: &[u8], times: usize) -> Result<NamedTempFile> {
        let mut file = NamedTempFile::new_in(&self.scratch)?;
        (0..times).try_for_each(|_| file.write_all(bytes)).context("cannot write the input")?;
        File::sync_all(file.as_file())?;
        Ok(file)
    }

    pub fn folder(&self) -> Result<TempDir> {
        Ok(TempDir::new_in(&self.scratch)?)
    }

    /// Compiles a program of bench/baselines for this very processor.
    pub fn baseline(&self, name: &str, library: &str) -> Result<PathBuf> {
        let source =
            Path::new(env!("CARGO_MANIFEST_DIR")).join("baselines").join(name).with_extension("c");
        let program = self.scratch.path().join(name);
        let mut cc = Command::new("cc");
        cc.args(["-O3", "-march=native", "-o"])
            .args([&program, &source])
            .arg(format!("-l{library}"));
        ensure!(
            cc.status().context("a C compiler is needed")?.success(),
            "{name}.c needs lib{library} and its header"
        );
        Ok(program)
    }

    /// The least time of each trial. They take turns, so that a busy spell hits them all alike.
    pub fn best<const N: usize>(
        &self,
        mut trials: [&mut dyn FnMut() -> Result<f64>; N],
    ) -> Result<[f64; N]> {
        let mut best = [f64::INFINITY; N];
        for _ in 0..self.runs {
            for (best, trial) in best.iter_mut().zip(&mut trials) {
                *best = best.min(trial()?);
            }
        }
        Ok(best)
    }
}

/// Runs a program, which must end with one of the `statuses`.
pub fn run(command: &mut Command, statuses: &[i32]) -> Result<Run> {
    let cpu = || -> Result<f64> {
        let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
        Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
    };
    let (cpu_before, start) = (cpu()?, Instant::now());
    let output = command
        .stderr(Stdio::piped())
        .output()
        .with_context(|| format!("cannot run {command:?}"))?;
    let (wall_seconds, cpu_seconds) = (start.elapsed().as_secs_f64(), cpu()? - cpu_before);
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let expected = output.status.code().is_some_and(|code| statuses.contains(&code));
    ensure!(expected, "{command:?} ended with {}: {stderr}", output.status);
    Ok(Run { wall_seconds, cpu_seconds, stdout, stderr })
}

/// The exit statuses of a discgauge that reached a verdict.
pub const ANY_VERDICT: &[i32] = &[0, 1, 3];

/// A trial for [`Rig::best`]: the wall time of a whole process.
pub fn wall(mut command: Command, statuses: &[i32]) -> impl FnMut() -> Result<f64> {
    move || Ok(run(&mut command, statuses)?.wall_seconds)
}

/// As [`wall`], for the user and system time of all its threads.
pub fn cpu(mut command: Command, statuses: &[i32]) -> impl FnMut() -> Result<f64> {
    move || Ok(run(&mut command, statuses)?.cpu_seconds)
}

/// The most that a discgauge ever had allocated, by glibc's own tracer.
pub fn peak_heap(mut command: Command) -> Result<f64> {
    let report = run(command.env("LD_PRELOAD", "libmemusage.so"), ANY_VERDICT)?.stderr;
    let peak =
        report.split_once("heap peak: ").and_then(|(_, rest)| rest.split(',').next()?.parse().ok());
    peak.context("glibc's libmemusage.so gave no report")
}
