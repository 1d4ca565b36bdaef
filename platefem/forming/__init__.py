"""A section through a sheet that pressure stretches into a rigid mould."""
