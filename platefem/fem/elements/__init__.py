"""The terms of the equations: shells, beams, pressure, springs and contact, each with a residual and a tangent."""
