"""Loops over any objective: sizes, seeds, top groups, levels, windows and changes."""
