"""Graphs that change: edge by edge, or from one window of time to the next."""
