"""From tokens to edits: the lattice of candidates, the beam search through it, and the probability of each edit."""
