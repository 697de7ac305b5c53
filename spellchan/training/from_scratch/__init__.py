"""Training a language that has no model to start from."""
