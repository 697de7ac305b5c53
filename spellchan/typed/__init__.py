"""The pipeline for typed text: typos, misspellings, and one real word written for another."""
