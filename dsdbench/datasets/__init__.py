"""Named graphs: the catalogue, finding and downloading them, and synthetic stand-ins."""
