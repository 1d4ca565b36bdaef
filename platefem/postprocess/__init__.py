"""From a Solution to the records of a result."""
