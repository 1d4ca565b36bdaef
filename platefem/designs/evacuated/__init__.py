"""Evacuated enclosures on pillars."""
