"""The language models of the second pass. They score the candidates that they are given, and propose none."""
