//! Runs the real binary, as users do.

mod harness;
mod lab;
mod manual;
mod reproduce;
mod sweep;
