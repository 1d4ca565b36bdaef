"""The surface mesh with named groups: its geometry and topology."""
