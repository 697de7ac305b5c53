"""The pipeline for OCR text: its tokeniser, its search for candidates, and its adaptation to a collection."""
