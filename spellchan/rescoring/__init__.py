"""The second pass: a pretrained model rescores the edits that the first pass is unsure of."""
