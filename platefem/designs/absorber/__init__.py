"""Hydroformed absorbers and pillow plates."""
