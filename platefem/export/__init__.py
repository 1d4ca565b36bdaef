"""Files for other programs, and stored fields."""
