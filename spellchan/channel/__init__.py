"""The error model: how likely one string is to come out as another."""
