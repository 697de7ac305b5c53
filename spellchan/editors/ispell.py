"""The `ispell -a` pipe: a line of text gets an answer for each of its words, and then an empty line.

The protocol can only replace one word by another text, so it cannot report doubled words or words to be joined.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from spellchan.correction.results import CONTEXT_KINDS, Edit
from spellchan.documents.checker import Checker
from spellchan.project.adding import add_to_list, is_addable
from spellchan.text.patterns import pattern

_ELIDED = pattern(r"\b[^\W\d_]+['’]\Z")
_WORD = pattern(r"[^\W\d_]+(?:['’][^\W\d_]+)*")
_MOST_SUGGESTIONS = 8

Misspelling = tuple[int, str, Edit | None]  # a wrong word's offset, the word, and its correction in context


class IspellSession:
    def __init__(self, checker: Checker, personal: Path) -> None:
        """`checker` already has the words of `personal`, the list that new words are saved to."""
        self._checker, self._personal, self._is_terse = checker, personal, False
        self._unsaved: list[str] = []

    def answer(self, line: str) -> list[str]:
        """The lines to reply with. A command gets none."""
        sign, rest = line[:1], line[1:].strip()
        if sign in ("*", "&", "@"):
            self._accept(rest.lower() if sign == "&" else rest, is_kept=sign != "@")
        elif sign == "#":
            self._save()
        elif sign in ("!", "%", "`"):
            self._is_terse = sign == "!"
        elif sign in ("+", "-"):
            syntax = "latex" if sign == "+" and rest in ("", "tex") else "text"
            self._checker = replace(self._checker, syntax=syntax)
        elif sign != "~" and not line.startswith("$$"):  # a character set, or one of Aspell's own commands
            return [*self._verdicts(" " + line[1:] if sign == "^" else line), ""]
        return []

    def misspelled(self, text: str, name: str) -> list[str]:
        """The list has no offsets, so it leaves out real-word errors, which may be right elsewhere."""
        misspellings = self._misspellings(text, name)
        return [word for _, word, edit in misspellings if not edit or edit.kind not in CONTEXT_KINDS]

    def _verdicts(self, line: str) -> Iterator[str]:
        verdicts, wrong = {}, bytearray(len(line))
        for start, word, edit in self._misspellings(line):
            # To an editor, l'exmple is one word.
            elided = found[0] if (found := _ELIDED.search(line, max(start - 10, 0), start)) else ""
            near = [elided + text for text in self._suggestions(word, edit)]
            start, word = start - len(elided), elided + word
            wrong[start : start + len(word)] = b"\1" * len(word)
            verdicts[start] = f"& {word} {len(near)} {start}: {', '.join(near)}" if near else f"# {word} {start}"
        if not self._is_terse:
            verdicts |= {found.start(): "*" for found in _WORD.finditer(line) if not any(wrong[slice(*found.span())])}
        return (verdicts[start] for start in sorted(verdicts))

    def _misspellings(self, text: str, name: str = "") -> list[Misspelling]:
        """Text that is not from a file is plain, unless the editor has said otherwise."""
        checker = self._checker if name or self._checker.syntax else replace(self._checker, syntax="text")
        document, misspellings = checker.document(text, name), list[Misspelling]()
        for passage, result in zip(document.passages, checker.check_passages(document.passages), strict=True):
            found: list[Misspelling] = [(word.start, str(word), None) for word in result.unknown]
            for edit in result.edits:
                found += [(edit.start, edit.original, edit)] if _is_one_word(edit) else self._unknown_parts(edit)
            # A word that markup divides cannot be replaced by its place and length.
            placed = ((passage.source_offset(start), word, edit) for start, word, edit in found)
            misspellings += [miss for miss in placed if document.text.startswith(miss[1], miss[0])]
        return sorted(misspellings, key=lambda miss: miss[0])

    def _unknown_parts(self, edit: Edit) -> list[Misspelling]:
        parts = _WORD.finditer(edit.original)
        return [
            (edit.start + part.start(), part[0], None) for part in parts if not self._checker.corrector.knows(part[0])
        ]

    def _suggestions(self, word: str, edit: Edit | None) -> list[str]:
        """Those made in context come first. A real word gets no others, which would be noise."""
        found = [edit.replacement, *(other.text for other in edit.alternatives)] if edit else []
        if not edit or edit.kind not in CONTEXT_KINDS:
            found += [option.text for option in self._checker.corrector.suggest(word, _MOST_SUGGESTIONS)]
        return [text for text in dict.fromkeys(found) if text and text != word and "," not in text][:_MOST_SUGGESTIONS]

    def _accept(self, word: str, is_kept: bool) -> None:
        if is_addable(word):
            self._checker = self._checker.with_words([word])
            self._unsaved += [word] * is_kept

    def _save(self) -> None:
        if self._unsaved:
            add_to_list(self._unsaved, self._personal, self._checker.language)
            self._unsaved = []


def _is_one_word(edit: Edit) -> bool:
    return edit.original.split() == [edit.original]
