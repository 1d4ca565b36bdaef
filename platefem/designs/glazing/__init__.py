"""Insulating glazing."""
