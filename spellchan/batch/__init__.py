"""Cleaning a collection of files: what to do, doing it in parallel, and the record of it."""
