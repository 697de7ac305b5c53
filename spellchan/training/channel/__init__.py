"""Building the channels (error models) for typed and scanned text."""
