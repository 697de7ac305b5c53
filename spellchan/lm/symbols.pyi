from spellchan.text.tokens import TokenizedText

BEGIN: int
FIRST_CLASS: int
FIRST_WORD: int
SHAPE_COUNT: int

def text_symbols(tokenized: TokenizedText, vectors: dict[str, int]) -> bytes: ...
def class_row(word: str) -> int: ...
