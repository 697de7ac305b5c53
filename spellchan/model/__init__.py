"""A model on disk: its folder, its files and its settings. See docs/model-format.md."""
