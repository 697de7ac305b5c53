"""The millions of rare forms of an inflected language, in a minimal acyclic automaton (a DAWG).

Words share prefixes, as in a trie, and suffixes too, so a paradigm is stored once for all its stems. A form has no
entry of its own: its path ends in the number of an entry that it shares with all forms of like grammar and frequency.

A node is a run of edges. An edge is a label (7 bits), a bit that marks the run's last edge, and a target (24 bits).
Label 0 ends a word, and its target is the entry. `automaton.py` builds the tables.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcmp
from libcpp.vector cimport vector

from spellchan.lexicon.lexicon cimport Entry
from spellchan.text.chars cimport MAX_WORD, Char, address, to_chars, to_str

include "compounds.pxi"

cdef enum:
    # Edit costs. The search's budget is one heavy edit or two light ones; a long word gets one of each. A light edit
    # doubles or undoubles a letter, or replaces it by an easily confused one (of its family). Accents are free.
    LIGHT = 1
    HEAVY = 2
    LONG_WORD = 8
    MAX_COMPOUND_PARTS = 4
    MAX_RESULTS = 400


@cython.final
cdef class Forms:
    def __init__(self, tables):
        self.tables = tables
        self.edges = <const uint32_t*>address(tables["edges"])
        self.entries = <const Entry*>address(tables["entries"])
        self.letters = <const Char*>address(tables["letters"])
        self.families = <const uint8_t*>address(tables["families"])
        self.plain = <const uint8_t*>address(tables["plain"]) if "plain" in tables else NULL
        self.root = self.edges[0]
        letters = to_str(self.letters, len(tables["letters"]) // 2)
        self.labels.resize(ord(max(letters)) + 1, LABEL)
        for label in range(1, len(letters)):
            self.labels[ord(letters[label])] = label

    cdef uint32_t follow(self, uint32_t node, uint8_t label) noexcept nogil:
        while self.edges[node] & LABEL != label:
            if self.edges[node] & LAST:
                return NOWHERE
            node += 1
        return self.edges[node] >> 8

    cdef uint8_t label_of(self, Char letter) noexcept nogil:
        return self.labels[letter] if letter < self.labels.size() else <uint8_t>LABEL

    cdef const Entry* find(self, const Char* word, int length) noexcept nogil:
        cdef uint32_t node = self.root
        cdef int at
        for at in range(length + 1):
            node = self.follow(node, self.label_of(word[at]) if at < length else 0)
            if node == NOWHERE:
                return NULL
        return &self.entries[node - 1]

    cdef int search(self, const Char* word, int length, vector[Form]& found, bint as_compounds=False) except -1 nogil:
        """Add the forms that are close to `word`, each once. With `as_compounds`, add their compounds instead."""
        cdef Walk walk
        cdef int at
        for at in range(length):
            walk.word[at] = self.label_of(word[at])
        walk.word[length], walk.length, walk.found, walk.parts = 0, length, &found, as_compounds
        self.walk(&walk, self.root, 0, 0, HEAVY + LIGHT * (length >= LONG_WORD))
        return 0

    cdef int walk(self, Walk* walk, uint32_t node, int at, int depth, int budget) except -1 nogil:
        """Depth-first search from `node`, where `depth` letters of a form are aligned with `at` of the query."""
        cdef uint8_t label, seen = walk.word[at], previous = walk.word[at - 1] if at else 0
        cdef uint32_t edge = 0, target
        cdef int cost
        cdef bint is_alike
        if budget < 0 or depth >= MAX_WORD or walk.found.size() >= MAX_RESULTS:
            return 0
        if seen and budget:
            self.walk(walk, node, at + 1, depth, budget - (LIGHT if seen == previous else HEAVY))
        while not edge & LAST:
            edge, node = self.edges[node], node + 1
            label, target = edge & LABEL, edge >> 8
            if not label:
                if walk.parts:
                    self.end_part(walk, target, at, depth, budget)
                elif not seen:
                    self.report(walk, target, depth)
                continue
            walk.path[depth] = label
            is_alike = label == seen or self.plain != NULL and self.plain[label] == self.plain[seen]
            if is_alike:
                self.walk(walk, target, at + 1, depth + 1, budget)
            if not budget:
                continue
            cost = LIGHT if label == previous else HEAVY
            if cost <= budget:
                self.walk(walk, target, at, depth + 1, budget - cost)
            if not seen or is_alike:
                continue
            cost = LIGHT if self.families[label] == self.families[seen] else HEAVY
            if cost <= budget:
                self.walk(walk, target, at + 1, depth + 1, budget - cost)
            if budget >= HEAVY and label == walk.word[at + 1] and self.follow(target, seen) != NOWHERE:
                walk.path[depth + 1] = seen
                self.walk(walk, self.follow(target, seen), at + 2, depth + 2, budget - HEAVY)
        return 0

    cdef int end_part(self, Walk* walk, uint32_t entry, int at, int depth, int budget) except -1 nogil:
        cdef uint8_t roles = self.entries[entry - 1].flags
        if at == walk.length:
            if walk.parts > 1 and roles & ENDS:
                self.report(walk, entry, depth)
        elif walk.parts < MAX_COMPOUND_PARTS and roles & (BEGINS if walk.parts == 1 else CONTINUES):
            walk.parts += 1
            self.walk(walk, self.root, at, depth, budget)
            walk.parts -= 1
        return 0

    cdef int report(self, Walk* walk, uint32_t entry, int length) except -1 nogil:
        cdef Form form
        cdef size_t other
        cdef int at
        form.entry, form.length = self.entries[entry - 1], length
        for at in range(length):
            form.chars[at] = self.letters[walk.path[at]]
        for other in range(walk.found.size()):
            if walk.found[0][other].length == length and not memcmp(walk.found[0][other].chars, form.chars, 2 * length):
                return 0
        walk.found.push_back(form)
        return 0

    def near(self, str word):
        """The forms that `search` finds, each with its entry."""
        cdef Char chars[MAX_WORD]
        cdef vector[Form] found
        self.search(chars, to_chars(word[:MAX_WORD], chars), found)
        return {to_str(found[at].chars, found[at].length): found[at].entry for at in range(found.size())}
