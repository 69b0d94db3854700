"""Tables of any source as batches of rows, and the edges or hyperedges in them."""
