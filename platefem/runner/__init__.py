"""One case: load it, solve it, read the result and save it."""
