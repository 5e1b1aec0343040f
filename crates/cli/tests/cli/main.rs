//! The `discgauge` binary, run as its users run it.

mod batch;
mod captures;
mod compare;
mod control;
mod docs;
mod generated;
mod imports;
mod life;
mod output;
mod promises;
mod refusals;
mod reports;
mod resume;
mod sandbox;
mod scan;
mod schedule;
mod traces;
