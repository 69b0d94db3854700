"""Compiling every kernel ahead of time, into the one library that `kernels.library` loads."""
