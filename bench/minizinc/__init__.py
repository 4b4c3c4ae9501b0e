"""birook as a MiniZinc backend, against Gecode and against its own catalogue."""
