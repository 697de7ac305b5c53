"""Cutting text into tokens, and giving a replacement the look of what it replaces."""
