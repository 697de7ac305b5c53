"""Training the sentence model (see spellchan/lm/sentence.pyx) with PyTorch."""
