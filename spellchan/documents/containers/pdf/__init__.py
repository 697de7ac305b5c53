"""PDF files. PDFium reads all of a page's text. To correct a scan, pikepdf reads and rewrites its invisible text:

content stream → strings (content.py, fonts.py) → words and lines (layer.py) → text → splices → rewriting.py
"""
