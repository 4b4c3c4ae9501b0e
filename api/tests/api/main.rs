//! The supported interface, used as a program would.

mod jobs;
mod modelling;
