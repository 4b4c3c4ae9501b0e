//! Model permutation problems, and solve them here or on a birook cluster.
//!
//! Build a [`Model`], say what to look for with a [`Search`], and give both to a [`Solver`]. Counts and the
//! order of solutions are those of one thread, however many threads or machines take part.
//!
//! ```
//! use birook::{Model, Search, Solver};
//!
//! let mut model = Model::new("eight queens");
//! let queens = model.permutation(1..=8);
//! model.all_different(queens.iter().zip(0..).map(|(&queen, row)| queen + row));
//! model.all_different(queens.iter().zip(0..).map(|(&queen, row)| queen - row));
//!
//! let solver = Solver::local()?;
//! assert_eq!(solver.solve(&model, &Search::count())?.solutions, 92);
//!
//! for solution in solver.submit(&model, &Search::limit(3))?.solutions() {
//!     assert_eq!(solution?[queens[0]], 1);
//! }
//! # Ok::<(), birook::Error>(())
//! ```
//!
//! For a cluster, replace [`Solver::local`] by [`Solver::cluster`] or [`Solver::connect`].
//!
//! Every call blocks. In asynchronous code, make, use and drop a [`Solver`] on a thread that may block, such
//! as one from Tokio's `spawn_blocking`.
//!
//! What this crate exports keeps working in later releases. The other `birook-*` crates are internal.

#![warn(missing_docs)]

mod error;
mod expression;
mod job;
mod model;
mod outcome;
mod search;
mod solver;

pub use error::{Error, Result};
pub use expression::{Expression, Variable};
pub use job::{Job, Solutions};
pub use model::Model;
pub use outcome::{Outcome, Solution, Status, WorkerShare};
pub use search::Search;
pub use solver::Solver;

#[cfg(doctest)]
#[doc = include_str!("../manual.md")]
struct Manual;
