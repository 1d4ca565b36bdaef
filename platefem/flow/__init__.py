"""Liquid flow in ducts and thin gaps."""
