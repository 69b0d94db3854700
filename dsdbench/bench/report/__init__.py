"""Tables, figures and the HTML page. They are made from stored results alone."""
