"""Tables in text: their separator, titles, header and comments, and their cells."""
