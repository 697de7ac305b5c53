"""Makes the OCR channel's training data: pages set in type, worn, and read by Tesseract."""
