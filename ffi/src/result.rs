//! A result, as a struct and as JSON.

use std::ffi::{CString, c_char};

use discgauge::metrics::{self, Measurement};
use discgauge::records::{Record, Summary};

use crate::boundary::{Failure, Status, c_json, c_string, free, guard, required};

/// The judgment of a disc. A struct of zeros is no pass.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Neither of the others could be shown.
    Indeterminate = 0,
    /// Even the lower bound exceeds the limit, or recorded data was unreadable.
    Fail = 1,
    /// The whole plan was measured, and even the upper bound is within the limit.
    Pass = 2,
}

/// The main fields of a summary. What was not measured is NaN or -1, never 0.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Figures {
    /// The judgment.
    pub verdict: Verdict,
    /// No planned sector is missing.
    pub complete: bool,
    /// "c1_ave_10", "pi_sum_8", "ber" or "rser".
    pub metric: *const c_char,
    /// Why it is not a pass: codes set apart by commas, the weightiest first.
    pub reasons: *const c_char,
    /// The highest figure that passes.
    pub limit: f64,
    /// The highest figure of any window.
    pub max: f64,
    /// The true maximum is no lower than this.
    pub max_lower: f64,
    /// The true maximum is no higher than this.
    pub max_upper: f64,
    /// The first address of that window.
    pub max_lba: i64,
    /// The radius of that address.
    pub max_radius_mm: f64,
    /// C1 errors, PI rows or wrong bytes, over all that was measured.
    pub errors_total: i64,
    /// Wrong bytes in bursts of 40 bytes or more.
    pub burst_bytes_total: i64,
}

/// The result of a scan or a meter.
pub struct Outcome {
    measurement: Measurement,
    metric: CString,
    reasons: CString,
    json: CString,
}

impl From<Summary> for Outcome {
    fn from(summary: Summary) -> Self {
        let measurement = summary.measurement.clone();
        let reasons: Vec<_> = measurement.reasons.iter().map(|reason| reason.name()).collect();
        Self {
            metric: c_string(measurement.metric.name()),
            reasons: c_string(&reasons.join(",")),
            json: c_json(&Record::Summary(Box::new(summary))),
            measurement,
        }
    }
}

impl Outcome {
    fn figures(&self) -> Figures {
        let Measurement { maximum, .. } = &self.measurement;
        let count = |count: Option<u64>| count.map_or(-1, |n| n.try_into().unwrap_or(i64::MAX));
        Figures {
            verdict: match self.measurement.verdict {
                metrics::Verdict::Pass => Verdict::Pass,
                metrics::Verdict::Fail => Verdict::Fail,
                metrics::Verdict::Indeterminate => Verdict::Indeterminate,
            },
            complete: self.measurement.complete,
            metric: self.metric.as_ptr(),
            reasons: self.reasons.as_ptr(),
            limit: self.measurement.limit.value(),
            max: maximum.max.unwrap_or(f64::NAN),
            max_lower: maximum.max_lower.unwrap_or(f64::NAN),
            max_upper: maximum.max_upper.unwrap_or(f64::NAN),
            max_lba: count(maximum.max_lba.map(|lba| lba.0.into())),
            max_radius_mm: maximum.max_radius_mm.map_or(f64::NAN, |radius| radius.0),
            errors_total: count(self.measurement.errors_total),
            burst_bytes_total: count(self.measurement.burst_bytes_total),
        }
    }
}

/// Fills in `figures`. Give its `sizeof` as `size`: a program built against an earlier header
/// then gets the fields that it knows, and nothing is written beyond them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn discgauge_result_figures(
    result: Option<&Outcome>,
    figures: *mut Figures,
    size: usize,
) -> Status {
    guard(|| {
        let to = required((!figures.is_null()).then_some(figures), "figures")?;
        let filled = required(result, "result")?.figures();
        // Zeros in fields that this release lacks would pass for measurements.
        if !(size_of::<Verdict>()..=size_of::<Figures>()).contains(&size) {
            let why = "`size` fits no struct that this library knows. Give its sizeof, or update the library";
            return Err(Failure::new(Status::BadArgument, why));
        }
        // SAFETY: the caller has `size` bytes there, and `filled` has at least as many.
        unsafe { to.cast::<u8>().copy_from_nonoverlapping((&raw const filled).cast(), size) };
        Ok(())
    })
}

/// The whole `summary` record, as the NDJSON has it. Null if `result` is.
#[unsafe(no_mangle)]
pub extern "C" fn discgauge_result_json(result: Option<&Outcome>) -> *const c_char {
    result.map_or(std::ptr::null(), |result| result.json.as_ptr())
}

/// Frees a result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn discgauge_result_free(result: *mut Outcome) {
    // SAFETY: the caller hands back what it was given.
    unsafe { free(result) }
}
