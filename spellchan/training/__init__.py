"""Building a model.

A `Recipe` says what a model is made from, `trainer.py` trains its parts, and `assembly.py` writes the folder. For
`spellchan train`, the recipe comes from `adapt/` or `from_scratch/`; for a shipped model, from `scripts/recipes/`.
`corpus/`, `lexicon/`, `channel/` and `lm/` hold the algorithms that all recipes share.
"""
