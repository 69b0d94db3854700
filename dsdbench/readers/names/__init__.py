"""Labels that are text: numbering them quickly, and telling how they are spelled."""
