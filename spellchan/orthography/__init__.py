"""Conventions of a language's spelling that hold for every channel: elisions, hyphens and gender-inclusive endings."""
