//! What this machine searches with.

use std::num::NonZeroUsize;

use birook_proto::limits::MAX_THREADS;
use birook_solver::Simd;

use crate::{Error, Result};

/// The threads asked for, or one for each core that the process may use.
pub fn threads(asked: Option<NonZeroUsize>) -> Result<usize> {
    const MOST: usize = MAX_THREADS as usize;
    match asked.map(NonZeroUsize::get) {
        Some(threads @ ..=MOST) => Ok(threads),
        Some(threads) => Err(Error::Input(format!("{threads} threads are too many: the limit is {MOST}"))),
        None => Ok(std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST))),
    }
}

/// The best instruction set, unless `BIROOK_SIMD` names another.
pub fn simd() -> Result<Simd> {
    Simd::from_env().map_err(|error| Error::Input(error.to_string()))
}
