"""Recognise Chinese in traditional characters, which the Chinese model does not know."""

from collections.abc import Iterator

from spellchan.text.patterns import pattern

_SENTENCE = pattern(r"[^。！？\r\n]+")
_HAN = pattern(r"[\u4e00-\u9fff]")
_KANA = pattern(r"[\u3041-\u30fa]")
_MIN_CHARACTERS, _MIN_SHARE = 2, 0.12  # about a third of a traditional text differs; a stray one is a slip or a name


def traditional_sentences(text: str) -> Iterator[tuple[int, int]]:
    """A character is traditional if Taiwan's character set has it, and the mainland's does not."""
    if _count(text) >= _MIN_CHARACTERS:
        for sentence in _SENTENCE.finditer(text):
            least = max(_MIN_CHARACTERS, _MIN_SHARE * len(_HAN.findall(sentence[0])))
            if _count(sentence[0]) >= least and not _KANA.search(sentence[0]):
                yield sentence.span()


def _count(text: str) -> int:
    big5 = text.encode("big5", "ignore").decode("big5", "ignore")
    simplified = big5.encode("gb2312", "ignore").decode("gb2312")
    return 0 if len(simplified) == len(big5) else len(_HAN.findall(big5)) - len(_HAN.findall(simplified))
