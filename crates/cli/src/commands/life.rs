//! `discgauge life`.

use discgauge::{Error, ErrorKind};

use crate::console::Console;
use crate::exit::Exit;

#[derive(clap::Args)]
#[command(hide = true)]
pub struct Args {}

impl Args {
    pub fn run(self, _: &Console) -> Result<Exit, Error> {
        Err(Error::new(ErrorKind::BadArgument, "this version has no `life`"))
    }
}
