cimport cython
from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport AnnotatedText, Candidate, TokenInfo
from spellchan.decoding.usage cimport Usage
from spellchan.lexicon.affixes cimport Affixes
from spellchan.lexicon.forms cimport Compounds, Form, Forms
from spellchan.lexicon.lexicon cimport Entry, Lexicon
from spellchan.lexicon.words cimport WordList
from spellchan.lm.scorer cimport NgramModel
from spellchan.text.chars cimport Char
from spellchan.text.tokens cimport TokenizedText


@cython.final
cdef class Vocabulary:
    cdef readonly Lexicon lexicon
    cdef readonly tuple extras
    cdef Lexicon first_extra, second_extra  # the same, for code that runs without the GIL
    cdef readonly Forms forms
    cdef readonly object blocklist
    cdef Compounds compounds
    cdef object respellings
    cdef NgramModel letter_model
    cdef vector[unsigned int] letter_ids
    cdef Entry placeholders[5]  # by TokenKind; that of WORD is for unknown words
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
    cdef const Entry* find_form(self, const Char* word, int length, AnnotatedText annotated) except? NULL
    cdef bint find_compound(self, const Char* word, int length, Entry* entry) noexcept nogil
    cdef int search_forms(self, const Char* word, int length, vector[Form]& found) except -1 nogil
    cdef Lexicon lexicon_of(self, const Entry* entry)
    cdef str text(self, const Entry* entry, AnnotatedText annotated)
    cdef str candidate_text(self, const Candidate* candidate, AnnotatedText annotated)
    cpdef bint is_blocked(self, str text, str before=*, str after=*) except -1
    cdef bint is_user_word(self, str word) except -1
    cdef float spelling_prior(self, const Char* word, int length) noexcept nogil
    cdef void look_up(self, const Char* word, int length, TokenInfo* info) noexcept nogil
    cdef int look_up_respelled(self, respellings, str written, TokenInfo* info) except -1


cdef AnnotatedText annotate(Vocabulary vocabulary, TokenizedText tokenized, Usage usage, bint is_survey)
