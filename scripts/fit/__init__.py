"""Fit the weights of the judge and of the second pass."""
