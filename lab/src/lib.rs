//! Consistency levels, tightness, SAT encodings and the paper's tables for birook.
