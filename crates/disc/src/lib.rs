//! Optical media, where an address lies on them, and which parts ECMA-396 tests.

mod bands;
mod geometry;
mod medium;
mod ram;
mod units;

pub use bands::{Band, Location, Plan, PlanError};
pub use geometry::{BdDensity, Diameter, Direction, Geometry, Layer, TrackPath};
pub use medium::{Kind, Medium};
pub use units::{Block, Extent, Lba, Psn, Radius, Speed};
