"""Dense groups that are not densities, and need no flow."""
