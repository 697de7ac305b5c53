"""The channel, or error model: P(observed string | intended string)."""
