//! Measures errors on optical discs and judges them by ECMA-396.

mod capture;
mod check;
pub mod compare;
pub mod control;
mod describe;
mod device;
mod error;
mod import;
mod input;
mod measure;
mod observer;
mod pipeline;
mod result_file;
mod scan;

pub use capture::{Format, pattern};
pub use check::{DriveCheck, Landing, Repeat};
pub use describe::{Ability, DiscInfo, DriveInfo, PlanInfo, list_drives};
pub use device::Device;
pub use discgauge_disc as disc;
pub use discgauge_drives as drives;
pub use discgauge_metrics as metrics;
pub use discgauge_records as records;
pub use discgauge_scsi as scsi;
pub use error::{Error, ErrorKind};
pub use measure::{MeasureOptions, measure};
pub use observer::{Ndjson, Observer};
pub use pipeline::{Measured, Pipeline};
pub use result_file::{Existing, ResultFile};
pub use scan::{Cancel, Scan, ScanOptions, Settings, Trace};
