from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport Entry
from spellchan.text.tokens cimport TokenizedText, Token


cdef class Numbers:
    cdef tuple suffixes, endings

    cdef Entry entry(self, str written, Vocabulary vocabulary) except *
    cdef float share(self, str written) except? 1
    cdef bint is_well_formed(self, str written) except -1
    cdef list twins_of(self, str written)


cdef bint may_be_misread(TokenizedText tokenized, const Token* token) noexcept
