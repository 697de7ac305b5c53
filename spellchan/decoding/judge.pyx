"""The probability that each edit is right.

The beam's best path supplies the context. Every arc that came near that path is then held against the tokens as
they are written: a weighted sum of features gives its log odds, with one set of weights for unknown words and one
for real words. Edits that overlap exclude each other, and a forward-backward pass over the sentence shares the
probability out among them. The weights are fitted by maximum likelihood, which is what calibrates the result.
"""

from libc.math cimport INFINITY, exp, log1p, pow

from spellchan.decoding.features cimport (
    AFFINITY_NEW, AFFINITY_OLD, FEATURE_COUNT, FIT_NEW, FIT_OLD, MATCHED_NEW, MATCHED_OLD, POOR_FIT, SET_PHRASE,
    edit_features,
)
from spellchan.decoding.lattice cimport KEEP, Arc, Lattice, AnnotatedText, Candidate
from spellchan.lm.context cimport MAX_DIMENSIONS, ContextModel
from spellchan.lm.scorer cimport NgramModel, State

from spellchan.decoding.features import FEATURES

cdef float STOCK_PHRASE_FIT = 2.5
cdef float GOOD_FIT = 1
cdef double GOOD_ODDS = 4
cdef int MOST_RIVALS = 12


cdef class Weights:
    def __init__(
        self, non_word, real_word, float least_margin, float least_odds, float sure_odds=INFINITY,
        float certainty=1, float error_lead=1, names=FEATURES,
    ):
        """Arcs below `least_margin` or `least_odds` are dropped; a lead of `sure_odds` needs no context model.

        An edit needs some error in its tokens to be `error_lead` times as likely as the least confidence asked for:
        a doubtful choice between two corrections does less harm than a doubtful change of a right word.
        """
        for group, weights in enumerate((non_word, real_word)):
            for index, name in enumerate(names):
                self.values[group][index] = weights.get(name, 0)
            self.behind[group] = weights.get("behind", 0)
        self.certainty, self.error_lead = certainty, error_lead
        self.least_margin, self.least_odds, self.sure_odds = least_margin, least_odds, sure_odds

    cdef Judge new_judge(self, NgramModel word_model, ContextModel context_model):
        return Judge(word_model, context_model, self)


cdef class Judge:
    """Holds working memory; not to be shared between threads."""

    def __init__(self, NgramModel word_model, ContextModel context_model, Weights weights):
        self.word_model, self.context_model, self.weights = word_model, context_model, weights

    cdef int score_arcs(self, AnnotatedText annotated, Lattice lattice) except -1:
        cdef int start = 0, end, judged, count = lattice.arcs.size()
        cdef const Arc* arcs = lattice.arcs.data()
        self.scored.clear()
        self.path.clear()
        while start < count:
            end, judged = start + 1, self.scored.size()
            while end < count and same_tokens(&arcs[end], &arcs[start]):
                end += 1
            self.score_rivals(annotated, lattice, start, end)
            if <int>self.scored.size() > judged and self.context_model is not None and self.needs_context_model(judged):
                self.add_context_features(lattice, judged)
            start = end
        if self.scored.size():
            self.penalise_runners_up(lattice)
            self.compute_posteriors(lattice)
        return 0

    cdef int score_rivals(self, AnnotatedText annotated, Lattice lattice, int start, int end) except -1:
        """Judge some arcs that all span the same tokens, by every feature but the context model's."""
        cdef ScoredArc edit
        cdef float* features = edit.features
        cdef const Arc* arc
        cdef WindowScore old, new
        cdef int index, i
        cdef bint has_old = False
        for index in range(start, end):
            arc = &lattice.arcs[index]
            if arc.candidate.kind == KEEP or arc.margin < self.weights.least_margin:
                continue
            if self.path.empty():
                self.expand_best_path(lattice)
            if not has_old:
                old, has_old = self.score_window(lattice, arc.first, arc.last, NULL), True
            new = self.score_window(lattice, arc.first, arc.last, &arc.candidate)
            edit.arc, edit.real_word = index, self.extract_features(annotated, lattice, arc, features)
            edit.language_model, edit.old_language_model, edit.log_odds = new.score, old.score, 0
            features[<int>FIT_NEW], features[<int>MATCHED_NEW] = new.fit, new.matched
            features[<int>FIT_OLD], features[<int>MATCHED_OLD] = old.fit, old.matched
            features[<int>SET_PHRASE] = max(new.fit - STOCK_PHRASE_FIT, 0)
            for i in range(<int>FEATURE_COUNT):
                edit.log_odds += self.weights.values[edit.real_word][i] * features[i]
            if edit.log_odds >= self.weights.least_odds:
                self.scored.push_back(edit)
        return 0

    cdef bint extract_features(self, AnnotatedText annotated, Lattice lattice, const Arc* arc, float* features) except -1:
        return edit_features(annotated, lattice, arc, features)

    cdef bint needs_context_model(self, int judged) noexcept:
        """The context model is the dearest step, and is spared a misspelling with one clear correction."""
        cdef float best = -INFINITY, second = 0
        cdef size_t at
        for at in range(judged, self.scored.size()):
            second = max(second, min(best, self.scored[at].log_odds))
            best = max(best, self.scored[at].log_odds)
        return self.scored[judged].real_word or best - second < self.weights.sure_odds

    cdef int add_context_features(self, Lattice lattice, int judged) except -1:
        cdef float context[<int>MAX_DIMENSIONS]
        cdef const Arc* arc = &lattice.arcs[self.scored[judged].arc]
        cdef ScoredArc* edit
        cdef float old = 0, new
        cdef size_t at
        cdef int i
        self.context_model.encode(
            self.rows.data(), self.rows.size(),
            self.places[self.node_before(arc.first)], self.places[self.node_after(arc.last)], context,
        )
        for i in range(arc.first, arc.last):
            old += self.context_model.affinity(context, kept(lattice, i).vector) / (arc.last - arc.first)
        for at in range(judged, self.scored.size()):
            edit, new = &self.scored[at], 0
            arc = &lattice.arcs[edit.arc]
            for i in range(arc.candidate.count):
                new += self.context_model.affinity(context, arc.candidate.words[i].vector) / arc.candidate.count
            edit.features[<int>AFFINITY_NEW], edit.features[<int>AFFINITY_OLD] = new, old
            edit.features[<int>POOR_FIT] = max(GOOD_FIT - edit.features[<int>FIT_NEW] - new, 0)
            for i in (<int>AFFINITY_NEW, <int>AFFINITY_OLD, <int>POOR_FIT):
                edit.log_odds += self.weights.values[edit.real_word][i] * edit.features[i]
        return 0

    cdef void penalise_runners_up(self, Lattice lattice) noexcept:
        """The evidence says more about which word was meant than about whether there is an error at all, so an
        edit that trails a rival for the same tokens is set further back.
        """
        cdef ScoredArc* scored = self.scored.data()
        cdef int start = 0, end, at, count = self.scored.size()
        cdef const Arc* arcs = lattice.arcs.data()
        cdef float best
        while start < count:
            end, best = start + 1, scored[start].log_odds
            while end < count and same_tokens(&arcs[scored[end].arc], &arcs[scored[start].arc]):
                best, end = max(best, scored[end].log_odds), end + 1
            for at in range(start, end):
                scored[at].log_odds -= self.weights.behind[scored[at].real_word] * (best - scored[at].log_odds)
            start = end

    cdef int expand_best_path(self, Lattice lattice) except -1:
        """Spell out the best path's words. `places` says where each node falls in them: -1 if within an arc."""
        cdef const Arc* arc
        cdef int step, i
        self.path.clear()
        self.rows.clear()
        self.path.reserve(lattice.size)
        self.rows.reserve(lattice.size)
        self.places.clear()
        self.places.resize(lattice.size + 1, -1)
        for step in range(<int>lattice.best_path.size() - 1, -1, -1):
            arc = &lattice.arcs[lattice.best_path[step]]
            self.places[arc.first] = self.path.size()
            for i in range(arc.candidate.count):
                self.path.push_back(arc.candidate.words[i])
                self.rows.push_back(arc.candidate.words[i].vector)
        self.places[lattice.size] = self.path.size()
        return 0

    cdef int node_before(self, int node) noexcept:
        while self.places[node] < 0:
            node -= 1
        return node

    cdef int node_after(self, int node) noexcept:
        while self.places[node] < 0:
            node += 1
        return node

    cdef WindowScore score_window(self, Lattice lattice, int first, int last, const Candidate* candidate) except *:
        """Score the best path with `reading` put in for some tokens, or with those as written if it is NULL."""
        cdef NgramModel model = self.word_model
        cdef int left = self.node_before(first), right = self.node_after(last), reach = model.order - 1
        cdef int start = max(self.places[left] - reach, 0), i, matched, history, end
        cdef State state = model.begin_state if start == 0 and lattice.opens else model.null_state
        cdef WindowScore window = WindowScore(0, 0, 0)
        cdef float score
        self.words.assign(self.path.begin() + start, self.path.begin() + self.places[left])
        for i in range(left, first):
            self.words.push_back(kept(lattice, i))
        history = self.words.size()
        for i in range(candidate.count if candidate != NULL else last - first):
            self.words.push_back(candidate.words[i] if candidate != NULL else kept(lattice, first + i))
        end = self.words.size() + reach
        for i in range(last, right):
            self.words.push_back(kept(lattice, i))
        for i in range(self.places[right], min(self.places[right] + reach, <int>self.path.size())):
            self.words.push_back(self.path[i])
        for i in range(min(end, <int>self.words.size())):
            score = model.score(&state, self.words[i].token, &state, &matched) + self.words[i].share
            if i >= history:
                window.score += score
                window.fit += score - self.words[i].prior
                window.matched += matched - 1
        self.queries += min(end, <int>self.words.size())
        if end > <int>self.words.size() and lattice.closes:
            score = model.score(&state, model.end_id, &state, &matched)
            window.score += score
            window.fit += score - model.unigram(model.end_id)
            window.matched += matched - 1
            self.queries += 1
        return window

    cdef int compute_posteriors(self, Lattice lattice) except -1:
        cdef int node, rival, at = 0, count = self.scored.size()
        cdef const Arc* arc
        self.before.clear()
        self.after.clear()
        self.before.resize(lattice.size + 1, -1e30)
        self.after.resize(lattice.size + 1, 0)
        self.before[0] = 0
        for node in range(lattice.size):
            self.before[node + 1] = log_sum(self.before[node + 1], self.before[node])
            while at < count and lattice.arcs[self.scored[at].arc].first == node:
                arc = &lattice.arcs[self.scored[at].arc]
                self.before[arc.last] = log_sum(self.before[arc.last], self.before[node] + self.scored[at].log_odds)
                at += 1
        for node in range(lattice.size - 1, -1, -1):
            self.after[node] = self.after[node + 1]
            while at and lattice.arcs[self.scored[at - 1].arc].first == node:
                at -= 1
                arc = &lattice.arcs[self.scored[at].arc]
                self.after[node] = log_sum(self.after[node], self.after[arc.last] + self.scored[at].log_odds)
                self.scored[at].probability = tempered(
                    exp(self.before[node] + self.scored[at].log_odds + self.after[arc.last] - self.before[lattice.size]),
                    self.weights.certainty,
                )
        for at in range(count):
            self.scored[at].any_error, arc = 0, &lattice.arcs[self.scored[at].arc]
            for rival in range(max(at - MOST_RIVALS, 0), min(at + MOST_RIVALS, count)):
                if same_tokens(&lattice.arcs[self.scored[rival].arc], arc):
                    self.scored[at].any_error += self.scored[rival].probability
        return 0


cdef inline double tempered(double probability, double certainty) noexcept:
    """Beyond good odds, more evidence counts for less: what is then left is what no feature sees, such as a
    misspelling that is quoted on purpose.
    """
    if probability <= GOOD_ODDS / (1 + GOOD_ODDS):
        return probability
    cdef double log_odds = GOOD_ODDS * pow(probability / max(1 - probability, 1e-12) / GOOD_ODDS, certainty)
    return log_odds / (1 + log_odds)


cdef inline bint same_tokens(const Arc* a, const Arc* b) noexcept:
    return a.first == b.first and a.last == b.last


cdef inline Word kept(Lattice lattice, int token) noexcept:
    return lattice.arcs[lattice.keeps[token]].candidate.words[0]


cdef inline double log_sum(double a, double b) noexcept:
    if a < b:
        a, b = b, a
    return a if b < a - 30 else a + log1p(exp(b - a))
