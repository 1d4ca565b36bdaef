"""A hydroforming rig, by hand formulas."""
