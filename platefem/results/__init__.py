"""The records that a run returns, each number with its unit."""
