cimport cython
from libc.stdint cimport int16_t, uint8_t, uint32_t
from libcpp.vector cimport vector

from spellchan.channel.costs cimport MAX_SIDE, Channel, RuleGroup
from spellchan.decoding.lattice cimport Arc, Candidate
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.trie cimport HEURISTIC_LENGTHS, Node
from spellchan.text.chars cimport Char

cdef enum:
    LONGEST_STRETCH = 96    # characters
    MOST_PATHS = 32
    MOST_TRIES = 3

# Tokens side by side, without the spaces between them. Arrays count places between letters. It is built by `clear` and
# `append` alone, which write whole places and take nothing back. The search itself writes the place at the end.
cdef struct Stretch:
    int length
    Char chars[LONGEST_STRETCH + 1]
    Char folded[LONGEST_STRETCH + 1]
    float drops[LONGEST_STRETCH + 1]    # what it costs to take the next character for a speck
    float tolls[LONGEST_STRETCH + 1]    # of all the gaps before the place's last character, were they within a word
    int lines[LONGEST_STRETCH + 1]      # line ends, counted likewise
    int opens[LONGEST_STRETCH + 1]      # the token that starts here, or -1
    int closes[LONGEST_STRETCH + 1]     # one past the token that ends here, or -1
    bint blank[LONGEST_STRETCH + 1]     # after a space, which may be all that is left of a letter
    bint firm[LONGEST_STRETCH + 1]      # in a word so sound that its letters are taken as they are
    bint inner[LONGEST_STRETCH + 1]     # within a token, where a space may have been lost

cdef struct Gap:            # what stands before a character, and is none itself
    float toll
    int lines
    bint blank

cdef struct Path:           # a word under way
    float hope              # the most that it can still gain over reading the tokens one by one
    float cost              # the channel's, for all its words
    int node
    short origin
    uint8_t trie, edits

cdef struct Origin:         # where a path began, and the words that it has finished
    Candidate candidate
    float score
    int start, own_end, word_start

cdef struct Stack:
    Path paths[MOST_PATHS + 1]
    bint done[MOST_PATHS + 1]
    int size
    float bar

cdef struct Costs:
    float space_lost, space_filled, letter_faded, burst, slack, dearest, unread, mismatch
    float window, beam, damaged_word, damaged_letter
    int breadth


cdef inline void clear(Stretch* stretch) noexcept:
    stretch.length, stretch.tolls[0], stretch.lines[0], stretch.closes[0] = 0, 0, 0, -1


cdef inline void append(
    Stretch* stretch, Gap gap, Char letter, Char folded, float drop, bint is_inner, bint is_firm
) noexcept:
    cdef int place = stretch.length
    stretch.chars[place], stretch.folded[place], stretch.drops[place] = letter, folded, drop
    stretch.blank[place], stretch.inner[place], stretch.firm[place] = gap.blank, is_inner, is_firm
    stretch.tolls[place + 1] = stretch.tolls[place] + gap.toll
    stretch.lines[place + 1] = stretch.lines[place] + gap.lines
    stretch.opens[place], stretch.closes[place + 1], stretch.length = -1, -1, place + 1


@cython.final
cdef class StretchSearch:
    cdef Vocabulary vocabulary
    cdef Channel channel
    cdef list tries
    cdef const Node* nodes[MOST_TRIES]
    cdef Costs costs
    cdef const Stretch* stretch
    cdef vector[Arc]* found
    cdef vector[Origin] origins
    cdef Stack stacks[LONGEST_STRETCH + 1]
    cdef float futures[LONGEST_STRETCH + 1]
    cdef uint32_t next_letters[LONGEST_STRETCH + 1]     # as a node's bits: what needs no edit at each place
    cdef int16_t prospects[LONGEST_STRETCH + 1][HEURISTIC_LENGTHS]

    cdef int run(self, Stretch* stretch, const float* base, vector[Arc]* found) except -1
    cdef void look_ahead(self, const float* base, float zero) noexcept
    cdef int begin(self, Origin origin, int at, float cost, int edits) except -1
    cdef int follow_exactly(self, Path path, int at) except -1
    cdef int expand(self, Path path, int at, const RuleGroup** inner, const RuleGroup** closing) except -1
    cdef int follow_rules(self, Path path, const RuleGroup* group, int to, float budget) except -1
    cdef void push(self, Path path, int at) noexcept
    cdef int finish(self, Path path, int at) except -1
    cdef int go_on(self, Path path, int at) except -1
    cdef int push_any_letter(self, Path path, int at, float cost, float budget) except -1
