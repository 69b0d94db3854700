"""The asv suites. They must also run against older commits, so they use the public interface."""
