//! The solver threads of a birook cluster and their connection.
