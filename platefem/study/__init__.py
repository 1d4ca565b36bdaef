"""Many cases: sweep, size and converge."""
