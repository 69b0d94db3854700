"""Proofs of optimality: making one, and checking one with code that shares nothing with that."""
