"""Races against other implementations, and the other measurements behind the docs."""
