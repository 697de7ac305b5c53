cimport cython
from libcpp.vector cimport vector

from spellchan.channel.costs cimport MAX_MARKED, Channel, Observed
from spellchan.lexicon.lexicon cimport Lexicon
from spellchan.lexicon.trie cimport Trie
from spellchan.lexicon.words cimport Match
from spellchan.text.chars cimport Char


cdef enum:
    MOST_BREADTH = 64

cdef struct Place:      # a node of the trie, reached by reading part of the observed string
    float promise       # the best score that can still come of it
    float cost
    int node
    short edits, done

cdef struct Stack:      # the best places that have read the same part, best first
    Place places[MOST_BREADTH + 1]
    int size
    int next            # the first that is not done
    float bar           # the promise it takes to get in

cdef struct Lookalike:
    int word
    float cost
    int edits

cdef struct Bounds:
    float floor         # least log10 frequency minus cost
    float window        # how far a word may trail the best
    float most_cost
    float mismatch      # the least that a further edit is taken to cost
    float beam          # how far a place may trail the best that has read as much
    float slack         # what a rule that changes the length may win back of the trie's toll for it
    int near_edits      # words within this many plain edits are tried as well
    int breadth         # places followed from each position of the observed string


@cython.final
cdef class LookalikeSearch:
    cdef Channel channel
    cdef Stack stacks[MAX_MARKED + 1]
    cdef vector[Match] matches
    cdef Observed observed
    cdef Bounds bounds

    cdef void observe(self, const Char* chars, const Char* folded, int length) noexcept
    cdef int run(self, Trie trie, Bounds bounds, vector[Lookalike]& found) except -1
    cdef int add_near_words(self, Lexicon lexicon, vector[Lookalike]& found) except -1
    cdef void expand(self, Trie trie, Place place, int at) noexcept
    cdef void go_on(self, Trie trie, int node, int at, float cost, int edits) noexcept
    cdef void push(self, Trie trie, int node, int at, float cost, int edits) noexcept
    cdef float mismatch(self, Trie trie, int node, int at) noexcept
    cdef void insert(self, Stack* stack, Place place) noexcept
