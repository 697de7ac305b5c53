"""The models that a second pass asks. They score the readings that they are given, and write nothing themselves."""
