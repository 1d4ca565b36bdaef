"""The user's own geometry or mesh."""
