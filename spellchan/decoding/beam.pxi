# Beam search for the path through a lattice that maximises the language model's score minus the costs.
#
# Hypotheses that reach a node in the same language-model state are recombined: only the better one goes on. Every
# transition is recorded, and a backward pass then gives each arc its margin: the score of the best path through it,
# minus that of the best path of all. The judge scores only the arcs whose margin is near 0.

cimport cython
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport KEEP, MAX_WORDS, Arc, Candidate, Lattice, one_word
from spellchan.lexicon.lexicon cimport Entry
from spellchan.lm.scorer cimport NgramModel, State, same_state

cdef struct Hypothesis:
    State state
    float score         # of the best path to here
    float backward      # of the best path from here to the end
    int next            # the next hypothesis at the same node, or -1
    int step            # the last step of the best path to here

cdef struct Step:       # a transition between two hypotheses
    int source, target, arc
    float score


@cython.final
cdef class Beam:
    """The working memory of a search; not to be shared between threads."""

    cdef NgramModel model
    cdef float width
    cdef int max_size
    cdef readonly long long queries
    cdef vector[Hypothesis] hypotheses
    cdef vector[Step] steps
    cdef vector[int] heads      # for each node, its first hypothesis
    cdef vector[float] best     # for each node, its best score
    cdef vector[int] active

    def __init__(self, NgramModel model, float width, int max_size):
        """A hypothesis is pruned if it trails the best at its node by `width`, or is not among the `max_size` best."""
        self.model, self.width, self.max_size = model, width, max_size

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
            self.prune(node)
            for source in self.active:
                for arc in range(first_arc, end_arc):
                    self.extend(lattice, source, arc)
        return self.backward_pass(lattice)

    cdef int prune(self, int node) except -1 nogil:
        """Put the hypotheses at `node` that survive pruning into `active`, best first."""
        cdef int at = self.heads[node], place
        cdef float score
        self.active.clear()
        while at >= 0:
            score = self.hypotheses[at].score
            if score >= self.best[node] - self.width:
                place = self.active.size()
                self.active.push_back(at)
                while place and self.hypotheses[self.active[place - 1]].score < score:
                    self.active[place] = self.active[place - 1]
                    place -= 1
                self.active[place] = at
            at = self.hypotheses[at].next
        if <int>self.active.size() > self.max_size:
            self.active.resize(self.max_size)
        return 0

    cdef int extend(self, Lattice lattice, int source, int arc) except -1 nogil:
        cdef const Candidate* candidate = &lattice.arcs[arc].candidate
        cdef int node = lattice.arcs[arc].last, i, matched, target
        cdef float before = self.hypotheses[source].score, gain = -candidate.cost
        cdef float threshold = self.best[node] - self.width - before
        cdef State states[2]
        states[0] = self.hypotheses[source].state
        for i in range(candidate.count):
            gain += candidate.words[i].share
        for i in range(candidate.count):
            if gain < threshold:  # the language model can only lower it, so it need not be queried
                return 0
            gain += self.model.score(&states[i & 1], candidate.words[i].token, &states[~i & 1], &matched)
            self.queries += 1
        if gain < threshold:
            return 0
        target = self.heads[node]
        while target >= 0 and not same_state(&self.hypotheses[target].state, &states[candidate.count & 1]):
            target = self.hypotheses[target].next
        if target < 0:
            target = self.hypotheses.size()
            self.hypotheses.push_back(
                Hypothesis(states[candidate.count & 1], -INFINITY, -INFINITY, self.heads[node], -1)
            )
            self.heads[node] = target
        if before + gain > self.hypotheses[target].score:
            self.hypotheses[target].score, self.hypotheses[target].step = before + gain, self.steps.size()
            self.best[node] = max(self.best[node], before + gain)
        self.steps.push_back(Step(source, target, arc, gain))
        return 0

    cdef float backward_pass(self, Lattice lattice) except? -1 nogil:
        """Set the lattice's best path and margins, and return the best score. The path is empty if none is possible."""
        cdef Hypothesis* hypotheses = self.hypotheses.data()
        cdef const Step* step
        cdef Arc* arc
        cdef State after
        cdef int at = self.heads[lattice.size], winner = -1, matched
        cdef float total = -INFINITY, backward
        while at >= 0:
            hypotheses[at].backward = 0
            if lattice.closes:
                hypotheses[at].backward = self.model.score(&hypotheses[at].state, self.model.end_id, &after, &matched)
                self.queries += 1
            if hypotheses[at].score + hypotheses[at].backward > total:
                total, winner = hypotheses[at].score + hypotheses[at].backward, at
            at = hypotheses[at].next
        for at in range(<int>self.steps.size() - 1, -1, -1):
            step = &self.steps[at]
            backward = step.score + hypotheses[step.target].backward
            hypotheses[step.source].backward = max(hypotheses[step.source].backward, backward)
            arc = &lattice.arcs[step.arc]
            arc.margin = max(arc.margin, hypotheses[step.source].score + backward - total)
        while winner >= 0 and hypotheses[winner].step >= 0:
            step = &self.steps[hypotheses[winner].step]
            lattice.best_path.push_back(step.arc)
            winner = step.source
        return total

    def solve(self, int size, arcs):
        """Search a lattice of (first, last, tokens, cost) arcs, sorted by `first`, as a whole sentence. For tests.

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
        path = [lattice.best_path[i] for i in range(lattice.best_path.size())]
        return score, path[::-1], [lattice.arcs[i].margin for i in range(len(arcs))]
