from spellchan.lexicon.lexicon import Lexicon
from spellchan.text.tokens import Tokenizer

def unreadable_spans(tokenizer: Tokenizer, lexicon: Lexicon, text: str) -> list[tuple[int, int]]: ...
