"""From the plain `record` of what was found to text, files, pictures and pages."""
