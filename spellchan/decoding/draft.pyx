"""Choose the edits of a text from the judge's verdicts: at once, or after a second pass has revised their odds."""

cimport cython
from libcpp.algorithm cimport fill
from libcpp.vector cimport vector

from spellchan.decoding.judge cimport ScoredArc
from spellchan.decoding.lattice cimport DOUBLED, MERGE, SPLIT, STRAY, Arc, Lattice, AnnotatedText, in_lexicon
from spellchan.text.tokens cimport Token

from spellchan.decoding.screening import without_joint_slurs

cdef enum:
    MOST_OPTIONS = 5
    LIKELY_CAPITAL = 200

cdef float LEAST_OPTION = 0.001


@cython.final
cdef class HeldSentence:
    """The verdicts that are worth keeping, and a lattice with their arcs alone."""

    cdef Lattice lattice
    cdef vector[ScoredArc] scored


@cython.final
cdef class Draft:
    """`candidates` are the edits that are held, each as (site with its one option, real word, log odds, features)."""

    cdef int take(self, Lattice lattice) except -1:
        """The judge has just weighed this sentence."""
        if self.trace is not None:
            self.record(lattice)
        return self.choose(lattice) if self.held is None else self.hold(lattice)

    cdef int hold(self, Lattice lattice) except -1:
        cdef HeldSentence sentence = HeldSentence.__new__(HeldSentence)
        cdef ScoredArc edit
        cdef int at
        sentence.lattice = Lattice.__new__(Lattice)
        sentence.lattice.start, sentence.lattice.size = lattice.start, lattice.size
        for at in range(<int>self.judge.scored.size()):
            edit = self.judge.scored[at]
            if edit.probability >= self.min_confidence:
                site = self.site(lattice, at, [self.option(lattice, at)])
                self.candidates.append((site, edit.real_word, edit.log_odds, edit.features))
                sentence.lattice.arcs.push_back(lattice.arcs[edit.arc])
                edit.arc = sentence.scored.size()
                sentence.scored.push_back(edit)
        if sentence.scored.size():
            self.held.append(sentence)
        return 0

    def settle(self, float min_confidence, log_odds, flags):
        """The findings, given new log odds for each of the candidates, and a note for its option."""
        cdef HeldSentence sentence
        cdef int done = 0, at
        if not len(log_odds) == len(flags) == len(self.candidates):
            raise ValueError("each candidate needs its odds and its note")
        self.min_confidence, self.sites = min_confidence, []
        fill(self.edited.begin(), self.edited.end(), False)
        for sentence in self.held:
            self.judge.scored.assign(sentence.scored.begin(), sentence.scored.end())
            for at in range(<int>sentence.scored.size()):
                self.judge.scored[at].log_odds = log_odds[done + at]
            self.flags = [flags[done + at] for at in range(<int>sentence.scored.size())]
            self.judge.compute_posteriors(sentence.lattice)
            self.choose(sentence.lattice)
            done += sentence.scored.size()
        return self.findings()

    cpdef tuple findings(self):
        cdef const Token* tokens = self.annotated.tokenized.tokens.data()
        cdef list unknown = []
        cdef int at
        for at in range(<int>self.edited.size()):
            if not (self.annotated.infos[at].known or in_lexicon(&self.annotated.infos[at])):
                if not (self.edited[at] or tokens[at].locked):
                    unknown.append((tokens[at].start, tokens[at].end))
        self.sites.sort()
        if len(self.sites) > 1 and self.vocabulary.blocklist:
            return without_joint_slurs(self.vocabulary, self.annotated.tokenized, self.sites), unknown
        return self.sites, unknown

    cdef int choose(self, Lattice lattice) except -1:
        """Take edits from the likeliest down, passing over those that overlap one already taken."""
        cdef ScoredArc* scored = self.judge.scored.data()
        cdef char* edited = &self.edited[lattice.start]
        cdef int count = self.judge.scored.size(), at, best, token
        cdef const Arc* arc
        cdef bint free
        cdef float least = self.min_confidence
        cdef float least_error = min(least * self.judge.weights.error_lead, max(least, 0.5))
        while True:
            best = -1
            for at in range(count):
                if not (scored[at].probability >= least and scored[at].any_error >= least_error):
                    continue
                if best < 0 or scored[at].probability > scored[best].probability:
                    arc, free = &lattice.arcs[scored[at].arc], True
                    for token in range(arc.first, arc.last):
                        free &= not edited[token]
                    best = at if free else best
            if best < 0:
                return 0
            arc = &lattice.arcs[scored[best].arc]
            for token in range(arc.first, arc.last):
                edited[token] = True
            self.sites.append(self.site(lattice, best, self.options(lattice, best)))

    cdef tuple site(self, Lattice lattice, int chosen, list options):
        cdef const ScoredArc* edit = &self.judge.scored[chosen]
        cdef const Arc* arc = &lattice.arcs[edit.arc]
        if arc.candidate.flags & DOUBLED:
            kind = "doubled"
        elif arc.candidate.kind == SPLIT or arc.candidate.kind == MERGE or arc.candidate.kind == STRAY:
            kind = "split" if arc.candidate.kind == SPLIT else "merge" if arc.candidate.kind == MERGE else "stray"
        else:
            kind = "real-word" if edit.real_word else "non-word"
        return (
            start_of(self.annotated, lattice, arc), end_of(self.annotated, lattice, arc), kind,
            self.annotated.tokenized.tokens[lattice.start + arc.first].initial, edit.old_language_model, options,
        )

    cdef list options(self, Lattice lattice, int chosen):
        cdef const ScoredArc* scored = self.judge.scored.data()
        cdef const Arc* arc = &lattice.arcs[scored[chosen].arc]
        cdef const Arc* other
        cdef int at
        cdef list rivals = [], options = [self.option(lattice, chosen)]
        for at in range(<int>self.judge.scored.size()):
            other = &lattice.arcs[scored[at].arc]
            if at != chosen and scored[at].probability >= LEAST_OPTION:
                if start_of(self.annotated, lattice, other) == start_of(self.annotated, lattice, arc):
                    if end_of(self.annotated, lattice, other) == end_of(self.annotated, lattice, arc):
                        rivals.append((-scored[at].probability, at))
        rivals.sort()
        for _, at in rivals[: MOST_OPTIONS - 1]:
            options.append(self.option(lattice, at))
        return options

    cdef tuple option(self, Lattice lattice, int at):
        cdef const ScoredArc* edit = &self.judge.scored[at]
        cdef const Arc* arc = &lattice.arcs[edit.arc]
        return (
            self.vocabulary.candidate_text(&arc.candidate, self.annotated), edit.probability, arc.candidate.channel,
            edit.language_model, arc.candidate.count > 0 and arc.candidate.words[0].capital >= LIKELY_CAPITAL,
            None if self.flags is None else self.flags[at],
        )

    cdef int record(self, Lattice lattice) except -1:
        cdef ScoredArc edit
        cdef const Arc* arc
        for edit in self.judge.scored:
            arc = &lattice.arcs[edit.arc]
            self.trace.append((
                start_of(self.annotated, lattice, arc), end_of(self.annotated, lattice, arc),
                self.vocabulary.candidate_text(&arc.candidate, self.annotated), edit.real_word, edit.features,
            ))
        return 0


cdef inline int start_of(AnnotatedText annotated, Lattice lattice, const Arc* arc) noexcept:
    return annotated.tokenized.tokens[lattice.start + arc.first].start - arc.candidate.head


cdef inline int end_of(AnnotatedText annotated, Lattice lattice, const Arc* arc) noexcept:
    return annotated.tokenized.tokens[lattice.start + arc.last - 1].end + arc.candidate.tail
