"""From a Model and its loads to a Solution: assembly, the gas law, Newton, load stepping and buckling."""
