"""Sealed, gas-filled flat-plate collectors."""
