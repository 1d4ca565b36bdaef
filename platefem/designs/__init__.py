"""One package for each kind of design: its inputs, mesh, outputs, sketch and starter case."""
