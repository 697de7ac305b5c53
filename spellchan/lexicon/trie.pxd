cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t
from libcpp.vector cimport vector

from spellchan.lexicon.lexicon cimport Lexicon
from spellchan.text.chars cimport Char

cdef enum:
    HEURISTIC_LENGTHS = 12  # a node has a heuristic for 0 to 11 remaining letters; the last serves for more as well
    HEURISTIC_STEPS = 12    # heuristics are costs, in units of 1/12


cdef struct Node:
    Char letter
    uint16_t children
    uint32_t first      # its first child; for a leaf, its word
    uint32_t letters    # a bit for each child's letter, modulo 32
    uint8_t heuristic[HEURISTIC_LENGTHS]


cdef inline uint32_t count_bits(uint32_t bits) noexcept nogil:
    bits -= bits >> 1 & 0x55555555U
    bits = (bits & 0x33333333U) + (bits >> 2 & 0x33333333U)
    return ((bits + (bits >> 4)) & 0x0F0F0F0FU) * 0x01010101U >> 24


cdef inline int child_of(const Node* nodes, int node, Char letter) noexcept nogil:
    """The child by this letter, or -1. Children are in the order of their bits, so the first try is mostly right."""
    cdef const Node* parent = &nodes[node]
    cdef uint32_t at, earlier
    if parent.letters >> (letter & 31) & 1:
        earlier = count_bits(parent.letters & ((1U << (letter & 31)) - 1))
        for at in range(parent.first + earlier, parent.first + parent.children):
            if nodes[at].letter == letter:
                return at
    return -1


@cython.final
cdef class Trie:
    cdef Lexicon lexicon
    cdef vector[Node] nodes

    cdef int grow(self, int node, const int* words, int count, int depth) except -1

    cdef inline int child(self, int node, Char letter) noexcept nogil:
        return child_of(self.nodes.data(), node, letter)

    cdef inline float heuristic(self, int node, int remaining) noexcept nogil:
        """The best log10 frequency below a node, less a penalty for needing more or fewer than `remaining` letters."""
        return self.nodes[node].heuristic[min(remaining, HEURISTIC_LENGTHS - 1)] * (-1.0 / HEURISTIC_STEPS)
