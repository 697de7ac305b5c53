"""Candidates for words that are spelled right but may be the wrong word.

Every word has neighbours, and nearly every word is right, so this is where the time would go. The sentence is first
scored as written. A word that fits its place well is left alone at no further cost. Otherwise each neighbour has to
pass with the words before it, and then with the word after it, to enter the lattice.
"""

cimport cython
from libcpp.vector cimport vector

from spellchan.channel.costs cimport Channel, Observed
from spellchan.decoding.lattice cimport FIRST_LETTER, REAL_WORD, Lattice, AnnotatedText, Candidate, TokenInfo, one_word
from spellchan.lexicon.lexicon cimport (
    APOSTROPHE, CONFUSED, INFLECTION, NOTORIOUS, SAME_SOUND, Entry, Lexicon, Neighbour,
)
from spellchan.lm.scorer cimport NgramModel, State
from spellchan.text.chars cimport Char, prefetch

cdef float WELL_COUNTED = -4  # less slack from this frequency up, where the n-grams can be trusted
cdef float BESIDE_UNKNOWN = 0.7  # more slack, where the context itself may be about to change


@cython.final
cdef class RealWords:
    def __init__(self, Lexicon lexicon, NgramModel model, Channel channel, costs, bint stored_costs, further=None):
        """`stored_costs` says that `channel` is the one the lexicon's neighbours were priced with.

        `further(word)` gives more neighbours, as (word, cost), for a lattice that a second pass will read.
        """
        cdef int relation
        self.lexicon, self.model, self.channel = lexicon, model, channel
        self.costs, self.stored_costs = costs, stored_costs
        self.find_further, self.further = further, {}
        for relation in range(32):
            self.relation_costs[relation] = (
                self.costs.real_word
                + self.costs.same_sound * (relation & SAME_SOUND != 0)
                + self.costs.apostrophe * (relation & APOSTROPHE != 0)
                + self.costs.inflection * (relation & INFLECTION != 0)
                + self.costs.confused * (relation & CONFUSED != 0)
                + self.costs.notorious * (relation & NOTORIOUS != 0)
            )

    cdef void score_written(self, AnnotatedText annotated, Lattice lattice, Written* written) noexcept:
        """Fill `written` for each token, and once more for the end of the sentence."""
        cdef const TokenInfo* infos = &annotated.infos[lattice.start]
        cdef Written* end = &written[lattice.size]
        cdef State unused
        cdef unsigned int start, index
        cdef int at
        for at in range(lattice.size):
            self.model.prefetch_unigram(infos[at].entry.token)
            if infos[at].word >= 0:
                prefetch(&self.lexicon.neighbours[self.lexicon.neighbour_starts[infos[at].word]])
        for at in range(lattice.size):
            if infos[at].word >= 0:
                start = self.lexicon.neighbour_starts[infos[at].word]
                for index in range(start, min(start + 3, self.lexicon.neighbour_starts[infos[at].word + 1])):
                    prefetch(&self.lexicon.entries[self.lexicon.neighbours[index].word])
            self.model.prefetch_bigram(
                infos[at].entry.token, infos[at - 1].entry.token if at else self.model.begin_id
            )
        written[0].before = self.model.begin_state if lattice.opens else self.model.null_state
        for at in range(lattice.size):
            written[at].score = self.model.score(
                &written[at].before, infos[at].entry.token, &written[at + 1].before, NULL
            )
            written[at].score += infos[at].entry.share
            written[at].fit = written[at].score - infos[at].entry.prior
        end.score = self.model.score(&end.before, self.model.end_id, &unused, NULL) if lattice.closes else 0
        end.fit = end.score - self.model.unigram(self.model.end_id) if lattice.closes else 0
        lattice.queries += lattice.size + lattice.closes

    cdef int add_neighbours(self, AnnotatedText annotated, Lattice lattice, int at, const Written* written) except -1:
        cdef int word = annotated.infos[lattice.start + at].word
        cdef unsigned int start = self.lexicon.neighbour_starts[word], end = self.lexicon.neighbour_starts[word + 1]
        cdef bytes more
        self.screen(annotated, lattice, at, written, &self.lexicon.neighbours[start], end - start, self.stored_costs)
        if self.find_further is not None:
            more = self.further_neighbours(word)
            self.screen(annotated, lattice, at, written, <Neighbour*><char*>more, len(more) // sizeof(Neighbour), False)
        return 0

    cdef bytes further_neighbours(self, int word):
        cdef vector[Neighbour] found
        if word not in self.further:
            for other, cost in self.find_further(word):
                found.push_back(Neighbour(other, 0, round(1000 * cost)))
            self.further[word] = (<char*>found.data())[: found.size() * sizeof(Neighbour)] if found.size() else b""
        return self.further[word]

    cdef int screen(
        self, AnnotatedText annotated, Lattice lattice, int at, const Written* written,
        const Neighbour* neighbours, int count, bint in_order,
    ) except -1:
        cdef Lexicon lexicon = self.lexicon
        cdef const TokenInfo* info = &annotated.infos[lattice.start + at]
        cdef const Char* spelling = lexicon.words.spelling(info.word)
        cdef const Written* here = &written[at]
        cdef const Written* next = here + 1
        cdef bint is_last = at + 1 == lattice.size
        cdef const Neighbour* neighbour
        cdef const Entry* entry
        cdef Observed observed
        cdef Candidate candidate
        cdef State state
        cdef int index
        cdef float channel, cost, gain, slack = self.costs.slack
        slack += BESIDE_UNKNOWN * (at and not (info - 1).known or not is_last and not (info + 1).known)
        slack -= self.costs.common * max(info.entry.prior - WELL_COUNTED, 0)
        if not self.stored_costs:
            self.channel.observe(spelling, spelling, lexicon.words.length(info.word), &observed)
        for index in range(count):
            neighbour = &neighbours[index]
            entry, channel = &lexicon.entries[neighbour.word], neighbour.cost / 1000.0
            if not self.stored_costs and not neighbour.relation:
                channel = self.channel.cost(
                    &observed, lexicon.words.spelling(neighbour.word), lexicon.words.length(neighbour.word), 99
                )
            cost = self.costs.real_word_channel * channel + self.relation_costs[neighbour.relation & 31]
            if entry.prior - info.entry.prior - cost + self.costs.hope - here.fit - next.fit + slack < 0:
                if in_order:  # the rest are worse
                    return 0
                continue
            gain = self.model.score(&here.before, entry.token, &state, NULL) + entry.share - here.score - cost
            lattice.queries += 1
            if gain + self.costs.hope_after - next.fit + slack < 0:
                continue
            if not is_last:
                gain += (
                    self.model.score(&state, (info + 1).entry.token, &state, NULL)
                    + (info + 1).entry.share - next.score
                )
            elif lattice.closes:
                gain += self.model.score(&state, self.model.end_id, &state, NULL) - next.score
            lattice.queries += 1
            if gain + slack >= 0:
                candidate = one_word(entry, REAL_WORD, channel, cost)
                candidate.edits = 1
                candidate.flags = (
                    neighbour.relation | FIRST_LETTER * (lexicon.words.spelling(neighbour.word)[0] != spelling[0])
                )
                lattice.add(at, at + 1, &candidate, 0)
        return 0
