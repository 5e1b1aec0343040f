//! Measures errors on optical discs and judges them by ECMA-396.
//!
//! A [`Scan`] pulls the error counters of a drive, and [`measure`] reads error maps, raw captures
//! and stored scans. Both show each [`Record`](records::Record) to an [`Observer`] as it comes,
//! and end in a [`Measurement`](metrics::Measurement): the standard's figure, bounds that hold
//! the true value, and a verdict. A disc that fails is a result, not an [`Error`].
//!
//! No drive family has run on a physical drive yet. A `sim:` device runs the same drivers
//! against an emulator.
//!
//! # Scan a disc
//!
//! ```
//! use discgauge::metrics::Verdict;
//! use discgauge::{Device, Scan, ScanOptions};
//!
//! let device = Device::open("sim:cd")?; // or "/dev/sr0"
//! let measured = Scan::prepare(device, &ScanOptions::default())?.run(&mut ())?;
//! let result = measured.summary.measurement;
//! assert_eq!(result.verdict, Verdict::Pass);
//! assert!(result.maximum.max_upper.is_some_and(|figure| figure <= 220.0));
//! # Ok::<(), discgauge::Error>(())
//! ```
//!
//! # Measure counts of your own
//!
//! ```
//! use discgauge::disc::{Diameter, Extent, Geometry, Lba, Medium};
//! use discgauge::metrics::{Entry, Meter, Sample, Setup};
//!
//! let disc = Geometry::nominal(Medium::DvdR, Diameter::Mm120, 1).unwrap();
//! let mut meter = Meter::new(Setup::new(disc));
//! for block in 0..100 {
//!     meter.push(&Entry::Sample(Sample::exact(Extent::new(Lba(16 * block), 16), 3)))?;
//! }
//! assert_eq!(meter.finish().maximum.max, Some(24.0));
//! # Ok::<(), discgauge::metrics::EntryError>(())
//! ```
//!
//! # Measure a file
//!
//! ```no_run
#![doc = include_str!("../examples/measure.rs")]
//! ```
//!
//! # Add a drive family
//!
//! A family only speaks its protocol. Retries, bounds, verdicts and putting the drive back as it
//! was come with the library.
//!
//! ```
#![doc = include_str!("../examples/family.rs")]
//! ```

mod capture;
mod check;
pub mod compare;
pub mod control;
mod describe;
mod device;
mod error;
pub mod import;
mod input;
mod measure;
mod observer;
mod parts;
mod pipeline;
mod result_file;
mod scan;

pub use capture::{Format, pattern};
pub use check::{DriveCheck, Landing, Repeat};
pub use describe::{Ability, DiscInfo, DriveInfo, PlanInfo, list_drives};
pub use device::Device;
pub use error::{Error, ErrorKind};
pub use measure::{MeasureOptions, measure, measure_reader};
pub use observer::{Ndjson, Observer};
pub use parts::{disc, drives, metrics, records, scsi};
pub use pipeline::{Measured, Pipeline};
pub use result_file::{Existing, ResultFile};
pub use scan::{Cancel, Scan, ScanOptions, Settings, Trace};
