cimport cython
from libcpp.vector cimport vector

from spellchan.lexicon.affixes cimport Affixes
from spellchan.decoding.lattice cimport AnnotatedText, Candidate, TokenInfo
from spellchan.decoding.usage cimport Usage
from spellchan.lexicon.forms cimport Compounds, Form, Forms
from spellchan.lexicon.lexicon cimport Entry, Lexicon
from spellchan.lexicon.words cimport WordList
from spellchan.lm.scorer cimport NgramModel
from spellchan.text.chars cimport Char
from spellchan.text.tokens cimport TokenizedText, Token


@cython.final
cdef class Vocabulary:
    cdef readonly Lexicon lexicon
    cdef readonly tuple extras
    cdef Lexicon upper, lower   # the extras again, for the loops that may not touch a tuple
    cdef readonly Forms forms
    cdef readonly object blocklist
    cdef Compounds compounds
    cdef object respellings
    cdef NgramModel letter_model
    cdef vector[unsigned int] letter_ids
    cdef Entry placeholders[5]
    cdef float unknown_prior, unseen_mass, unseen_ceiling
    cdef str word_separator
    cdef tuple clitics
    cdef WordList prefixes, suffixes
    cdef Affixes affixes
    cdef str language
    cdef frozenset foreign_words
    cdef bint hyphenated_words, has_elisions, has_accents, has_capital_nouns, scans_search_forms

    cdef const Entry* find(self, const Char* word, int length) noexcept nogil
    cdef const Entry* find_extra(self, const Char* word, int length) noexcept nogil
    cdef const Entry* find_joined(self, const Char* word, int length, AnnotatedText annotated) except? NULL
    cdef bint find_compound(self, const Char* word, int length, Entry* entry) noexcept nogil
    cdef int search_forms(self, const Char* word, int length, vector[Form]& found) except -1 nogil
    cdef Lexicon lexicon_of(self, const Entry* entry)
    cdef str text(self, const Entry* entry, AnnotatedText annotated)
    cdef str candidate_text(self, const Candidate* candidate, AnnotatedText annotated)
    cpdef bint is_blocked(self, str text, str before=*, str after=*) except -1
    cdef bint is_users(self, str word) except -1
    cdef float spelling_prior(self, const Char* word, int length) noexcept nogil
    cdef void look_up(self, const Char* word, int length, TokenInfo* info) noexcept nogil
    cdef AnnotatedText annotate(self, TokenizedText tokenized, Usage usage)
    cdef void fetch_ahead(self, TokenizedText tokenized, size_t start, size_t end) noexcept
    cdef int look_up_respelled(self, respellings, str written, TokenInfo* info) except -1
    cdef int describe_stem(self, TokenizedText tokenized, Token* token, TokenInfo* info) except -1
    cdef int describe_parts(self, TokenizedText tokenized, Token* token, TokenInfo* info) except -1
    cdef bint is_composed(self, const Char* word, int length) noexcept
    cdef bint is_stem(self, const Char* word, int length) noexcept
    cdef int describe_derived(self, AnnotatedText annotated, str word, TokenInfo* info) except -1
    cdef int count_unknown(self, AnnotatedText annotated, dict places) except -1
