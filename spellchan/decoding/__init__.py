"""From tokens to edits: the lattice of readings, the beam search through it, and the confidence of each edit."""
