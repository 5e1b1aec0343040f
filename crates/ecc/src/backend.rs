//! The choice of instruction set.

use std::fmt;

/// An instruction set that this processor has. Every back end gives the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backend(Isa);

/// Kernels rely on a `Backend` holding only what [`Isa::is_supported`] has approved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Isa {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

impl Isa {
    const FASTEST_FIRST: &[Self] = &[
        #[cfg(target_arch = "x86_64")]
        Self::Avx512,
        #[cfg(target_arch = "x86_64")]
        Self::Avx2,
        Self::Portable,
    ];

    fn is_supported(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        macro_rules! has {
            ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
        }
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                Self::Avx2.is_supported()
                    && has!(
                        "avx512f",
                        "avx512bw",
                        "avx512cd",
                        "avx512vbmi2",
                        "avx512vpopcntdq",
                        "gfni"
                    )
            }
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt"),
            Self::Portable => true,
        }
    }
}

impl Backend {
    /// The fastest back end that this processor can run.
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self(Isa::Portable))
    }

    /// Every back end that this processor can run, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Isa::FASTEST_FIRST.iter().copied().filter(|isa| isa.is_supported()).map(Self)
    }

    pub(crate) fn isa(self) -> Isa {
        self.0
    }
}

impl Default for Backend {
    fn default() -> Self {
        Self::best()
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0 {
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => "avx2",
            Isa::Portable => "portable",
        })
    }
}
