"""The names of a masked model's files, as they come and as they are kept once converted."""

CONFIG = "config.json"
WEIGHTS = "model.safetensors"
TOKENIZER = "tokenizer.json"
TOKENIZER_CONFIG = "tokenizer_config.json"
VOCABULARY = "vocab.txt"  # older BERTs have it in place of a tokenizer

HEAD = "head.tables"
FACTS = "facts.json"
