//! Runs the real binary, as users do.

mod access;
mod bad_input;
mod estimate;
mod exactness;
mod faults;
mod flatzinc;
mod harness;
mod jobs;
mod lab;
mod manual;
mod reproduce;
mod solve;
mod sweep;
