//! `discgauge completions` and `discgauge man-pages`, both made from the flags' definitions.

use std::path::PathBuf;

use clap::CommandFactory;
use clap_complete::Shell;
use discgauge::Error;

use crate::Cli;
use crate::console::Console;
use crate::exit::Exit;
use crate::files::unwritable;

/// Print the completions for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  discgauge completions bash > discgauge.bash")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "discgauge", &mut script);
        console.copy(&mut &script[..]).map(|()| Exit::Done)
    }
}

/// Write a man page for each command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  discgauge man-pages man/man1")]
pub struct ManPages {
    /// The folder for them
    folder: PathBuf,
}

impl ManPages {
    pub fn run(self) -> Result<Exit, Error> {
        let written = std::fs::create_dir_all(&self.folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), &self.folder));
        written.map(|()| Exit::Done).map_err(|error| unwritable(&self.folder, &error))
    }
}
