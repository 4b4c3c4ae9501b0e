//! Vectors of 512 bits, on the best instructions that the processor has. All of the crate's `unsafe` is here.
//!
//! A back end's type is private to this module and reaches a kernel only through [`Simd::run`], so a value of
//! it proves that the processor has its instructions.
#![allow(unsafe_code, reason = "SIMD intrinsics and aligned storage")]

mod aligned;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod operations;
mod portable;
mod simd;

pub(crate) use self::aligned::{AlignedWords, Line, Shorts};
pub(crate) use self::operations::{Fields, Lanes};
pub use self::simd::{Simd, SimdError};
pub(crate) use self::simd::{Vectors, run_portable};

pub(crate) const LANES: usize = 8;
pub(crate) const NO_BYTE: u8 = 0x80;

/// Code that is compiled once for each instruction set.
///
/// `run` and all that it calls on lanes must be `#[inline(always)]` and free of closures, or they are
/// compiled without the instruction set.
pub(crate) trait Kernel {
    type Output;

    fn run<L: Lanes>(self) -> Self::Output;
}
