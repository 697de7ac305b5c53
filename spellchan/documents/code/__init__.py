"""Source code: which files are in which language, where their comments and strings are, and the prose in those."""
