"""Tables: their separator, their header, and the role of each column."""
