"""Word lists, and the indexes that find the words near a misspelled string."""
