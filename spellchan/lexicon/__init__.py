"""Word lists and the indexes that find a word from a damaged spelling."""
