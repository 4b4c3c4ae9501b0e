//! The `birook` binary: arguments and output only.

fn main() {}
