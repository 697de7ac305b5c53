"""A repository's settings, its files and its words, for `check` and the editors."""
