"""Lattices for OCR text. Any token may be a look-alike of a word or a number (`reader.pyx`), part of a stretch whose
spaces are wrong (`spacing.pyx`), or a speck read as a letter (`specks.pyx`).
"""

cimport cython
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from spellchan.decoding.foreign_spans cimport mark_foreign, mark_garbage
from spellchan.decoding.lattice cimport Arc, Lattice, AnnotatedText, Proposer, Candidate, CandidateList, TokenInfo
from spellchan.decoding.shortlist cimport unigram_score
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.scanned.numbers cimport Numbers, may_be_misread
from spellchan.scanned.old_spelling cimport OldSpelling
from spellchan.scanned.reader cimport TokenReader
from spellchan.scanned.spacing cimport Spacing
from spellchan.scanned.specks cimport Specks
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport HYPHEN_LINE_END, MIXED, NUMBER, ONE_SPACE, PAUSE, TITLE, WORD, TokenizedText, Token

import re

from spellchan.lexicon.respellings import Respellings

cdef enum:
    SHORTEST_NOTED = 5
    SHORTEST_PART = 4   # of a compound

cdef object ACRONYM_PLURAL = re.compile("[A-Z]{2,3}s").fullmatch
cdef float COMMONEST_RESPELLED = -5.5
cdef float BAR_SHARE = -2.5     # of all pauses


@cython.final
cdef class ScanProposer(Proposer):
    cdef Vocabulary vocabulary
    cdef readonly TokenReader reader
    cdef Spacing spacing
    cdef Numbers numbers
    cdef OldSpelling old_spelling
    cdef Specks specks
    cdef float name_cost
    cdef frozenset labels
    cdef object respellings

    def __init__(self, TokenReader reader, Spacing spacing, Specks specks, float name_cost, labels=(), respellings=()):
        """`labels` are the nouns that a letter often follows, as in box B. `respellings` are those of old print."""
        self.respellings = Respellings(respellings) if respellings else None
        self.reader, self.spacing, self.vocabulary = reader, spacing, reader.vocabulary
        self.numbers, self.old_spelling = reader.numbers, reader.old_spelling
        self.specks, self.name_cost, self.labels = specks, name_cost, frozenset(labels)

    cdef int prepare(self, AnnotatedText annotated) except -1:
        cdef Token* token
        cdef TokenInfo* info
        cdef int at
        annotated.retained = []
        self.old_spelling.mark(annotated)
        mark_foreign(annotated, self.vocabulary)
        mark_garbage(annotated)
        for at in range(<int>annotated.infos.size()):
            token, info = &annotated.tokenized.tokens[at], &annotated.infos[at]
            if self.respellings is not None and token.kind == WORD and info.entry.prior < COMMONEST_RESPELLED:
                written = annotated.tokenized.text[token.start : token.end]
                self.vocabulary.look_up_respelled(self.respellings, written, info)
            if token.kind == NUMBER:
                self.prepare_number(annotated, at)
            elif token.kind != WORD:
                continue
            elif not info.known:
                self.prepare_unknown(annotated.tokenized.word(token), token, info)
                if token.shape == MIXED and ACRONYM_PLURAL(annotated.tokenized.text, token.start, token.end):
                    token.locked = True
            elif token.end - token.start == 1:
                token.locked |= self.is_label(annotated, at)
            elif token.end - token.start > 3 and info.entry.token and has_accent(annotated.tokenized, token):
                # Where accents are foreign, a speck that happens to make café is far rarer than the word.
                token.locked |= not self.vocabulary.has_accents
            elif info.word < 0 and annotated.tokenized.word(token).startswith(("l'", "lt'")):
                token.locked = info.known = False  # a clitic vouches for its stem, but not for these
        return 0

    cdef int prepare_number(self, AnnotatedText annotated, int at) except -1:
        cdef Token* token = &annotated.tokenized.tokens[at]
        cdef TokenInfo* info = &annotated.infos[at]
        if token.end - token.start == 1 or may_be_misread(annotated.tokenized, token):
            written = annotated.tokenized.text[token.start : token.end]
            info.entry = self.numbers.entry(written, self.vocabulary)
            info.known = self.numbers.is_well_formed(written)
            token.locked = not may_be_misread(annotated.tokenized, token)
        return 0

    cdef int prepare_unknown(self, str word, Token* token, TokenInfo* info) except -1:
        cdef Char chars[MAX_WORD]
        if word in ("|", "_"):
            info.entry = self.vocabulary.placeholders[<int>PAUSE]
            info.entry.prior, info.entry.share = info.entry.prior + BAR_SHARE, BAR_SHARE
        elif "\xad" in word:
            self.vocabulary.look_up(chars, to_chars(word.replace("\xad", ""), chars), info)
            token.locked |= info.known
        elif "/" in word:
            token.locked |= self.is_word_pair(word)
        elif len(word) > SHORTEST_NOTED and word[len(word) - 1].isdigit():  # the number of a note, or of a variable
            token.locked |= self.vocabulary.knows(word[: len(word) - 1])
        return 0

    cdef bint is_word_pair(self, str word) except -1:
        """Such as and/or, on/off and c/o. A slash that is read for an l leaves one letter on one side only."""
        first, _, second = word.partition("/")
        are_words = self.vocabulary.knows(first) and self.vocabulary.knows(second)
        return are_words and (len(first) == 1) == (len(second) == 1)

    cdef bint is_label(self, AnnotatedText annotated, int at) except -1:
        """A capital that stands alone after a noun such as Exhibit."""
        cdef const Token* token = &annotated.tokenized.tokens[at]
        if token.shape != TITLE or token.opens or token.separator != ONE_SPACE:
            return False
        noun = annotated.tokenized.word(token - 1)
        return noun in self.labels or noun.removesuffix("s") in self.labels

    cdef int propose(self, AnnotatedText annotated, Lattice lattice) except -1:
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
        cdef const TokenInfo* infos = &annotated.infos[lattice.start]
        cdef vector[float] alone = vector[float](lattice.size)  # each token's best score by itself
        cdef list by_token = [None] * lattice.size
        cdef vector[Candidate] strays = vector[Candidate](lattice.size)
        cdef vector[Arc] respaced
        cdef CandidateList candidates
        cdef Candidate candidate
        cdef size_t next = 0
        cdef int at
        for at in range(lattice.size):
            alone[at] = infos[at].entry.prior
            is_fixed = tokens[at].locked or infos[at].is_foreign or infos[at].is_variant
            if not (is_fixed or is_half(annotated, lattice.start + at)):
                candidates = by_token[at] = self.reader.candidates_of(annotated.tokenized, &tokens[at], &infos[at])
                if candidates.forms.size():
                    annotated.retained.append(candidates)
                if candidates.items.size():
                    alone[at] = max(alone[at], unigram_score(&candidates.items[0]))
                strays[at] = self.specks.candidate(annotated, lattice.start + at)
                alone[at] = max(alone[at], -strays[at].cost)
        self.spacing.find(annotated, lattice, alone.data(), respaced)
        for at in range(lattice.size):
            lattice.keep(at, &infos[at].entry, 0)
            if (candidates := by_token[at]) is not None:
                for candidate in candidates.items:
                    is_name = tokens[at].shape == TITLE and not tokens[at].initial
                    if not self.reader.elisions.forbids(annotated, &tokens[at], &candidate):
                        lattice.add(at, at + 1, &candidate, self.name_cost * is_name)
                if strays[at].cost < INFINITY:
                    lattice.add(at, at + 1, &strays[at], 0)
                if self.vocabulary.has_elisions and tokens[at].end - tokens[at].start <= 2:
                    for elided, cost in self.reader.elisions_for(annotated.tokenized.word(&tokens[at])):
                        self.reader.elisions.add_parted(annotated, lattice, at, elided, cost)
            while next < respaced.size() and respaced[next].first == at:
                lattice.add(at, respaced[next].last, &respaced[next].candidate, 0)
                next += 1
        return 0


cdef bint is_half(AnnotatedText annotated, int at) noexcept:
    """Whether a token is corrected only with the one across a line's end. A compound's parts stand alone."""
    cdef const Token* tokens = annotated.tokenized.tokens.data()
    cdef int other = at - 1
    if at + 1 < <int>annotated.infos.size() and tokens[at + 1].separator == HYPHEN_LINE_END:
        other = at + 1
    elif tokens[at].separator != HYPHEN_LINE_END:
        return False
    return (
        annotated.infos[at].known or not annotated.infos[other].known
        or min(tokens[other].end - tokens[other].start, tokens[at].end - tokens[at].start) < SHORTEST_PART
    )


cdef inline bint has_accent(TokenizedText tokenized, const Token* token) noexcept:
    cdef int at
    for at in range(token.start, token.end):
        if ord("à") <= tokenized.folded[at] <= ord("ÿ"):
            return True
    return False
