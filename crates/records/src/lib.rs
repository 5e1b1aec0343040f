//! The records that discgauge writes: one JSON object per line, each with a `type`.
//!
//! A scan is a [`Header`], then samples, gaps and events, then a [`Summary`].
//! [`Reader`] reads one back, [`Summaries`] gathers the results of many, and [`Table`] reads the
//! tables that people keep.

mod assessment;
mod comparison;
mod control_chart;
mod encoding;
mod plain_sample;
mod provenance;
mod reader;
mod record;
mod summaries;
mod table;
mod text;

pub use assessment::Assessment;
pub use comparison::{
    Cause, CauseCode, ComparedCounter, ComparedSource, Comparison, ComparisonPoint, Difference,
};
pub use control_chart::{CONTROL_GROUP, ControlChart, ControlPoint, ControlState, DiscReading};
pub use encoding::{Encoding, UnknownEncoding};
pub use provenance::{Labels, Provenance, Source, Speeds};
pub use reader::{ReadError, Reader};
pub use record::{DiscRecord, FORMAT_VERSION, Header, Record, Summary};
pub use summaries::{FoundSummary, SkipCause, Skipped, Summaries, SummariesError};
pub use table::{Cell, Column, CsvWriter, Field, Row, Table, TableError, TableOptions};
pub use text::{Lines, decode, name_of, printable, quoted, transcode};
