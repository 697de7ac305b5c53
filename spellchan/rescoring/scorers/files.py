"""The names of a masked model's files, as transformers saves them and as they are cached once converted."""

CONFIG = "config.json"
WEIGHTS = "model.safetensors"
TOKENIZER = "tokenizer.json"
TOKENIZER_CONFIG = "tokenizer_config.json"
VOCABULARY = "vocab.txt"  # older BERTs have it in place of a tokenizer

HEAD = "head.tables"
METADATA = "facts.json"
