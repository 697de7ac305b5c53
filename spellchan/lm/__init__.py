"""The language model, P(text): a compiled scorer for correcting, numpy tables and file formats for training."""
