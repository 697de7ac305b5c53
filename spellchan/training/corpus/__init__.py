"""Reading and counting the training text."""
