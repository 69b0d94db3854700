"""The algorithms. They know nothing of files, labels, printing or asv."""
