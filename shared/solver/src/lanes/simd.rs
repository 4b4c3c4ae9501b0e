use std::fmt;

use super::Kernel;
use super::portable::Portable;

/// An instruction set that this processor has. Every one gives the same counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Simd(Option<Vectors>);

/// One with real vectors. Kernels that gain nothing on plain arrays are compiled only for these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Vectors(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("BIROOK_SIMD is {wanted:?}, but this processor offers {available}: use one of those, or unset it")]
pub struct SimdError {
    wanted: String,
    available: String,
}

impl Simd {
    /// Slowest first.
    pub fn available() -> Vec<Self> {
        let levels: [Option<Level>; _] = [
            #[cfg(target_arch = "x86_64")]
            super::avx2::is_available().then_some(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            super::avx512::is_available().then_some(Level::Avx512),
        ];
        let vectors = levels.into_iter().flatten().map(|level| Self(Some(Vectors(level))));
        [Self(None)].into_iter().chain(vectors).collect()
    }

    pub fn detect() -> Self {
        Self::available().pop().unwrap_or(Self(None))
    }

    /// The one that `BIROOK_SIMD` names, or else the fastest.
    pub fn from_env() -> Result<Self, SimdError> {
        let Some(wanted) = std::env::var_os("BIROOK_SIMD").filter(|name| !name.is_empty()) else {
            return Ok(Self::detect());
        };
        let available = Self::available();
        let named = available.iter().find(|simd| wanted.eq_ignore_ascii_case(simd.to_string()));
        named.copied().ok_or_else(|| SimdError {
            wanted: wanted.to_string_lossy().into_owned(),
            available: available.iter().map(Self::to_string).collect::<Vec<_>>().join(", "),
        })
    }

    pub(crate) fn vectors(self) -> Option<Vectors> {
        self.0
    }

    #[inline(always)]
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Some(vectors) => vectors.run(kernel),
            None => run_portable(kernel),
        }
    }
}

impl Vectors {
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            // SAFETY: only `available` makes these levels, after asking the processor.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { super::avx2::run(kernel) },
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { super::avx512::run(kernel) },
        }
    }
}

/// Out of line like the others, so that its large stack frame does not burden every caller.
#[inline(never)]
pub(crate) fn run_portable<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Portable<64>>()
}

impl fmt::Display for Simd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0.map(|vectors| vectors.0) {
            None => "scalar",
            #[cfg(target_arch = "x86_64")]
            Some(Level::Avx2) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Some(Level::Avx512) => "avx512",
        })
    }
}
