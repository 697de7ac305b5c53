"""Inputs and checks for the memory checkers and the fuzzer: see docs/memory-safety.md."""
