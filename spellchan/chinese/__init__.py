"""The pipeline for Simplified Chinese: joint word segmentation and correction, under a channel of sound and shape."""
