"""Cores, trusses, nuclei, connectivity, cliques and plexes. None needs a flow."""
