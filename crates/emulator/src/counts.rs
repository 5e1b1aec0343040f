//! Every counter that some drive keeps.

use std::ops::{AddAssign, Index, IndexMut, SubAssign};

use discgauge_disc::Kind;

/// A place in [`Counts`]. Each kind of disc gives the places its own meanings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counter(usize);

/// C1, PIE or LDC: what every drive reports first.
pub(crate) const FIRST: Counter = Counter(0);
/// E22, PIF or BIS: what drives with two counters report second.
pub(crate) const SECOND: Counter = Counter(1);

pub(crate) const C1: Counter = FIRST;
pub(crate) const E22: Counter = SECOND;
pub(crate) const E11: Counter = Counter(2);
pub(crate) const E21: Counter = Counter(3);
pub(crate) const E31: Counter = Counter(4);
pub(crate) const E12: Counter = Counter(5);
pub(crate) const E32: Counter = Counter(6);

pub(crate) const PIE: Counter = FIRST;
pub(crate) const PIF: Counter = SECOND;
/// Rows with one to five wrong bytes.
pub(crate) const ROWS: [Counter; 5] = [Counter(2), Counter(3), Counter(4), Counter(5), Counter(6)];
pub(crate) const POE: Counter = Counter(7);
pub(crate) const POF: Counter = Counter(8);
pub(crate) const WRONG_BYTES: Counter = Counter(9);

pub(crate) const LDC: Counter = FIRST;
pub(crate) const BIS: Counter = SECOND;
pub(crate) const BURST_BYTES: Counter = Counter(2);

impl Counter {
    /// The counters of a kind of disc, in the order of their places.
    pub fn names(kind: Kind) -> &'static [&'static str] {
        match kind {
            Kind::Cd => &["c1", "e22", "e11", "e21", "e31", "e12", "e32"],
            Kind::Dvd | Kind::DvdRam => {
                &["pie", "pif", "rows1", "rows2", "rows3", "rows4", "rows5", "poe", "pof", "bytes"]
            }
            Kind::Bd => &["ldc", "bis", "burst"],
        }
    }

    pub fn named(kind: Kind, name: &str) -> Option<Self> {
        Self::names(kind).iter().position(|known| known.eq_ignore_ascii_case(name)).map(Self)
    }
}

/// The counters over some sectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts([u64; 10]);

impl Counts {
    pub const ZERO: Self = Self([0; 10]);

    #[inline]
    pub fn of<const N: usize>(values: [(Counter, u32); N]) -> Self {
        let mut counts = Self::default();
        for (counter, value) in values {
            counts[counter] = value.into();
        }
        counts
    }

    #[inline]
    pub fn map(self, change: impl FnMut(u64) -> u64) -> Self {
        Self(self.0.map(change))
    }

    /// A counter as a 16-bit register holds it.
    #[inline]
    pub fn word(&self, counter: Counter) -> u16 {
        self[counter].try_into().unwrap_or(u16::MAX)
    }
}

impl Index<Counter> for Counts {
    type Output = u64;

    #[inline]
    fn index(&self, counter: Counter) -> &u64 {
        &self.0[counter.0]
    }
}

impl IndexMut<Counter> for Counts {
    #[inline]
    fn index_mut(&mut self, counter: Counter) -> &mut u64 {
        &mut self.0[counter.0]
    }
}

impl AddAssign for Counts {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, more)| *sum += more);
    }
}

impl SubAssign for Counts {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(rest, less)| *rest = rest.saturating_sub(less));
    }
}
