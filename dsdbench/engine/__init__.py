"""Peeling, pruning and flow: what the algorithms are made of."""
