"""What several kinds of design share."""
