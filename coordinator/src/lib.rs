//! The scheduler, store and services of a birook cluster.
