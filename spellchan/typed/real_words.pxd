cimport cython

from spellchan.channel.costs cimport Channel
from spellchan.decoding.lattice cimport Lattice, AnnotatedText
from spellchan.lexicon.lexicon cimport Lexicon, Neighbour
from spellchan.lm.scorer cimport NgramModel, State


cdef struct Costs:
    float real_word, real_word_channel, same_sound, apostrophe, inflection, confused, notorious
    float hope, hope_after, slack, common

cdef struct Written:    # a token as it stands, under the language model
    State before
    float score
    float fit           # the score, less the word's log frequency


@cython.final
cdef class RealWords:
    cdef Lexicon lexicon
    cdef NgramModel model
    cdef Channel channel
    cdef Costs costs
    cdef float relation_costs[32]
    cdef bint stored_costs
    cdef object find_further
    cdef dict further   # by word, its further neighbours as bytes

    cdef void score_written(self, AnnotatedText annotated, Lattice lattice, Written* written) noexcept
    cdef int add_neighbours(self, AnnotatedText annotated, Lattice lattice, int at, const Written* written) except -1
    cdef bytes further_neighbours(self, int word)
    cdef int screen(
        self, AnnotatedText annotated, Lattice lattice, int at, const Written* written,
        const Neighbour* neighbours, int count, bint in_order,
    ) except -1
