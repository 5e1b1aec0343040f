//! Lifetime estimates for optical discs by ECMA-396, ECMA-379 and ISO 18927.

pub mod records;
mod terms;

pub use terms::{Condition, HOURS_PER_YEAR, Method, Model, Standard, Substitution};
