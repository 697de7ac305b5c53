"""Where the shipped models' data comes from, and how it is read."""
