# Select a text's edits from the arcs that the judge has scored: at once, or after a second pass has rescored them.

cimport cython
from libcpp.algorithm cimport fill
from libcpp.vector cimport vector

from spellchan.decoding.judge cimport ENDING_GROUP, Judge, ScoredArc
from spellchan.decoding.lattice cimport (
    DOUBLED, FROM_TEXT, HOMOGLYPHS, MERGE, NAME_CAPITAL, SAME_LETTERS, SPLIT, STRAY, AnnotatedText, Arc, Lattice,
    in_lexicon,
)
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport NOTORIOUS
from spellchan.text.tokens cimport TITLE, WORD, Token

from spellchan.decoding.results import DecodedEdit, DecoderOutput, HeldEdit, Replacement, TracedEdit

cdef enum:
    MAX_REPLACEMENTS = 5

cdef enum:  # how a token was edited, if it was
    SPELLING = 1    # it was no word
    GRAMMAR = 2     # it was another word

cdef tuple GROUP_KINDS = ("non-word", "real-word", "ending", "real-word")
cdef int AGREEMENT_REACH = 3  # tokens
cdef float FACT_LOSS = 10  # losing a number or a name is this many times worse than changing another right word
cdef float DOUBTFUL_FACT_LOSS = 4   # for a speck with a capital, and an unknown variant of a name of the collection
cdef float MIN_ALTERNATIVE_PROBABILITY = 0.001

# named(kind, values) is kind(*values) for a named tuple, without the call to its __new__, which is Python code.
cdef object named = tuple.__new__


@cython.final
@cython.internal
cdef class HeldSentence:
    """The scored arcs that wait for the second pass, and a lattice with only those."""

    cdef Lattice lattice
    cdef vector[ScoredArc] scored


@cython.final
cdef class EditSelector:
    """The edits of one text. If a second pass follows, `held` lists those that it may rescore; `select` ends it."""

    cdef AnnotatedText annotated
    cdef Vocabulary vocabulary
    cdef Judge judge
    cdef float min_confidence
    cdef vector[char] edited        # for each token
    cdef list edits, trace
    cdef readonly list held
    cdef list held_sentences        # None if no second pass follows
    cdef list second_pass_scores    # for each scored arc of the current sentence

    cdef int add_sentence(self, Lattice lattice) except -1:
        """Call when the judge has just scored this lattice."""
        if self.trace is not None:
            self.add_to_trace(lattice)
        return self.select_in(lattice) if self.held_sentences is None else self.hold(lattice)

    cdef int hold(self, Lattice lattice) except -1:
        cdef HeldSentence sentence = HeldSentence.__new__(HeldSentence)
        cdef ScoredArc scored
        cdef int at
        sentence.lattice = Lattice.__new__(Lattice)
        sentence.lattice.start, sentence.lattice.size = lattice.start, lattice.size
        for at in range(<int>self.judge.scored.size()):
            scored = self.judge.scored[at]
            if scored.probability >= self.min_confidence:
                edit = self.decoded_edit(lattice, at, [self.replacement(lattice, at)])
                self.held.append(HeldEdit(edit, scored.group, scored.log_odds, self.feature_values(at)))
                sentence.lattice.arcs.push_back(lattice.arcs[scored.arc])
                scored.arc = sentence.scored.size()
                sentence.scored.push_back(scored)
        if sentence.scored.size():
            self.held_sentences.append(sentence)
        return 0

    def select(self, float min_confidence, log_odds, scores):
        """The decoder's output, given new log odds for each held edit, and its `SecondPassScores` or None."""
        cdef HeldSentence sentence
        cdef int done = 0, at
        if not len(log_odds) == len(scores) == len(self.held):
            raise ValueError("each held edit needs its log odds and its scores")
        self.min_confidence, self.edits = min_confidence, []
        fill(self.edited.begin(), self.edited.end(), False)
        for sentence in self.held_sentences:
            self.judge.scored.assign(sentence.scored.begin(), sentence.scored.end())
            for at in range(<int>sentence.scored.size()):
                self.judge.scored[at].log_odds = log_odds[done + at]
            self.second_pass_scores = [scores[done + at] for at in range(<int>sentence.scored.size())]
            self.judge.compute_posteriors(sentence.lattice)
            self.select_in(sentence.lattice)
            done += sentence.scored.size()
        return self.output()

    cdef object output(self):
        cdef const Token* tokens = self.annotated.tokenized.tokens.data()
        cdef list edits = self.edits, unknown = []
        cdef int at
        for at in range(<int>self.edited.size()):
            if not (self.annotated.infos[at].known or in_lexicon(&self.annotated.infos[at])):
                if not (self.edited[at] or tokens[at].locked):
                    unknown.append((tokens[at].start, tokens[at].end))
        edits.sort()
        if len(edits) > 1 and self.vocabulary.blocklist:
            edits = without_blocked_combinations(self.vocabulary, self.annotated.tokenized, edits)
        return named(DecoderOutput, (edits, unknown))

    cdef int select_in(self, Lattice lattice) except -1:
        """Take edits greedily, likeliest first, and skip those that overlap one already taken."""
        cdef ScoredArc* scored = self.judge.scored.data()
        cdef char* edited = &self.edited[lattice.start]
        cdef int count = self.judge.scored.size(), at, best, token, room
        cdef const Arc* arc
        cdef bint free
        cdef float threshold = self.min_confidence
        cdef float error_threshold = min(threshold * self.judge.weights.error_factor, max(threshold, 0.5))
        cdef float loss
        while True:
            best = -1
            for at in range(count):
                if not (scored[at].probability >= threshold and scored[at].any_error >= error_threshold):
                    continue
                arc = &lattice.arcs[scored[at].arc]
                loss = loss_of(self.annotated, lattice, arc)
                if scored[at].any_error < loss * error_threshold / (1 + (loss - 1) * error_threshold):
                    continue
                if best < 0 or scored[at].probability > scored[best].probability:
                    # Two words that disagree could each take the other's ending, so an ending needs room.
                    room, free = AGREEMENT_REACH * (scored[at].group == ENDING_GROUP), True
                    if not room and arc.candidate.flags & NOTORIOUS and not self.annotated.accents_lost:
                        room = 1  # likewise "à mangé" becomes "a mangé" or "à manger", and never both
                    for token in range(max(arc.first - room, 0), min(arc.last + room, lattice.size)):
                        free &= not edited[token] or edited[token] == SPELLING and not arc.first <= token < arc.last
                    best = at if free else best
            if best < 0:
                return 0
            arc = &lattice.arcs[scored[best].arc]
            for token in range(arc.first, arc.last):
                edited[token] = GRAMMAR if scored[best].group else SPELLING
            self.edits.append(self.decoded_edit(lattice, best, self.replacements(lattice, best)))

    cdef object decoded_edit(self, Lattice lattice, int chosen, list replacements):
        cdef const ScoredArc* scored = &self.judge.scored[chosen]
        cdef const Arc* arc = &lattice.arcs[scored.arc]
        if arc.candidate.flags & DOUBLED:
            kind = "doubled"
        elif arc.candidate.kind == SPLIT or arc.candidate.kind == MERGE or arc.candidate.kind == STRAY:
            kind = "split" if arc.candidate.kind == SPLIT else "merge" if arc.candidate.kind == MERGE else "stray"
        else:
            kind = GROUP_KINDS[scored.group]
        cdef int start = start_of(self.annotated, lattice, arc), end = end_of(self.annotated, lattice, arc)
        cdef bint initial = self.annotated.tokenized.tokens[lattice.start + arc.first].initial
        return named(DecodedEdit, (start, end, kind, initial, scored.old_lm_score, replacements))

    cdef list replacements(self, Lattice lattice, int chosen):
        """The chosen one, and then the likeliest others for the same characters."""
        cdef const ScoredArc* scored = self.judge.scored.data()
        cdef const Arc* arc = &lattice.arcs[scored[chosen].arc]
        cdef const Arc* other
        cdef int at
        cdef list alternatives = [], replacements = [self.replacement(lattice, chosen)]
        for at in range(<int>self.judge.scored.size()):
            other = &lattice.arcs[scored[at].arc]
            if at != chosen and scored[at].probability >= MIN_ALTERNATIVE_PROBABILITY:
                if start_of(self.annotated, lattice, other) == start_of(self.annotated, lattice, arc):
                    if end_of(self.annotated, lattice, other) == end_of(self.annotated, lattice, arc):
                        alternatives.append((-scored[at].probability, at))
        alternatives.sort()
        for _, at in alternatives[: MAX_REPLACEMENTS - 1]:
            replacements.append(self.replacement(lattice, at))
        return replacements

    cdef object replacement(self, Lattice lattice, int at):
        cdef const ScoredArc* scored = &self.judge.scored[at]
        cdef const Arc* arc = &lattice.arcs[scored.arc]
        cdef bint is_name = arc.candidate.count > 0 and arc.candidate.words[0].capital >= NAME_CAPITAL
        text = self.vocabulary.candidate_text(&arc.candidate, self.annotated)
        rescored = None if self.second_pass_scores is None else self.second_pass_scores[at]
        return named(Replacement, (text, scored.probability, arc.candidate.channel, scored.lm_score, is_name, rescored))

    cdef list feature_values(self, int at):
        cdef const float* values = <const float*>&self.judge.scored[at].features
        return [values[feature] for feature in range(self.judge.weights.feature_count)]

    cdef int add_to_trace(self, Lattice lattice) except -1:
        cdef const Arc* arc
        cdef int at
        for at in range(<int>self.judge.scored.size()):
            arc = &lattice.arcs[self.judge.scored[at].arc]
            start, end = start_of(self.annotated, lattice, arc), end_of(self.annotated, lattice, arc)
            text = self.vocabulary.candidate_text(&arc.candidate, self.annotated)
            self.trace.append(TracedEdit(start, end, text, self.judge.scored[at].group, self.feature_values(at)))
        return 0


cdef float loss_of(AnnotatedText annotated, Lattice lattice, const Arc* arc) noexcept:
    """What the edit costs if nothing was wrong. A name stays the same if only spaces change, or look-alike letters."""
    cdef int at
    cdef bint is_variant
    for at in range(lattice.start + arc.first, lattice.start + arc.last):
        if annotated.infos[at].is_fact:
            if annotated.tokenized.tokens[at].kind != WORD:
                return FACT_LOSS
            if not arc.candidate.flags & (SAME_LETTERS | HOMOGLYPHS):
                is_variant = arc.candidate.flags & FROM_TEXT and not annotated.infos[at].known
                return DOUBTFUL_FACT_LOSS if is_variant else FACT_LOSS
    if arc.candidate.kind == STRAY and may_be_symbol(annotated, lattice.start + arc.first):
        return DOUBTFUL_FACT_LOSS
    return 1


cdef inline bint may_be_symbol(AnnotatedText annotated, int at) noexcept:
    """Such as Sn, or the misread numeral of Pius Il."""
    cdef const Token* token = &annotated.tokenized.tokens[at]
    return token.shape == TITLE and token.end - token.start > 1


cdef inline int start_of(AnnotatedText annotated, Lattice lattice, const Arc* arc) noexcept:
    return annotated.tokenized.tokens[lattice.start + arc.first].start - arc.candidate.head


cdef inline int end_of(AnnotatedText annotated, Lattice lattice, const Arc* arc) noexcept:
    return annotated.tokenized.tokens[lattice.start + arc.last - 1].end + arc.candidate.tail
