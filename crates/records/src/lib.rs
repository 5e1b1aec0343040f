//! The records that discgauge writes: one JSON object per line, each with a `type`.
//!
//! A scan is a [`Header`], then samples, gaps and events, then a [`Summary`].

mod provenance;
mod reader;
mod record;
mod text;

pub use provenance::{Labels, Provenance, Source, Speeds};
pub use reader::{ReadError, Reader};
pub use record::{DiscRecord, FORMAT_VERSION, Header, Record, Summary};
pub use text::{decode, printable};
