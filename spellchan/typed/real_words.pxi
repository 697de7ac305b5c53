# Candidates for real-word errors: words that are spelled right, but may be the wrong word.
#
# Every word has neighbours, and nearly every word is right, so most of the time could go here. The sentence is first
# scored as written, and a word that fits its context well is left alone at no further cost. Otherwise each neighbour
# is pruned in stages: by its frequency, then given the words before it, and then with the word after it.

cimport cython
from libcpp.vector cimport vector

from spellchan.channel.costs cimport Channel, Observed
from spellchan.decoding.lattice cimport (
    FIRST_LETTER, REAL_WORD, AnnotatedText, Candidate, Lattice, TokenInfo, one_word,
)
from spellchan.lexicon.lexicon cimport (
    APOSTROPHE, CONFUSED, INFLECTION, NOTORIOUS, SAME_SOUND, Entry, Lexicon, Neighbour,
)
from spellchan.lm.scorer cimport NgramModel, State
from spellchan.text.chars cimport Char, prefetch
from spellchan.text.tokens cimport NUMBER

cdef float RELIABLE_PRIOR = -4  # above this log10 frequency the n-grams are reliable, so pruning is tighter
cdef float BESIDE_UNKNOWN = 0.7  # pruning is looser beside an unknown word, as the context itself may change

cdef struct TokenScore:     # the language model's view of a token as written
    State before
    float score
    float fit               # the score, minus the word's log10 frequency


@cython.final
cdef class RealWords:
    cdef Lexicon lexicon
    cdef NgramModel model
    cdef Channel channel
    cdef float channel_weight
    cdef float relation_costs[32]   # by the Relation bits of a neighbour
    cdef float max_context_gain     # heuristic: the most that the context on both sides adds to a neighbour's score
    cdef float max_right_gain       # the same for the context on the right alone
    cdef float tolerance            # how far a neighbour may score below the word as written
    cdef float confused_tolerance   # how much further, if it is in a confusion set
    cdef float ending_tolerance     # or if it is another inflection
    cdef float frequent_tightening  # by how much that falls for each unit of log10 frequency above RELIABLE_PRIOR
    cdef bint stored_costs
    cdef bint with_endings          # they follow a word's other neighbours, out of order
    cdef object find_extra
    cdef dict extra                 # by word, its extra neighbours as bytes

    def __init__(
        self, Lexicon lexicon, NgramModel model, Channel channel, costs, bint stored_costs, find_extra,
        bint with_endings=False,
    ):
        """`stored_costs` says that `channel` is the one that gave the costs of the lexicon's neighbours.

        `find_extra(word)`, unless it is None, gives more neighbours, as (word, cost), for a second pass.
        `with_endings` offers a word's inflections too, at the cost `ending`.
        """
        cdef float real_word = costs["real_word"], same_sound = costs["same_sound"], apostrophe = costs["apostrophe"]
        cdef float inflection = costs["ending" if with_endings else "inflection"]
        cdef float confused = costs["confused"], notorious = costs["notorious"]
        cdef int relation
        self.lexicon, self.model, self.channel, self.stored_costs = lexicon, model, channel, stored_costs
        self.channel_weight = costs["real_word_channel"]
        self.max_context_gain, self.max_right_gain = costs["hope"], costs["hope_after"]
        self.tolerance, self.frequent_tightening = costs["slack"], costs["common"]
        self.confused_tolerance, self.ending_tolerance = costs.get("confused_slack", 0), costs.get("ending_slack", 0)
        self.find_extra, self.extra, self.with_endings = find_extra, {}, with_endings
        for relation in range(32):
            self.relation_costs[relation] = (
                real_word
                + same_sound * (relation & SAME_SOUND != 0)
                + apostrophe * (relation & APOSTROPHE != 0)
                + inflection * (relation & INFLECTION != 0)
                + confused * (relation & CONFUSED != 0)
                + notorious * (relation & NOTORIOUS != 0)
            )

    cdef inline float cost_of(self, float channel, int relation) noexcept:
        return self.channel_weight * channel + self.relation_costs[relation & 31]

    cdef void score_written(self, AnnotatedText annotated, Lattice lattice, TokenScore* written) noexcept:
        """Fill `written` for each token, and once more for the end of the sentence."""
        cdef const TokenInfo* infos = &annotated.infos[lattice.start]
        cdef TokenScore* end = &written[lattice.size]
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

    cdef int add_neighbours(
        self, AnnotatedText annotated, Lattice lattice, int at, const TokenScore* written
    ) except -1:
        cdef int word = annotated.infos[lattice.start + at].word
        cdef unsigned int start = self.lexicon.neighbour_starts[word], end = self.lexicon.neighbour_starts[word + 1]
        cdef bytes more
        cdef const Neighbour* neighbours = &self.lexicon.neighbours[start]
        cdef bint in_order = self.stored_costs and not self.with_endings
        self.add_promising(annotated, lattice, at, written, neighbours, end - start, in_order)
        if self.find_extra is not None:
            more = self.extra_neighbours(word)
            neighbours = <Neighbour*><char*>more
            self.add_promising(annotated, lattice, at, written, neighbours, len(more) // sizeof(Neighbour), False)
        return 0

    cdef bytes extra_neighbours(self, int word):
        cdef vector[Neighbour] found
        if word not in self.extra:
            for other, cost in self.find_extra(word):
                found.push_back(Neighbour(other, 0, round(1000 * cost)))
            self.extra[word] = (<char*>found.data())[: found.size() * sizeof(Neighbour)] if found.size() else b""
        return self.extra[word]

    cdef int add_promising(
        self, AnnotatedText annotated, Lattice lattice, int at, const TokenScore* written,
        const Neighbour* neighbours, int count, bint in_order,
    ) except -1:
        """Add the neighbours that survive pruning. If `in_order`, they are sorted by frequency minus cost."""
        cdef Lexicon lexicon = self.lexicon
        cdef const TokenInfo* info = &annotated.infos[lattice.start + at]
        cdef const Char* spelling = lexicon.words.spelling(info.word)
        cdef const TokenScore* here = &written[at]
        cdef const TokenScore* next = here + 1
        cdef bint is_last = at + 1 == lattice.size
        # All numbers are one token to the language models, so they would make "1 second" plural.
        cdef bint follows_number = (
            self.with_endings and at and annotated.tokenized.tokens[lattice.start + at - 1].kind == NUMBER
        )
        cdef const Neighbour* neighbour
        cdef const Entry* entry
        cdef Observed observed
        cdef Candidate candidate
        cdef State state
        cdef int index
        cdef float channel, cost, gain, tolerance, usual = self.tolerance
        usual += BESIDE_UNKNOWN * (at > 0 and not (info - 1).known or not is_last and not (info + 1).known)
        usual -= self.frequent_tightening * max(info.entry.prior - RELIABLE_PRIOR, 0)
        if not self.stored_costs:
            self.channel.observe(spelling, spelling, lexicon.words.length(info.word), &observed)
        for index in range(count):
            neighbour = &neighbours[index]
            if follows_number and neighbour.relation & INFLECTION:
                continue
            entry, channel = &lexicon.entries[neighbour.word], neighbour.cost / 1000.0
            if not self.stored_costs and not neighbour.relation:
                channel = self.channel.cost(
                    &observed, lexicon.words.spelling(neighbour.word), lexicon.words.length(neighbour.word), 99
                )
            cost = self.cost_of(channel, neighbour.relation)
            tolerance = usual + self.confused_tolerance * (neighbour.relation & CONFUSED != 0)
            tolerance += self.ending_tolerance * (neighbour.relation & INFLECTION != 0)
            gain = entry.prior - info.entry.prior - cost + self.max_context_gain - here.fit - next.fit
            if gain + tolerance < 0:
                if in_order and gain + usual + self.confused_tolerance < 0:  # the rest are worse
                    return 0
                continue
            gain = self.model.score(&here.before, entry.token, &state, NULL) + entry.share - here.score - cost
            lattice.queries += 1
            if gain + self.max_right_gain - next.fit + tolerance < 0:
                continue
            if not is_last:
                gain += (
                    self.model.score(&state, (info + 1).entry.token, &state, NULL)
                    + (info + 1).entry.share - next.score
                )
            elif lattice.closes:
                gain += self.model.score(&state, self.model.end_id, &state, NULL) - next.score
            lattice.queries += 1
            if gain + tolerance >= 0:
                candidate = one_word(entry, REAL_WORD, channel, cost)
                candidate.edits = 1
                candidate.flags = (
                    neighbour.relation | FIRST_LETTER * (lexicon.words.spelling(neighbour.word)[0] != spelling[0])
                )
                lattice.add(at, at + 1, &candidate, 0)
        return 0
