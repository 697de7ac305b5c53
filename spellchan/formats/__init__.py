"""Users' files: their encodings, and where in each format the text is."""
