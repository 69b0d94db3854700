"""Whatever can be timed besides our algorithms: other tasks, libraries and programs."""
