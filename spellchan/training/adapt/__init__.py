"""Training a model from a parent: a shipped model, or the one given as `--base`."""
