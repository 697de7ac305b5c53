"""Simplified Chinese: a lattice of words over unspaced text, under a channel of sound and shape."""
