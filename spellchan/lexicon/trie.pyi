from spellchan.lexicon.lexicon import Lexicon

class Trie:
    def __init__(self, lexicon: Lexicon) -> None: ...
