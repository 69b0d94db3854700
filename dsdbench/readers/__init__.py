"""From files and objects to edges."""
