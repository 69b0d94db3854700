"""What every compiled kernel shares: JIT options, machine instructions and threads."""
