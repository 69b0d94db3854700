"""The immutable graph: building it, naming its vertices, converting and storing it."""
