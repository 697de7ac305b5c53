# Candidates for an elision that has lost its apostrophe (lhomme, l homme), or that is misread (1'homme).

cimport cython

from spellchan.channel.costs cimport Channel
from spellchan.decoding.lattice cimport AnnotatedText, Candidate, Lattice
from spellchan.decoding.shortlist cimport Shortlist, offer
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.orthography.elisions cimport Elisions
from spellchan.text.tokens cimport Token

cdef enum:
    MAX_ELIDED_LENGTH = 2   # as it is read

cdef float MAX_ELISION_COST = 2.5


@cython.final
@cython.internal
cdef class ElisionCandidates:
    cdef Vocabulary vocabulary
    cdef Channel channel
    cdef Elisions elisions
    cdef float space_lost, burst
    cdef dict cache

    def __init__(self, Vocabulary vocabulary, Channel channel, Elisions elisions, settings):
        self.vocabulary, self.channel, self.elisions, self.cache = vocabulary, channel, elisions, {}
        self.space_lost, self.burst = settings["space_lost"], settings["burst"]

    cdef int offer_within_token(self, str word, Shortlist* shortlist) except -1:
        cdef Candidate candidate
        seen, _, rest = word.partition("'")
        self.elisions.offer_joined(word, self.space_lost, shortlist)
        for elided, cost in self.elisions_for(seen) if rest and len(seen) <= MAX_ELIDED_LENGTH else ():
            if self.elisions.read(elided, rest, cost - self.space_lost, &candidate):
                offer(self.vocabulary, shortlist, &candidate)
        return 0

    cdef int add_across_tokens(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        """Add the arcs in which the lattice's token `at` is an elided word, and a space stands for its apostrophe."""
        cdef const Token* token = &annotated.tokenized.tokens[lattice.start + at]
        if token.end - token.start <= MAX_ELIDED_LENGTH:
            for elided, cost in self.elisions_for(annotated.tokenized.word(token)):
                self.elisions.add_parted(annotated, lattice, at, elided, cost)
        return 0

    cdef list elisions_for(self, str seen):
        """The elided words that may be read as `seen`, each with the cost of that and of a lost apostrophe."""
        if seen not in self.cache:
            costs = [(word, self.channel.distance(word, seen)) for word in sorted(self.elisions.words)]
            self.cache[seen] = [
                (word, self.space_lost + cost + self.burst * (cost > 0))
                for word, cost in costs if cost <= MAX_ELISION_COST
            ]
        return self.cache[seen]
