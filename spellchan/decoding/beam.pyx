"""Beam search for the path through a lattice that maximises language model minus costs.

Paths that reach a node in the same language-model state have the same future, so only the better goes on. Every
step taken is remembered, and a backward pass then gives each arc its margin: how much worse than the best path
the best one through it is. Arcs with a small margin are the ones worth a closer look.
"""

cimport cython
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport KEEP, MAX_WORDS, Arc, Lattice, Candidate, one_word
from spellchan.lexicon.lexicon cimport Entry
from spellchan.lm.scorer cimport NgramModel, State, same_state


@cython.final
cdef class Beam:
    """The working memory of a search; not to be shared between threads."""

    def __init__(self, NgramModel model, float width, int most):
        """A path is dropped once it trails the best at its node by `width`, or is not among the `most` best."""
        self.model, self.width, self.most = model, width, most

    cdef float search(self, Lattice lattice) except? -1 nogil:
        cdef int node, source, arc, first_arc, end_arc = 0, arc_count = lattice.arcs.size()
        self.hypotheses.clear()
        self.steps.clear()
        self.hypotheses.reserve(2 * arc_count)
        self.steps.reserve(3 * arc_count)
        self.heads.clear()
        self.best.clear()
        self.heads.resize(lattice.size + 1, -1)
        self.best.resize(lattice.size + 1, -INFINITY)
        self.hypotheses.push_back(
            Hypothesis(self.model.begin_state if lattice.opens else self.model.null_state, 0, -INFINITY, -1, -1)
        )
        self.heads[0], self.best[0] = 0, 0
        for node in range(lattice.size):
            first_arc = end_arc
            while end_arc < arc_count and lattice.arcs[end_arc].first == node:
                end_arc += 1
            self.select(node)
            for source in self.alive:
                for arc in range(first_arc, end_arc):
                    self.extend(lattice, source, arc)
        return self.look_back(lattice)

    cdef int select(self, int node) except -1 nogil:
        """Put the hypotheses that go on from `node` into `alive`, best first."""
        cdef int at = self.heads[node], place
        cdef float score
        self.alive.clear()
        while at >= 0:
            score = self.hypotheses[at].score
            if score >= self.best[node] - self.width:
                place = self.alive.size()
                self.alive.push_back(at)
                while place and self.hypotheses[self.alive[place - 1]].score < score:
                    self.alive[place] = self.alive[place - 1]
                    place -= 1
                self.alive[place] = at
            at = self.hypotheses[at].next
        if <int>self.alive.size() > self.most:
            self.alive.resize(self.most)
        return 0

    cdef int extend(self, Lattice lattice, int source, int arc) except -1 nogil:
        cdef const Candidate* candidate = &lattice.arcs[arc].candidate
        cdef int node = lattice.arcs[arc].last, i, matched, target
        cdef float before = self.hypotheses[source].score, gain = -candidate.cost
        cdef float least = self.best[node] - self.width - before
        cdef State states[2]
        states[0] = self.hypotheses[source].state
        for i in range(candidate.count):
            gain += candidate.words[i].share
        for i in range(candidate.count):
            if gain < least:  # a probability can only lower it, so the query is spared
                return 0
            gain += self.model.score(&states[i & 1], candidate.words[i].token, &states[~i & 1], &matched)
            self.queries += 1
        if gain < least:
            return 0
        target = self.heads[node]
        while target >= 0 and not same_state(&self.hypotheses[target].state, &states[candidate.count & 1]):
            target = self.hypotheses[target].next
        if target < 0:
            target = self.hypotheses.size()
            self.hypotheses.push_back(Hypothesis(states[candidate.count & 1], -INFINITY, -INFINITY, self.heads[node], -1))
            self.heads[node] = target
        if before + gain > self.hypotheses[target].score:
            self.hypotheses[target].score, self.hypotheses[target].step = before + gain, self.steps.size()
            self.best[node] = max(self.best[node], before + gain)
        self.steps.push_back(Step(source, target, arc, gain))
        return 0

    cdef float look_back(self, Lattice lattice) except? -1 nogil:
        """Set the lattice's best path and margins, and return the best score. The path is empty if none is possible."""
        cdef Hypothesis* hypotheses = self.hypotheses.data()
        cdef const Step* step
        cdef Arc* arc
        cdef State after
        cdef int at = self.heads[lattice.size], winner = -1, matched
        cdef float total = -INFINITY, ahead
        while at >= 0:
            hypotheses[at].ahead = 0
            if lattice.closes:
                hypotheses[at].ahead = self.model.score(&hypotheses[at].state, self.model.end_id, &after, &matched)
                self.queries += 1
            if hypotheses[at].score + hypotheses[at].ahead > total:
                total, winner = hypotheses[at].score + hypotheses[at].ahead, at
            at = hypotheses[at].next
        for at in range(<int>self.steps.size() - 1, -1, -1):
            step = &self.steps[at]
            ahead = step.score + hypotheses[step.target].ahead
            hypotheses[step.source].ahead = max(hypotheses[step.source].ahead, ahead)
            arc = &lattice.arcs[step.arc]
            arc.margin = max(arc.margin, hypotheses[step.source].score + ahead - total)
        while winner >= 0 and hypotheses[winner].step >= 0:
            step = &self.steps[hypotheses[winner].step]
            lattice.best_path.push_back(step.arc)
            winner = step.source
        return total

    def solve(self, int size, arcs):
        """Search a lattice of (first, last, tokens, cost) arcs, sorted by `first`, as a whole sentence.

        Returns the best score, the indexes of the best path's arcs, and each arc's margin.
        """
        cdef Lattice lattice = Lattice.__new__(Lattice)
        cdef vector[Entry] entries
        cdef Candidate candidate
        entries.reserve(MAX_WORDS * len(arcs))
        lattice.reset(0, size)
        lattice.opens = lattice.closes = True
        for first, last, tokens, cost in arcs:
            candidate = one_word(NULL, KEEP, 0, cost)
            candidate.count = 0
            for token in tokens[:MAX_WORDS]:
                entries.push_back(Entry(token, 0, 0, 0, 0, 0))
                candidate.words[candidate.count] = &entries.back()
                candidate.count += 1
            lattice.add(first, last, &candidate, 0)
        score = self.search(lattice)
        return score, list(lattice.best_path)[::-1], [lattice.arcs[i].margin for i in range(len(arcs))]
