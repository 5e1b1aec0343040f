//! `discgauge schema`, and the records that are no part of a scan.

use discgauge::records::Record;
use discgauge::{DiscInfo, DriveCheck, DriveInfo, Error, PlanInfo};
use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::Serialize;

use super::drives::FamilyInfo;
use super::report::Written;
use crate::console::Console;
use crate::exit::Exit;

/// Print the JSON Schema of the NDJSON
#[derive(clap::Args)]
#[command(after_help = "Example:\n  discgauge schema > discgauge.schema.json")]
pub struct Args {}

/// A line from a command other than `scan` and `measure`.
#[derive(Serialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Answer<'a> {
    /// From `drives`.
    Drive(&'a DriveInfo),
    /// From `drives --families`.
    Family(&'a FamilyInfo),
    /// From `info`.
    Info(&'a DiscInfo),
    /// From `plan`.
    Plan(&'a PlanInfo),
    /// From `report`.
    Report(&'a Written),
    /// From `drive-check`.
    DriveCheck(&'a DriveCheck),
}

/// One line of discgauge's NDJSON. Readers must pass over unknown types and fields.
#[derive(JsonSchema)]
#[schemars(untagged, title = "discgauge record")]
#[expect(dead_code, reason = "it exists for its schema")]
enum Line<'a> {
    Record(Record),
    Answer(Answer<'a>),
    Batch(super::batch::Step<'a>),
    Assessment(discgauge::records::Assessment),
    Life(discgauge_life::records::Record),
    Schedule(discgauge_life::plans::Record),
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let schema = SchemaSettings::draft2020_12()
            .for_serialize()
            .into_generator()
            .into_root_schema_for::<Line<'_>>();
        let text = if console.json {
            format!("{}\n", schema.as_value())
        } else {
            format!("{:#}\n", schema.as_value())
        };
        console.copy(&mut text.as_bytes()).map(|()| Exit::Done)
    }
}
