"""The one way from a text to its findings, which every front takes.

    text → format → passages → language → that language's corrector → edits of the passages → findings

A `Checker` holds all that this depends on. `project/factory.py` makes one from the user's options and a project's
settings. `Document` does the last step, and maps the edits back to the source.
"""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from pathlib import Path
from typing import Any

from spellchan.correction.arguments import CheckInput, checked_text
from spellchan.correction.engine import Engine
from spellchan.correction.results import Explanation, Result, UnknownWord
from spellchan.corrector import AutoCorrector, Corrector
from spellchan.decoding.pipeline import Span
from spellchan.decoding.usage import Usage
from spellchan.documents.code.languages import language_of
from spellchan.documents.containers import is_extracted, open_source
from spellchan.documents.directives import DIRECTIVE_PREFIX
from spellchan.documents.discovery import Warn
from spellchan.documents.document import Document, PassageEdit, Review
from spellchan.documents.encoding.reading import read_text
from spellchan.documents.formats import HEAD_CHARACTERS, recognise
from spellchan.documents.notices import (
    traditional_notices,
    unreadable_notices,
    unserved_language_notices,
    wrong_language_notices,
)
from spellchan.documents.passages import Format, Passage
from spellchan.documents.source import ReadOptions
from spellchan.language.identification import LanguageSpan
from spellchan.text.splicing import blanked


@dataclass(frozen=True)
class Checker:
    """`corrector` has the settings and the word lists. `syntax` and `encoding` override detection, and `field` names
    the text of JSON Lines and CSV files. `usage` has the word counts of the project that the texts belong to. With
    `code`, source files and notebooks are read for their comments.
    """

    corrector: Corrector
    syntax: str | None = None
    encoding: str | None = None
    field: str | None = None
    usage: Usage | None = None
    code: bool = False

    def with_words(self, words: Sequence[str]) -> "Checker":
        return replace(self, corrector=self.corrector.with_words(words)) if words else self

    def with_usage(self, usage: Usage) -> "Checker":
        return replace(self, usage=usage)

    # Languages

    @property
    def language(self) -> str:
        """A language's code or "auto", as a hint for guessing encodings."""
        return self.corrector.language

    @property
    def languages(self) -> list[str]:
        """The codes of the languages that are checked. The first is the default."""
        return self._auto.languages if self._auto else [self.language]

    def engine_for(self, text: str) -> Engine:
        """The engine of the language that most of `text` is in."""
        return self.corrector._engine.main_engine([text])

    @property
    def _auto(self) -> AutoCorrector | None:
        """None if the user has named one language for all passages."""
        return self.corrector if isinstance(self.corrector, AutoCorrector) else None

    # From a text to its passages

    def format(self, text: str, name: str = "") -> Format:
        """The start of the text is enough."""
        if self.code and not self.syntax and (language := language_of(name, text[:200])):
            from spellchan.documents.formats.source_code import SourceCode

            return SourceCode(language.name)
        format = recognise(text[:HEAD_CHARACTERS], name, self.syntax)
        return format.with_code() if self.code else format

    def document(self, text: str, name: str = "") -> Document:
        if not isinstance(text, str):
            checked_text(text)
        return Document(text, self.format(text, name))

    def read(self, path: Path, **options: Any) -> Document:
        """`options` are those of `read_text`."""
        if not is_extracted(path):
            document = self.document(read_text(path, self.language, self.encoding, **options), str(path))
            if not document.format.has_layout:  # those are parsed leniently
                list(document.format.validated([document.text], str(path)))
            return document
        source = open_source(path, self.read_options)
        text = "".join(block.text for block in source.blocks())
        return Document(text, source.format, notes=list(source.notes))

    @property
    def read_options(self) -> ReadOptions:
        """For reading a file block by block."""
        return ReadOptions(self.language, self.field, self.encoding, self.syntax)

    # From passages to their edits

    def survey(self, passages: Iterable[Passage]) -> Usage:
        """Count their words. Text that a directive silences may be wrong on purpose, so it does not count."""
        texts = ((blanked(passage.text, passage.silenced), self._not_prose(passage)) for passage in passages)
        return self.corrector._engine.survey(texts)

    def check_passages(self, passages: Sequence[Passage]) -> Iterator[Result]:
        """A result for each passage, with offsets in that passage's text. All must be of one document."""
        own = self.with_words(passages[0].words if passages else ())
        results = own.check_prose(
            (passage.text, {"word_confidences": passage.confidences, **self._keywords(passage)}) for passage in passages
        )
        return map(own._with_identifiers, passages, results)

    def _with_identifiers(self, passage: Passage, result: Result) -> Result:
        if not passage.identifiers:
            return result
        from spellchan.documents.code.identifiers import misspelled_parts

        text, lexicon = blanked(result.text, passage.silenced), self.corrector._engine.main_engine().model.lexicon
        found = misspelled_parts(lexicon, text, passage.identifiers)
        wrong = [
            edit
            for edit in found
            if edit.confidence >= self.corrector.min_confidence and not self.corrector.knows(edit.original)
        ]
        return (
            replace(result, edits=tuple(sorted([*result.edits, *wrong], key=attrgetter("start")))) if wrong else result
        )

    def check_prose(self, texts: Iterable[CheckInput]) -> Iterator[Result]:
        """As `Corrector.check_many`, for texts without a format: neither markup nor directives are looked for."""
        if self.usage:
            pairs = ((given, {}) if isinstance(given, str) else given for given in texts)
            texts = ((text, {"usage": self.usage, **keywords}) for text, keywords in pairs)
        return self.corrector.check_many(texts)

    def notices(self, passages: Sequence[Passage], line_of: Callable[[int], int] | None = None) -> list[str]:
        """What to tell the user about text that was not checked. Each continues a sentence after the file's name.

        `line_of` gives the line of an offset in the source, for the notices that can name a place.
        """
        notes = [note for passage in passages for note in passage.notes]
        notes += unreadable_notices([(passage, self.unreadable(passage)) for passage in passages], line_of)
        if self._reads_chinese and (traditional := traditional_notices(one.prose("zh") for one in passages)):
            notes += traditional
            if not self._auto:
                return notes
        if self._auto:
            return notes + unserved_language_notices(self._auto, passages)
        return notes + wrong_language_notices(self.corrector, passages)

    def routing_notices(self, texts: Iterable[str], format: Format) -> Iterator[str]:
        """Only the notices about languages that have no model. Unlike the others, they hold for a fragment too."""
        texts = list(texts)
        if self._reads_chinese:
            yield from traditional_notices(texts)
        if self._auto:
            for text in texts:
                yield from unserved_language_notices(self._auto, Document(text, format).passages)

    @property
    def _reads_chinese(self) -> bool:
        return "zh" in (self._auto.languages if self._auto else (self.corrector.language,))

    def paragraphs(self, document: Document) -> Iterator[LanguageSpan]:
        """Each one's span in the source, and its language. Only a checker for "auto" has any."""
        if not self._auto:
            return
        for passage in document.passages:
            for start, end, code in self._auto.stretches(passage.text, passage.protected, passage.languages):
                if text := passage.text[start:end].rstrip():
                    yield passage.source_offset(start), passage.source_end(start + len(text)), code

    def not_checked(self, passage: Passage) -> list[Span]:
        return self._not_prose(passage) + passage.silenced

    def unreadable(self, passage: Passage) -> list[Span]:
        """The lines that the OCR engine could not read. The corrector leaves them alone."""
        marked = {"marked": passage.languages} if self._auto else {}
        return self.corrector._engine.unreadable(passage.text, self.not_checked(passage), **marked)

    def _not_prose(self, passage: Passage) -> list[Span]:
        """Text that is marked as another language is skipped, unless it can be routed to that language."""
        return passage.protected if self._auto else passage.not_prose(self.language)

    def _keywords(self, passage: Passage) -> dict[str, Any]:
        protect = self.not_checked(passage)
        # Outside any project, a passage with code serves as its own, so that the names in its code count as words.
        usage = self.usage or (self.survey([passage]) if protect else None)
        return {"protect": protect, "usage": usage} | ({"marked": passage.languages} if self._auto else {})

    # From documents to their findings

    def review(self, document: Document) -> Review:
        edits: list[PassageEdit] = []
        unknown: list[UnknownWord] = []
        for index, result in enumerate(self.check_passages(document.passages)):
            edits += [PassageEdit(index, edit) for edit in result.edits]
            unknown += [
                UnknownWord(word, document.passages[index].source_offset(word.start)) for word in result.unknown
            ]
        return document.apply(edits, unknown)

    def explain(self, document: Document) -> list[Explanation]:
        """One for each finding that can be made."""
        explanations = []
        for passage in document.passages:
            own = self.with_words(passage.words)
            found = own.corrector.explain(passage.text, **self._keywords(passage))
            by_edit = {explanation.edit: explanation for explanation in found}
            for placed in passage.place_edits(by_edit):
                if not placed.obstacle:
                    explanations.append(replace(by_edit[placed.edit], edit=document.finding(passage, placed)))
        return explanations

    def check_many(self, texts: Sequence[str], format: Format, warn: Warn) -> Iterator[Result]:
        """Each text is a document of its own. `warn` is told of each edit that would break one, and is left out."""
        if self._is_prose(texts, format):
            return self.check_prose(texts)
        return (self.check(Document(text, format), warn) for text in texts)

    def correct_many(self, texts: Sequence[str], format: Format, warn: Warn) -> Iterator[str]:
        """Only the corrected texts of `check_many`, which is quicker."""
        if self._is_prose(texts, format):
            return self.corrector.correct_many(texts, usage=self.usage)
        return (result.corrected for result in self.check_many(texts, format, warn))

    def check(self, document: Document, warn: Warn) -> Result:
        review = self.review(document)
        for message in review.unmade("text"):
            warn(message)
        return review.result

    def _is_prose(self, texts: Sequence[str], format: Format) -> bool:
        """Whether the texts can skip being documents, which costs more than correcting a short line."""
        return self.usage is None and all(is_bare_text(text, format) for text in texts)


def is_bare_text(text: str, format: Format) -> bool:
    """Plain text without directives, of which each paragraph can be checked without the others."""
    return format.name == "text" and DIRECTIVE_PREFIX not in text


def check_text(corrector: Corrector, text: str, *, syntax: str | None = None) -> Result:
    """Check the prose of a document. Without `syntax`, its format is detected from its content.

    An edit that would break the document is left out, with a warning.
    """
    checker = Checker(corrector, syntax)
    return checker.check(checker.document(text), lambda message: warnings.warn(message, stacklevel=4))
