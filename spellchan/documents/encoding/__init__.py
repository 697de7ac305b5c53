"""From a file's bytes to its text, and back in the same encoding."""
