"""Building a model from text: estimating, mixing and pruning n-grams, and grouping words into classes."""
