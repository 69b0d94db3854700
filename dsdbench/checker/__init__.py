"""Checking a certificate, with code that shares nothing with the solvers."""
