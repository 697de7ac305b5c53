"""Tools for maintainers. Run each from the checkout as `python -m scripts.FOLDER.NAME`; see docs/maintaining.md."""
