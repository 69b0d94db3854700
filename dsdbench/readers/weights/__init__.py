"""Weights and costs, from text and from numbers, as exact amounts."""
