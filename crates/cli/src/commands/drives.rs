//! `discgauge drives`.

use discgauge::disc::Kind;
use discgauge::drives::{Family, Listing, Table};
use discgauge::{DriveInfo, Error, list_drives};
use schemars::JsonSchema;
use serde::Serialize;
use strum::IntoEnumIterator;

use super::Answer;
use crate::args::TableArgs;
use crate::console::Console;
use crate::exit::Exit;
use crate::show;

/// List the drives, and what each can measure
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  discgauge drives\n  discgauge drives sim:bd\n  discgauge drives --families"
)]
pub struct Args {
    /// Describe these devices in place of the machine's own
    #[arg(value_name = "DEVICE")]
    devices: Vec<String>,
    /// List the known families and models, as Markdown
    #[arg(long, conflicts_with = "devices")]
    families: bool,
    #[command(flatten)]
    table: TableArgs,
}

/// A vendor protocol.
#[derive(Serialize, JsonSchema)]
pub struct FamilyInfo {
    /// The name for `--family`.
    name: &'static str,
    /// Who speaks it.
    title: &'static str,
    /// Where it is described.
    sources: &'static str,
    /// What it measures.
    methods: Vec<MethodInfo>,
}

/// How a family measures one kind of disc.
#[derive(Serialize, JsonSchema)]
struct MethodInfo {
    medium: Kind,
    /// The sectors that a sample nominally covers.
    sample_sectors: u32,
    /// Who moves the head.
    motion: String,
    /// How well the protocol is attested.
    proof: &'static str,
    /// The counters give the standard's figure.
    gives_figure: bool,
}

impl FamilyInfo {
    fn new(family: &dyn Family) -> Self {
        let method = |medium| {
            let method = family.method(medium).ok()?;
            Some(MethodInfo {
                medium,
                sample_sectors: method.span,
                motion: method.motion.to_string(),
                proof: method.proof.into(),
                gives_figure: method.gives_figure,
            })
        };
        let methods = Kind::iter().filter_map(method).collect();
        Self { name: family.name(), title: family.title(), sources: family.sources(), methods }
    }
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let table = self.table.options()?.table;
        if self.families {
            return families(console, &table).map(|()| Exit::Done);
        }
        let named = self.devices.iter().map(|name| DriveInfo::of(name, &table));
        let drives = if self.devices.is_empty() { list_drives(&table) } else { named.collect() };
        if drives.is_empty() {
            console.note("No optical drive was found. `discgauge scan sim:dvd` works without one.");
        }
        for drive in &drives {
            console.answer(&Answer::Drive(drive), || show::drive(drive))?;
        }
        let failed = !self.devices.is_empty() && drives.iter().any(|drive| drive.error.is_some());
        Ok(if failed { Exit::CouldNot } else { Exit::Done })
    }
}

fn families(console: &Console, table: &Table) -> Result<(), Error> {
    let families: Vec<_> = table.families().iter().map(|&family| FamilyInfo::new(family)).collect();
    if console.json {
        return families
            .iter()
            .try_for_each(|family| console.answer(&Answer::Family(family), Vec::new));
    }
    let row = |cells: &[&str]| format!("| {} |", cells.join(" | "));
    let head = |cells: &[&str]| [row(cells), "|---".repeat(cells.len()) + "|"];
    let mut lines = Vec::from(head(&["Family", "Drives", "Sources"]));
    lines.extend(families.iter().map(|family| row(&[family.name, family.title, family.sources])));
    lines.push(String::new());
    lines.extend(head(&["Family", "Medium", "Sectors per sample", "Head", "Proof", "Gives"]));
    for FamilyInfo { name, methods, .. } in &families {
        lines.extend(methods.iter().map(|method| {
            let (medium, sectors) = (method.medium.to_string(), method.sample_sectors.to_string());
            let figure = discgauge::metrics::Metric::of(method.medium).title();
            let gives = if method.gives_figure { figure } else { "raw counters" };
            row(&[name, &medium, &sectors, &method.motion, &method.proof.replace('_', " "), gives])
        }));
    }
    lines.push(String::new());
    lines.extend(head(&["Vendor", "Products", "Families", "Note"]));
    lines.extend(table.listings().iter().map(
        |Listing { vendor, products, firmware, families, note, .. }| {
            let firmware = if firmware.is_empty() {
                String::new()
            } else {
                format!(" (firmware {})", firmware.join(", "))
            };
            let products = products
                .iter()
                .map(|product| product.trim_start_matches('*'))
                .collect::<Vec<_>>()
                .join(", ");
            let families =
                if families.is_empty() { "none".to_owned() } else { families.join(", ") };
            row(&[vendor, &(products + &firmware), &families, note.as_deref().unwrap_or("")])
        },
    ));
    console.print(&lines)
}
