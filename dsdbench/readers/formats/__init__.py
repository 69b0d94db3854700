"""A module to a format."""
