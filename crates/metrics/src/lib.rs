//! The error figures of ECMA-396, with bounds and a verdict, from a stream of samples.
//!
//! Every source gives [`Entry`]s in address order. A [`Meter`] slides the standard's window
//! over them in constant memory and ends with a [`Measurement`].

mod anatomy;
mod counters;
mod coverage;
mod entry;
mod follower;
mod measurement;
mod meter;
mod metric;
mod peaks;
mod profile;
mod reading;
mod sample;
mod verdict;
mod window;

pub use anatomy::{BurstTotals, Bursts, Codewords};
pub use counters::Counters;
pub use coverage::Coverage;
pub use entry::{Assumption, Entry, Event, EventCode, Gap, GapCause};
pub use follower::{Follower, Step};
pub use measurement::{BandResult, LayerResult, Maximum, Measurement};
pub use meter::{EntryError, Meter, Setup};
pub use metric::{Limit, LimitError, Metric};
pub use profile::ProfilePoint;
pub use sample::Sample;
pub use verdict::{Reason, Verdict};
