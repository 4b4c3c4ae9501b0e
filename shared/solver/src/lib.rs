//! The models, propagators and search of birook.
