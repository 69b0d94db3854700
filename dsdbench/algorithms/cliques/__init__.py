"""The densest subgraph by k-cliques, which are counted and never listed."""
