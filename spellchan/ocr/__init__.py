"""The OCR channel: its engine, and how it adapts to a collection."""
