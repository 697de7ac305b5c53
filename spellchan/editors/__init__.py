"""Fronts for editors: a language server, and the `ispell -a` pipe."""
