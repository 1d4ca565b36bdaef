"""A sheet pressed into a mould."""
