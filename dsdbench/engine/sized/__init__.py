"""Heavy sets of a given size: local searches, bounds, and a complete search of small graphs."""
