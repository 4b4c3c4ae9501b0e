//! The lab against brute force and the paper, and the fast engine against the lab.

mod engine;
mod levels;
mod puzzle;
mod sat;
mod search;
mod theorems;
