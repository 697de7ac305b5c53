"""Fill the lattices of typed text. An unknown word gets the words near it in spelling or sound, a known word its stored
neighbours, and two or three tokens in a row may be one word.
"""

cimport cython
from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport KEEP, AnnotatedText, Candidate, CandidateList, Lattice, Proposer, TokenInfo
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport ACCENTS
from spellchan.text.tokens cimport APART, TITLE, UPPER, Token, TokenizedText

include "candidate_search.pxi"
include "grammar_rules.pxi"
include "merges.pxi"
include "non_words.pxi"
include "particles.pxi"
include "project_words.pxi"
include "real_words.pxi"
include "rare_forms.pxi"
include "text_analysis.pxi"

cdef float MIN_LOWERCASE_SHARE = 0.5  # only in such a text is the n of "si n est" likelier an elision than a variable


cdef bint is_mentioned(TokenizedText tokenized, const Token* token) noexcept:
    """A word alone in quotation marks is named and not used, so the words around it say nothing about it."""
    cdef int before = token.start - 1, after = token.end
    if before > 0 and after < tokenized.length and tokenized.chars[before - 1] == ord("«"):
        if tokenized.chars[after + 1] == ord("»"):  # French sets a space inside
            return True
    return before >= 0 and <Py_UCS4>tokenized.chars[before] in '"“„«»' and <Py_UCS4>tokenized.chars[after] in '"“”«»'


@cython.final
cdef class TypedProposer(Proposer):
    cdef Vocabulary vocabulary
    cdef CandidateSearch search
    cdef NonWords non_words
    cdef RealWords real_words
    cdef RareForms rare_forms
    cdef ProjectWords project_words
    cdef Particles particles
    cdef Merges merges
    cdef GrammarRules rules
    cdef TextAnalysis analysis
    cdef bint edits_elisions
    cdef bint edits_nouns   # a capital in mid-sentence does not make a known word a name

    def __init__(self, CandidateSearch search, RealWords real_words, costs, language):
        """`costs` are the channel's `lattice` settings, and `language` is all the model's settings."""
        self.vocabulary, self.search, self.real_words = search.vocabulary, search, real_words
        self.non_words, self.rules = NonWords(search, costs, language), GrammarRules(search.vocabulary, language)
        self.rare_forms = RareForms(self.non_words, real_words)
        self.project_words = ProjectWords(search, costs, language["letters"])
        self.particles = Particles(real_words.lexicon, real_words.model, language)
        self.merges = Merges(search.vocabulary, costs, search.weights.split)
        self.analysis = TextAnalysis(self.non_words, language.get("folders", ()), costs.get("english_words", False))
        self.edits_elisions = costs.get("elisions", False)
        self.edits_nouns = self.vocabulary.has_capital_nouns and costs.get("nouns", False)

    cdef int prepare(self, AnnotatedText annotated) except -1:
        return self.analysis.run(annotated)

    cdef int propose(self, AnnotatedText annotated, Lattice lattice) except -1:
        cdef const Token* token
        cdef const TokenInfo* info
        cdef vector[TokenScore] written = vector[TokenScore](lattice.size + 1)
        cdef bint has_context = annotated.infos.size() > 1  # a real word on its own is never corrected
        cdef int at
        self.real_words.score_written(annotated, lattice, written.data())
        for at in range(lattice.size):
            token, info = &annotated.tokenized.tokens[lattice.start + at], &annotated.infos[lattice.start + at]
            lattice.keep(at, &info.entry, 0)
            if self.edits_elisions and at + 1 < lattice.size and token[1].elided and not token[1].locked:
                if info.word >= 0:  # the tokenizer locks an elision, but its neighbours are elisions too: c'est, s'est
                    self.real_words.add_neighbours(annotated, lattice, at, written.data())
            if token.locked or token.shape == UPPER and self.is_right_in_capitals(annotated, lattice.start + at):
                continue
            if not info.known:
                self.non_words.add_candidates(annotated, lattice, at)
                self.non_words.add_local_words(annotated, lattice, at)
                self.project_words.add_candidates(annotated, lattice, at)
            elif is_mentioned(annotated.tokenized, token):
                continue
            elif has_context and (token.shape != TITLE or token.initial or self.may_be_noun(token)):
                if info.word >= 0:
                    self.real_words.add_neighbours(annotated, lattice, at, written.data())
                    self.particles.add_split(annotated, lattice, at)
                else:
                    self.rare_forms.add_candidates(annotated, lattice, at)
                if lattice.arcs.back().candidate.kind != KEEP:
                    self.analysis.weigh_word(annotated, lattice.start + at)
            self.rules.add_article(annotated, lattice, at)
            self.rules.add_capital(annotated, lattice, at)
            if self.vocabulary.has_elisions and annotated.lowercase_share > MIN_LOWERCASE_SHARE:
                word = annotated.tokenized.word(token)
                self.search.elisions.add_parted(annotated, lattice, at, word, self.merges.merge_cost)
            self.merges.add_merges(annotated, lattice, at)
            self.rules.add_doubled(annotated, lattice, at)
        return 0

    cdef inline bint may_be_noun(self, const Token* token) noexcept:
        """For a capitalised word that is not the first. After another one it is more likely a surname."""
        cdef const Token* before = token - 1
        return self.edits_nouns and (before.shape != TITLE or before.initial or token.separator == APART)

    cdef bint is_right_in_capitals(self, AnnotatedText annotated, int at) except -1:
        """Words in capitals often omit their accents, and in Greek always."""
        cdef Candidate candidate
        if not self.vocabulary.has_accents or annotated.infos[at].known:
            return self.vocabulary.has_accents
        cdef CandidateList candidates = self.non_words.candidates_of(annotated, at)
        for candidate in candidates.items:
            if candidate.flags & ACCENTS:
                return True
        return False

    def suggest(self, str word, bint capitalised, int max_count):
        """The candidates for the folded `word` out of context, best first, each as (text, score)."""
        return self.non_words.suggest(word, capitalised, max_count)
