"""Running the asv suites, and reading what they stored."""
