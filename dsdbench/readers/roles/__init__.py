"""What the columns of a table mean. `assign` decides it, once for the whole table."""
