# Candidates for a rare form: a word that the dictionary has, but that is too rare for the lexicon to store its
# neighbours. In a language with many inflections, a slip often makes one.

cimport cython
from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport REAL_WORD, AnnotatedText, Candidate, Lattice, TokenInfo, casing_of, one_word
from spellchan.decoding.shortlist cimport Shortlist, new_shortlist
from spellchan.lexicon.lexicon cimport INFLECTION, INFORMAL, RARE, SAME_SOUND, SUGGESTED, Entry
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport Token

from spellchan.text.accents import without_accents

cdef float MAX_FORM_PRIOR = -6.3    # a form that is more frequent than this is hardly ever a slip
cdef float ENDING_COST = 2.5        # of the channel: another ending is one choice, however many letters it has


@cython.final
@cython.internal
cdef class RareForms:
    cdef NonWords non_words
    cdef CandidateSearch search
    cdef RealWords real_words

    def __init__(self, NonWords non_words, RealWords real_words):
        self.non_words, self.search, self.real_words = non_words, non_words.search, real_words

    cdef int add_candidates(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        cdef const TokenInfo* info = &annotated.infos[lattice.start + at]
        endings = self.non_words.endings
        if endings is None or not info.entry.flags & RARE or info.is_variant:
            return 0
        written = annotated.tokenized.word(&annotated.tokenized.tokens[lattice.start + at])
        others = dict.fromkeys(endings.inflections(written) if self.real_words.with_endings else (), INFLECTION)
        others |= {other: relation | SAME_SOUND for other, relation in endings.confused_with(written).items()}
        for other in sorted(others):
            self.add_ending(annotated, lattice, at, other, others[other])
        if info.entry.prior < MAX_FORM_PRIOR and not self.non_words.loans.affix_count(written):
            self.add_slips(annotated, lattice, at, written)
        return 0

    cdef int add_ending(self, AnnotatedText annotated, Lattice lattice, int at, str other, int relation) except -1:
        cdef Char chars[MAX_WORD]
        cdef Candidate candidate
        cdef int length = to_chars(other, chars)
        cdef const Entry* entry = self.search.vocabulary.find_form(chars, length, annotated) if length > 0 else NULL
        if entry != NULL and entry.flags & ~RARE == SUGGESTED:
            candidate = one_word(entry, REAL_WORD, ENDING_COST, self.real_words.cost_of(ENDING_COST, relation))
            candidate.edits, candidate.flags = 1, relation
            lattice.add(at, at + 1, &candidate, 0)
        return 0

    cdef int add_slips(self, AnnotatedText annotated, Lattice lattice, int at, str written) except -1:
        cdef const Token* token = &annotated.tokenized.tokens[lattice.start + at]
        cdef vector[Candidate] found
        cdef Candidate candidate
        cdef float cost = self.non_words.extra_cost(token)
        cdef float floor = annotated.infos[lattice.start + at].entry.prior + cost - self.non_words.keep_width
        cdef Shortlist shortlist = new_shortlist(&found, floor, self.non_words.width, self.non_words.max_candidates)
        self.search.run_shallow(&annotated.tokenized.folded[token.start], len(written), casing_of(token), &shortlist)
        for candidate in found:
            intended = self.search.vocabulary.candidate_text(&candidate, annotated)
            if candidate.words[0].flags & INFORMAL or self.non_words.endings.relation(written, intended):
                continue
            # A rare form that differs from a word in an accent is often another right spelling of it.
            if without_accents(written) == without_accents(intended):
                continue
            if not self.search.elisions.forbids(annotated, token, &candidate):
                if candidate.count == 1:
                    candidate.kind = REAL_WORD
                lattice.add(at, at + 1, &candidate, cost)
        return 0
