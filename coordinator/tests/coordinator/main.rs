//! The cluster against its oracle, one thread: in one process, over loopback, and in simulation.

mod access;
mod audit;
mod faults;
mod histories;
mod jobs;
mod network;
mod oracle;
mod reports;
mod rig;
mod scale;
mod scheduling;
mod simulator;
mod state_folder;
