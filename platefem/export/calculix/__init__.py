"""A solved state as an input deck for CalculiX, for a second opinion."""
