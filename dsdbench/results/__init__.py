"""What the public functions return, and the data that they hold. `render` shows it."""
