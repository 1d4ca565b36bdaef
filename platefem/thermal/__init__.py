"""Heat across gas layers, the collector's heat balance, and its coupling to the structure."""
