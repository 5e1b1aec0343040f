//! Lifetime estimates for optical discs by ECMA-396, ECMA-379 and ISO 18927.
//!
//! A [`Study`] is read from scans or tables. Its [`Analysis`] is a list of [`records`]: trends,
//! checks, an estimate by each method, and the standard's statement or why there is none.
//! [`plans`] has the standards' stress plans, and lays them out in time.
//!
//! ```
//! use discgauge_life::{Options, ReadOptions, Study};
//!
//! let study = Study::read(&["data/ecma396-eyring.csv"], &ReadOptions::default())?;
//! let analysis = study.analyse(&Options::default())?;
//! assert_eq!(analysis.conclusion.life_h.map(f64::round), Some(6_126_230.0));
//! # Ok::<(), discgauge_life::Error>(())
//! ```

mod analysis;
mod checks;
mod conclusion;
mod departures;
mod estimates;
mod fate;
mod fit;
mod input;
mod methods;
pub mod plans;
mod ranking;
pub mod records;
mod study;
mod terms;
mod truncated;

pub use analysis::{Analysis, Options};
pub use input::ReadOptions;
pub use study::{Error, Study, Time};
pub use terms::{Condition, HOURS_PER_YEAR, Method, Model, Standard, Substitution};
pub use truncated::TargetLaw;
