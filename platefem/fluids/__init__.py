"""The properties of gases and liquids."""
