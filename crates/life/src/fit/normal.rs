//! The standard normal distribution, safe far into its tail.

use std::f64::consts::{SQRT_2, TAU};

use statrs::function::erf::{erfc, erfc_inv};

/// The 95 % point as ECMA-396 rounds it.
pub const Z_95: f64 = 1.64;

/// The z below which the share `p` lies.
pub fn quantile(p: f64) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * p)
}

pub fn ln_density(z: f64) -> f64 {
    -0.5 * (z * z + TAU.ln())
}

/// The logarithm of the share above `z`.
pub fn ln_survival(z: f64) -> f64 {
    if z < 25.0 {
        (0.5 * erfc(z / SQRT_2)).ln()
    } else {
        // erfc would soon underflow. Laplace's continued fraction gives the hazard.
        ln_density(z) - (1..=8).rev().fold(z, |rest, k| z + f64::from(k) / rest).ln()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tail_is_right_on_both_sides_of_the_switch() {
        // From the asymptotic series of Abramowitz and Stegun 26.2.12.
        for z in [20.0, 24.999, 25.0, 40.0, 1e4_f64] {
            let series = 1.0 - z.powi(-2) + 3.0 * z.powi(-4) - 15.0 * z.powi(-6);
            let expected = -0.5 * z * z - (z * TAU.sqrt()).ln() + series.ln();
            assert!((ln_survival(z) - expected).abs() < 1e-7, "{z}");
        }
        assert!((ln_survival(1.959_963_985).exp() - 0.025).abs() < 1e-10);
        assert!((quantile(0.05) + 1.644_853_627).abs() < 1e-9);
    }
}
