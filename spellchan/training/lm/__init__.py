"""Training the language models: n-grams, and the neural context model."""
