//! The emulator's helper for the scripts in `hw-tests/`.

mod usb;

use std::error::Error;
use std::num::NonZeroU32;

use clap::Parser;
use discgauge_disc::{Extent, Lba};
use discgauge_emulator::{Emulator, Spec, Truth};
use serde_json::{Map, Value};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Parser)]
enum Command {
    /// Prints the planted total of every counter, as JSON.
    Truth {
        /// What follows `sim:`.
        spec: Spec,
        /// The first sector to count.
        #[arg(default_value_t = 0)]
        first: u32,
        /// The sector after the last to count.
        #[arg(default_value_t = u32::MAX)]
        end: u32,
        /// Prints a line for each so many sectors.
        #[arg(long, default_value_t = NonZeroU32::MAX)]
        every: NonZeroU32,
    },
    /// Plugs the drive into this kernel's vhci-hcd, until the process ends.
    Usb {
        /// What follows `sim:`.
        spec: Spec,
    },
}

fn main() -> Result<()> {
    match Command::parse() {
        Command::Truth { spec, first, end, every } => {
            let observer = Emulator::new(&spec)?.observer();
            let end = end.min(observer.truth().recorded().last().map_or(0, |area| area.end().0));
            for piece in Extent::between(Lba(first), Lba(end)).pieces(every.get()) {
                println!("{}", totals(observer.truth(), piece));
            }
            Ok(())
        }
        Command::Usb { spec } => usb::plug(Emulator::new(&spec)?),
    }
}

fn totals(truth: &Truth, extent: Extent) -> Value {
    let names = truth.counter_names().iter();
    let totals = names.map(|&name| (name.into(), truth.counter(name, extent).into()));
    Map::from_iter(totals.chain([("errors".into(), truth.errors(extent).into())])).into()
}
