//! An empty folder to run the binary in.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;

use jsonschema::Validator;
use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_discgauge");

static SCHEMA: LazyLock<Validator> = LazyLock::new(|| {
    let schema = Sandbox::new().run("schema").exits(0).stdout;
    jsonschema::validator_for(&serde_json::from_str(&schema).unwrap()).unwrap()
});

/// A path in the checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// Real data that belongs to others, and so is kept beside the checkout, if at all.
pub fn reference_data(name: &str) -> Option<PathBuf> {
    let path = Some(checkout("../shared/data").join(name)).filter(|path| path.exists());
    if path.is_none() {
        eprintln!("skipped: {name} is not here");
    }
    path
}

/// The lines of NDJSON, checked against the schema. Of the samples, the first 50 are checked.
pub fn records(text: &str) -> Vec<Value> {
    let records: Vec<Value> =
        text.lines().map(|line| serde_json::from_str(line).expect(line)).collect();
    let samples = records.iter().filter(|record| record["type"] == "sample").take(50);
    for record in records.iter().filter(|record| record["type"] != "sample").chain(samples) {
        assert!(SCHEMA.is_valid(record), "against the schema: {record}");
    }
    records
}

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary with `arguments`, which are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
            .env_remove("DISCGAUGE_DRIVE_TABLE")
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs a bash script with the binary on its PATH.
    pub fn shell(&self, script: &str) -> Run {
        let path = format!(
            "{}:{}",
            Path::new(BINARY).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        let mut bash = Command::new("bash");
        bash.args(["-ec", script])
            .env("PATH", path)
            .current_dir(self.0.path())
            .stdin(Stdio::null());
        bash.output().unwrap().into()
    }
}

/// Each command, with its `--help`.
pub fn commands() -> Vec<(String, String)> {
    let help = |command: &str| Sandbox::new().run(&format!("{command} --help")).exits(0).stdout;
    let overview = help("");
    let listed =
        overview.split_once("Commands:\n").unwrap().1.lines().take_while(|l| !l.is_empty());
    let names = listed.filter_map(|line| line[2..].split(' ').next());
    let names = names.filter(|name| !["", "help"].contains(name));
    names.map(|name| (name.to_owned(), help(name))).collect()
}

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let run = Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        };
        assert!(!run.stderr.contains("panicked"), "{}", run.stderr);
        run
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        let tail: Vec<_> = self.stdout.lines().rev().take(6).collect();
        assert_eq!(self.code, Some(code), "{}\n{tail:#?}", self.stderr);
        self
    }

    /// Standard error or standard output holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stderr.contains(text) || self.stdout.contains(text),
            "no {text:?} in:\n{}{}",
            self.stderr,
            self.stdout
        );
        self
    }

    pub fn records(&self) -> Vec<Value> {
        records(&self.stdout)
    }

    /// The last record, which must be a summary.
    #[track_caller]
    pub fn summary(&self) -> Value {
        let last = self.records().pop().expect(&self.stderr);
        assert_eq!(last["type"], "summary");
        last
    }
}
