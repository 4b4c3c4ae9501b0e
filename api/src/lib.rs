//! Model permutation problems, and solve them here or on a birook cluster.
