# Candidates from the project's own terms: an unknown word may be a slip for one that other files use far more often.
#
# A project's counts are kept by hash, without spellings. So every string one edit away is looked up in them.

cimport cython
from libc.math cimport log10
from libc.string cimport memcpy

from spellchan.channel.costs cimport Observed
from spellchan.decoding.lattice cimport FROM_TEXT, NON_WORD, AnnotatedText, Candidate, Lattice, TokenInfo, one_word
from spellchan.decoding.usage cimport Usage
from spellchan.lexicon.forms cimport Form
from spellchan.lexicon.lexicon cimport MISSPELLING, RARE, SUGGESTED, Entry
from spellchan.text.chars cimport MAX_WORD, Char, hash_chars, to_chars, to_str
from spellchan.text.tokens cimport LOWER, TITLE, WORD, Token

cdef int MIN_TERM_LENGTH = 6    # a shorter name is often one edit from another
cdef int MAX_SLIP_REPEATS = 3
cdef int MIN_TERM_LEAD = 4      # times as frequent as the word that is written


@cython.final
@cython.internal
cdef class ProjectWords:
    cdef CandidateSearch search
    cdef Char letters[MAX_WORD]
    cdef int letter_count
    cdef float non_word_cost

    def __init__(self, CandidateSearch search, costs, str letters):
        self.search, self.non_word_cost = search, costs["non_word"]
        self.letter_count = to_chars(letters[:MAX_WORD], self.letters) if costs.get("project_words") else 0

    cdef int add_candidates(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        """Edits of the first or the last letter are left out: they make related names and plurals."""
        cdef const Token* token = &annotated.tokenized.tokens[lattice.start + at]
        cdef const Char* word = &annotated.tokenized.folded[token.start]
        cdef int length = token.end - token.start, cut, letter
        cdef Char other[MAX_WORD + 1]
        if not self.letter_count or not MIN_TERM_LENGTH <= length < MAX_WORD or token.shape not in (LOWER, TITLE):
            return 0
        if annotated.infos[lattice.start + at].repeats > MAX_SLIP_REPEATS:
            return 0
        if annotated.usage().word_count <= annotated.word_count:  # the text is on its own
            return 0
        for cut in range(1, length):
            memcpy(other, word, 2 * cut)
            memcpy(other + cut + 1, word + cut, 2 * (length - cut))
            for letter in range(self.letter_count):
                other[cut] = self.letters[letter]
                if other[cut] != word[cut - 1]:  # or else the cut before made the same string
                    self.consider(annotated, lattice, at, other, length + 1)
            if cut == length - 1:
                break
            memcpy(other, word, 2 * length)
            for letter in range(self.letter_count):
                other[cut] = self.letters[letter]
                self.consider(annotated, lattice, at, other, length)
            other[cut], other[cut + 1] = word[cut + 1], word[cut]
            self.consider(annotated, lattice, at, other, length)
            if word[cut] != word[cut - 1]:
                memcpy(other + cut, word + cut + 1, 2 * (length - cut - 1))
                self.consider(annotated, lattice, at, other, length - 1)
        return 0

    cdef int consider(self, AnnotatedText annotated, Lattice lattice, int at, const Char* term, int length) except -1:
        cdef int count = annotated.cached_usage.count(hash_chars(term, length)), unused
        if count < MIN_TERM_LEAD * annotated.infos[lattice.start + at].repeats:
            return 0
        cdef Vocabulary vocabulary = self.search.vocabulary
        cdef const Token* token = &annotated.tokenized.tokens[lattice.start + at]
        cdef const Char* written = &annotated.tokenized.folded[token.start]
        cdef const Entry* known = vocabulary.find(term, length)
        cdef Observed observed
        cdef Form form
        if known != NULL and known.flags & SUGGESTED or to_str(term, length) in (annotated.local_words or ()):
            return 0  # it is a candidate already
        if vocabulary.lexicon.attestation(term, length, &unused) == MISSPELLING:
            return 0
        form.entry, form.length = vocabulary.placeholders[<int>WORD], length
        form.entry.prior = log10(count / <float>annotated.cached_usage.word_count)
        form.entry.share, form.entry.flags = form.entry.prior - vocabulary.unknown_prior, SUGGESTED | RARE
        form.entry.capital = 8 if token.shape == LOWER else 128
        memcpy(form.chars, term, 2 * length)
        annotated.forms.push_back(form)
        self.search.channel.observe(written, written, token.end - token.start, &observed)
        cdef float cost = self.search.channel.cost(&observed, term, length, 99)
        cdef Candidate candidate = one_word(
            &annotated.forms.back().entry, NON_WORD, cost, self.search.weights.channel * cost
        )
        candidate.edits, candidate.sound_edits, candidate.flags = 1, 1, FROM_TEXT
        lattice.add(at, at + 1, &candidate, self.non_word_cost)
        return 0
