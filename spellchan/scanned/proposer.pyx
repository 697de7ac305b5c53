"""Build the lattice for a sentence of OCR text.

A token may be a misread word or number (`speller.pxi`), part of a run of tokens whose spaces are wrong (`spacing.pxi`),
or a speck that is read as letters (`specks.pxi`). Before that, the tokens that only look damaged are locked.
"""

cimport cython
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from spellchan.decoding.foreign_spans cimport mark_foreign, mark_garbage
from spellchan.decoding.lattice cimport AnnotatedText, Arc, Candidate, CandidateList, Lattice, Proposer, TokenInfo
from spellchan.decoding.shortlist cimport unigram_score
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport HYPHEN_LINE_END, MIXED, NUMBER, ONE_SPACE, PAUSE, TITLE, WORD, Token, TokenizedText

import re

from spellchan.lexicon.respellings import Respellings
from spellchan.scanned.conventions import ScanConventions

# Each of these uses only those above it.
include "scan_token.pxi"
include "unlisted_entries.pxi"
include "old_spelling.pxi"
include "numbers.pxi"
include "lexicon_candidates.pxi"
include "rare_candidates.pxi"
include "elision_candidates.pxi"
include "speller.pxi"
include "spacing.pxi"
include "specks.pxi"

cdef enum:
    MIN_FOOTNOTED_LENGTH = 5    # of a word that keeps a digit after it
    MIN_COMPOUND_PART = 4

cdef float MAX_RESPELLED_PRIOR = -5.5
cdef float RULED_LINE_SHARE = -2.5  # log10 P(a lone bar or underscore | pause)


@cython.final
cdef class ScanProposer(Proposer):
    cdef Vocabulary vocabulary
    cdef readonly ScanSpeller speller
    cdef Spacing spacing
    cdef Specks specks
    cdef float name_cost
    cdef frozenset labels
    cdef tuple misread_contractions
    cdef object respellings, is_acronym_plural

    def __init__(self, ScanSpeller speller, Spacing spacing, Specks specks, float name_cost, language):
        """`name_cost` is added to the candidates for a word with a capital in mid-sentence."""
        self.speller, self.spacing, self.specks, self.name_cost = speller, spacing, specks, name_cost
        self.vocabulary, conventions = speller.vocabulary, ScanConventions.of(language)
        respellings, labels = language.get("printed_respellings"), language.get("labels", ())
        self.respellings = Respellings(respellings) if respellings else None
        self.labels = frozenset([*labels, *[noun + conventions.plural for noun in labels]])
        self.is_acronym_plural = re.compile("[A-Z]{2,3}" + re.escape(conventions.plural)).fullmatch
        self.misread_contractions = tuple(conventions.misread_contractions)

    cdef int prepare(self, AnnotatedText annotated) except -1:
        cdef Token* token
        cdef TokenInfo* info
        cdef int at
        annotated.retained = []
        self.speller.old_spelling.mark(annotated)
        mark_foreign(annotated, self.vocabulary)
        mark_garbage(annotated)
        for at in range(<int>annotated.infos.size()):
            token, info = &annotated.tokenized.tokens[at], &annotated.infos[at]
            if self.respellings is not None and token.kind == WORD and info.entry.prior < MAX_RESPELLED_PRIOR:
                written = annotated.tokenized.text[token.start : token.end]
                self.vocabulary.look_up_respelled(self.respellings, written, info)
            if token.kind == NUMBER:
                self.prepare_number(annotated, at)
            elif token.kind != WORD:
                continue
            elif not info.known:
                self.prepare_unknown(annotated.tokenized.word(token), token, info)
                if token.shape == MIXED and self.is_acronym_plural(annotated.tokenized.text, token.start, token.end):
                    token.locked = True
            elif token.end - token.start == 1:
                token.locked |= self.is_label(annotated, at)
            elif token.end - token.start > 3 and info.entry.token and has_accent(annotated.tokenized, token):
                # In a language without accents, café is far more often meant than made by a speck.
                token.locked |= not self.vocabulary.has_accents
            elif info.word < 0 and annotated.tokenized.word(token).startswith(self.misread_contractions):
                token.locked = info.known = False  # it counted as known only because it ends in a clitic
        return 0

    cdef int prepare_number(self, AnnotatedText annotated, int at) except -1:
        cdef Token* token = &annotated.tokenized.tokens[at]
        cdef TokenInfo* info = &annotated.infos[at]
        if token.end - token.start == 1 or may_be_misread(annotated.tokenized, token):
            written = annotated.tokenized.text[token.start : token.end]
            info.entry = self.speller.numbers.entry(written)
            info.known = self.speller.numbers.is_well_formed(written)
            token.locked = not may_be_misread(annotated.tokenized, token)
        return 0

    cdef int prepare_unknown(self, str word, Token* token, TokenInfo* info) except -1:
        cdef Char chars[MAX_WORD]
        if word in ("|", "_"):
            info.entry = self.vocabulary.placeholders[<int>PAUSE]
            info.entry.prior, info.entry.share = info.entry.prior + RULED_LINE_SHARE, RULED_LINE_SHARE
        elif "\xad" in word:
            self.vocabulary.look_up(chars, to_chars(word.replace("\xad", ""), chars), info)
            token.locked |= info.known
        elif "/" in word:
            token.locked |= self.is_word_pair(word)
        elif len(word) > MIN_FOOTNOTED_LENGTH and word[len(word) - 1].isdigit():  # or a numbered variable
            token.locked |= self.vocabulary.knows(word[: len(word) - 1])
        return 0

    cdef bint is_word_pair(self, str word) except -1:
        """Such as and/or, on/off and c/o. A slash with a single letter on only one side is more likely a misread l."""
        first, _, second = word.partition("/")
        are_words = self.vocabulary.knows(first) and self.vocabulary.knows(second)
        return are_words and (len(first) == 1) == (len(second) == 1)

    cdef bint is_label(self, AnnotatedText annotated, int at) except -1:
        """A capital that stands alone after a noun such as Exhibit."""
        cdef const Token* token = &annotated.tokenized.tokens[at]
        if token.shape != TITLE or token.opens or token.separator != ONE_SPACE:
            return False
        return annotated.tokenized.word(token - 1) in self.labels

    cdef int propose(self, AnnotatedText annotated, Lattice lattice) except -1:
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
        cdef const TokenInfo* infos = &annotated.infos[lattice.start]
        cdef vector[float] scores = vector[float](lattice.size)  # each token's best when it is corrected alone
        cdef list by_token = [None] * lattice.size
        cdef vector[Candidate] deletions = vector[Candidate](lattice.size)
        cdef vector[Arc] respaced
        cdef CandidateList candidates
        cdef Candidate candidate
        cdef size_t next = 0
        cdef int at
        for at in range(lattice.size):
            scores[at] = infos[at].entry.prior
            is_fixed = tokens[at].locked or infos[at].is_foreign or infos[at].is_variant
            if not (is_fixed or is_half_word(annotated, lattice.start + at)):
                candidates = by_token[at] = self.speller.candidates_of(annotated.tokenized, &tokens[at], &infos[at])
                if candidates.forms.size():
                    annotated.retained.append(candidates)
                if candidates.items.size():
                    scores[at] = max(scores[at], unigram_score(&candidates.items[0]))
                deletions[at] = self.specks.candidate(annotated, lattice.start + at)
                scores[at] = max(scores[at], -deletions[at].cost)
        self.spacing.find(annotated, lattice, scores.data(), respaced)
        for at in range(lattice.size):
            lattice.keep(at, &infos[at].entry, 0)
            if (candidates := by_token[at]) is not None:
                for candidate in candidates.items:
                    is_name = tokens[at].shape == TITLE and not tokens[at].initial
                    if not self.speller.elided.elisions.forbids(annotated, &tokens[at], &candidate):
                        lattice.add(at, at + 1, &candidate, self.name_cost * is_name)
                if deletions[at].cost < INFINITY:
                    lattice.add(at, at + 1, &deletions[at], 0)
                if self.vocabulary.has_elisions:
                    self.speller.elided.add_across_tokens(annotated, lattice, at)
            while next < respaced.size() and respaced[next].first == at:
                lattice.add(at, respaced[next].last, &respaced[next].candidate, 0)
                next += 1
        return 0


cdef bint is_half_word(AnnotatedText annotated, int at) noexcept:
    """Whether a token is hyphenated at a line end, and is corrected only together with the other half.

    A long unknown token beside a long known one may be a part of a compound, so it is corrected alone too.
    """
    cdef const Token* tokens = annotated.tokenized.tokens.data()
    cdef int other = at - 1
    if at + 1 < <int>annotated.infos.size() and tokens[at + 1].separator == HYPHEN_LINE_END:
        other = at + 1
    elif tokens[at].separator != HYPHEN_LINE_END:
        return False
    return (
        annotated.infos[at].known or not annotated.infos[other].known
        or min(tokens[other].end - tokens[other].start, tokens[at].end - tokens[at].start) < MIN_COMPOUND_PART
    )


cdef inline bint has_accent(TokenizedText tokenized, const Token* token) noexcept:
    cdef int at
    for at in range(token.start, token.end):
        if ord("à") <= tokenized.folded[at] <= ord("ÿ"):
            return True
    return False
