//! Runs the real binary, as users do.

mod access;
mod audit;
mod bad_input;
mod estimate;
mod exactness;
mod faults;
mod flatzinc;
mod harness;
mod jobs;
mod lab;
mod manual;
mod promises;
mod reproduce;
mod solve;
mod sweep;
