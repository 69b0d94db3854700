"""From files and objects to edges.

    any source → `opening` → a `Table` of rows → `roles` → `tables.edges` → `Edges`

A source that lists vertices and edges, and is no table, goes through `formats` or `objects`.
"""
