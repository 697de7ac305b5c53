"""Scoring a corrector against gold text."""
