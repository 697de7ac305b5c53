"""Build the lattice for a sentence of OCR text.

A token may be a misread word or number (`speller.pxi`), part of a run of tokens whose spaces are wrong (`spacing.pxi`),
or a speck that is read as letters (`specks.pxi`). Before that, the tokens that only look damaged are locked
(`facts.pxi`, `old_spelling.pxi`).
"""

cimport cython
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from spellchan.decoding.foreign_spans cimport mark_foreign, mark_garbage
from spellchan.decoding.lattice cimport AnnotatedText, Arc, Candidate, CandidateList, Lattice, Proposer, TokenInfo
from spellchan.decoding.shortlist cimport unigram_score
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport HYPHEN_LINE_END, NUMBER, PAUSE, TITLE, WORD, Token, TokenizedText

from spellchan.lexicon.respellings import Respellings
from spellchan.scanned.conventions import ScanConventions

# Each of these uses only those above it.
include "scan_token.pxi"
include "unlisted_entries.pxi"
include "old_spelling.pxi"
include "numbers.pxi"
include "token_places.pxi"
include "facts.pxi"
include "twins.pxi"
include "lexicon_candidates.pxi"
include "rare_candidates.pxi"
include "elision_candidates.pxi"
include "speller.pxi"
include "spacing.pxi"
include "specks.pxi"

cdef enum:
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
    cdef Facts facts
    cdef tuple misread_contractions
    cdef object respellings

    def __init__(self, ScanSpeller speller, Spacing spacing, Specks specks, float name_cost, language):
        """`name_cost` is added to the candidates for a word with a capital in mid-sentence."""
        self.speller, self.spacing, self.specks, self.name_cost = speller, spacing, specks, name_cost
        self.vocabulary, conventions = speller.vocabulary, ScanConventions.of(language)
        respellings = language.get("printed_respellings")
        self.respellings = Respellings(respellings) if respellings else None
        self.facts = Facts(self.vocabulary, speller.numbers, language)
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
                self.facts.mark_number(annotated, at)
            if token.kind != WORD:
                continue
            self.facts.mark_word(annotated, at)
            if not info.known:
                self.prepare_unknown(annotated.tokenized.word(token), token, info)
                token.locked &= not self.speller.twins.disguise_word(annotated.tokenized, at)
            elif token.end - token.start > 3 and info.entry.token and has_accent(annotated.tokenized, token):
                # In a language without accents, café is far more often meant than made by a speck.
                token.locked |= not self.vocabulary.has_accents
            elif info.word < 0 and annotated.tokenized.word(token).startswith(self.misread_contractions):
                token.locked = info.known = False  # it counted as known only because it ends in a clitic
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
        return 0

    cdef bint is_word_pair(self, str word) except -1:
        """Such as and/or, on/off and c/o. A slash with a single letter on only one side is more likely a misread l."""
        first, _, second = word.partition("/")
        are_words = self.vocabulary.knows(first) and self.vocabulary.knows(second)
        return are_words and (len(first) == 1) == (len(second) == 1)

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
                    if self.speller.elided.elisions.forbids(annotated, &tokens[at], &candidate):
                        continue
                    if self.is_offered(annotated, lattice.start + at, lattice.start + at + 1, &candidate):
                        lattice.add(at, at + 1, &candidate, self.name_cost * is_name)
                if deletions[at].cost < INFINITY:
                    lattice.add(at, at + 1, &deletions[at], 0)
                if self.vocabulary.has_elisions:
                    self.speller.elided.add_across_tokens(annotated, lattice, at)
            while next < respaced.size() and respaced[next].first == at:
                candidate = respaced[next].candidate
                if self.is_offered(annotated, lattice.start + at, lattice.start + respaced[next].last, &candidate):
                    lattice.add(at, respaced[next].last, &candidate, 0)
                next += 1
        return 0

    cdef bint is_offered(self, AnnotatedText annotated, int first, int last, Candidate* candidate) except -1:
        """In an old passage, this may also give the candidate the old spelling."""
        if last == first + 1 and not self.facts.allows(annotated, first, candidate):
            return False
        if not self.facts.allows_run(annotated, first, last):
            return False
        return self.speller.old_spelling.respell(self.speller.old_channel, annotated, first, last, candidate)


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
