//! The statement that ends an analysis.

use crate::records::{Conclusion, Life, TruncatedTest};
use crate::{Condition, Error, HOURS_PER_YEAR};

/// `hours` in years, rounded down, since a statement is of a minimum.
pub fn years(hours: f64) -> String {
    // The nudge keeps 0.3 years that went through hours from becoming 0.29.
    let years = hours / HOURS_PER_YEAR * (1.0 + 1e-12);
    let per_year = if years >= 100.0 {
        1.0
    } else if years >= 1.0 {
        10.0
    } else {
        1000.0
    };
    format!("{} years", (years * per_year).floor() / per_year)
}

const CAVEAT: &str = "considering only the effects of temperature and relative humidity";

impl Conclusion {
    fn none(statement: &str, reasons: Vec<String>) -> Self {
        Self {
            reliable: false,
            method: None,
            life_h: None,
            statement: statement.to_owned(),
            reasons,
        }
    }

    pub(crate) fn of_estimate(life: Option<&Life>, reasons: Vec<String>) -> Self {
        let Some(&Life { method, storage, b5_lower_h, reliable: true, .. }) = life else {
            return Self::none("No reliable estimate of the lifetime can be obtained.", reasons);
        };
        let statement = format!(
            "At a storage condition of {storage}, 95 % of the product evaluated will last a \
             minimum of {} with 95 % confidence, {CAVEAT}.",
            years(b5_lower_h)
        );
        Self { reliable: true, method: Some(method), life_h: Some(b5_lower_h), statement, reasons }
    }

    pub(crate) fn of_truncated(test: Result<TruncatedTest, Error>, storage: Condition) -> Self {
        let reasons = match test {
            Ok(TruncatedTest { confirmed: true, target_h, .. }) => {
                let statement = format!(
                    "At a storage condition of {storage}, the truncated test confirms a life \
                     expectancy of at least {}, {CAVEAT}. It gives no confidence level.",
                    years(target_h)
                );
                return Self {
                    reliable: true,
                    method: None,
                    life_h: Some(target_h),
                    statement,
                    reasons: Vec::new(),
                };
            }
            Ok(test) => test.shortfalls().collect(),
            Err(error) => vec![error.to_string()],
        };
        Self::none("The truncated test does not confirm the target.", reasons)
    }
}
