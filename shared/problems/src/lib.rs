//! The problem catalogue and FlatZinc reader of birook.
