"""What the OCR layout formats (hOCR, ALTO and PAGE) share: a tree of their XML, and words with bounding boxes."""
