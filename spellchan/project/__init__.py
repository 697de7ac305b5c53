"""A project's settings, ignored files and word lists, and the factory that makes every front's `Checker` from them."""
