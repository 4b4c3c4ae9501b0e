//! Runs the real binary, as users do.

mod estimate;
mod harness;
mod lab;
mod manual;
mod reproduce;
mod sweep;
