"""The probability that each edit is right, by a log-linear model.

The beam's best path supplies the context. Every arc that came near that path is compared with the tokens as written:
a weighted sum of features gives its log odds, with one set of weights for non-words and one for real words. Edits that
overlap exclude each other, so a forward-backward pass over the sentence turns the odds into posterior probabilities.
The weights are fitted by maximum likelihood, which calibrates the result.

An arc's margin is the score of the best path through it, minus that of the best path of all.
"""

from libc.math cimport INFINITY, exp, log1p, pow

from spellchan.decoding.features cimport EditFeatures, FeatureVector
from spellchan.decoding.lattice cimport KEEP, AnnotatedText, Arc, Candidate, Lattice
from spellchan.lexicon.lexicon cimport Entry
from spellchan.lm.context cimport MAX_DIMENSIONS, ContextModel
from spellchan.lm.scorer cimport NgramModel, State

include "feature_extraction.pxi"

cdef EditFeatures NO_FEATURES
FEATURES = tuple(NO_FEATURES)  # their names in order, as Cython converts a struct to a dict of its fields

cdef float SET_PHRASE_FIT = 2.5  # where the feature set_phrase starts
cdef float GOOD_FIT = 1  # where the feature poor_fit starts
cdef double GOOD_ODDS = 4  # odds above this are recalibrated
cdef int MAX_RIVALS = 12  # arcs on each side that are searched for other edits of the same tokens


cdef class Weights:
    def __init__(
        self, non_word, real_word, float least_margin, float least_odds, float sure_odds=INFINITY,
        float certainty=1, float error_lead=1, names=FEATURES,
    ):
        """The arguments are the keys of a model's `judge` settings, and `names` are those of the features, in order.

        An arc is dropped if its margin is below `least_margin` or its log odds are below `least_odds`. A candidate
        whose log odds lead by `sure_odds` needs no context model. Odds beyond GOOD_ODDS are raised to the power
        `certainty`. An edit is made only if some error in its tokens is `error_lead` times as likely as the confidence
        threshold: a wrong choice between two corrections does less harm than a change to a right word.
        """
        cdef float* values
        if len(names) * sizeof(float) > sizeof(FeatureVector):
            raise ValueError("there are more features than a FeatureVector holds")
        self.feature_count = len(names)
        for group, weights in enumerate((non_word, real_word)):
            values = <float*>&self.values[group]
            for index, name in enumerate(names):
                values[index] = weights.get(name, 0)
            self.runner_up[group] = weights.get("behind", 0)
        self.odds_exponent, self.error_factor = certainty, error_lead
        self.min_margin, self.min_log_odds, self.decisive_lead = least_margin, least_odds, sure_odds

    cdef float log_odds(self, const ScoredArc* edit) noexcept:
        cdef const float* weights = <const float*>&self.values[edit.real_word]
        cdef const float* features = <const float*>&edit.features
        cdef float total = 0
        cdef int at
        for at in range(self.feature_count):
            total += weights[at] * features[at]
        return total

    cdef Judge new_judge(self, NgramModel word_model, ContextModel context_model):
        return Judge(word_model, context_model, self)


cdef class Judge:
    """Holds working memory; not to be shared between threads."""

    def __init__(self, NgramModel word_model, ContextModel context_model, Weights weights):
        self.word_model, self.context_model, self.weights = word_model, context_model, weights

    cdef int score_arcs(self, AnnotatedText annotated, Lattice lattice) except -1:
        cdef int start = 0, end, first_scored, count = lattice.arcs.size()
        cdef const Arc* arcs = lattice.arcs.data()
        self.scored.clear()
        self.path.clear()
        while start < count:
            end, first_scored = start + 1, self.scored.size()
            while end < count and same_tokens(&arcs[end], &arcs[start]):
                end += 1
            self.score_span(annotated, lattice, start, end)
            if <int>self.scored.size() > first_scored and self.context_model is not None:
                if self.needs_context_model(first_scored):
                    self.add_context_features(lattice, first_scored)
            start = end
        if self.scored.size():
            self.penalise_runners_up(lattice)
            self.compute_posteriors(lattice)
        return 0

    cdef int score_span(self, AnnotatedText annotated, Lattice lattice, int start, int end) except -1:
        """Score the arcs from `start` to `end`, which span the same tokens, without the context model."""
        cdef ScoredArc edit
        cdef EditFeatures* features = &edit.features.common
        cdef const Arc* arc
        cdef WindowScore old, new
        cdef int index
        cdef bint has_old = False
        for index in range(start, end):
            arc = &lattice.arcs[index]
            if arc.candidate.kind == KEEP or arc.margin < self.weights.min_margin:
                continue
            if self.path.empty():
                self.expand_best_path(lattice)
            if not has_old:
                old, has_old = self.score_window(lattice, arc.first, arc.last, NULL), True
            new = self.score_window(lattice, arc.first, arc.last, &arc.candidate)
            edit.arc, edit.real_word = index, self.extract_features(annotated, lattice, arc, &edit.features)
            edit.lm_score, edit.old_lm_score = new.score, old.score
            features.fit_new, features.matched_new, features.fit_old = new.fit, new.matched, old.fit
            features.set_phrase = max(new.fit - SET_PHRASE_FIT, 0)
            edit.log_odds = self.weights.log_odds(&edit)
            if edit.log_odds >= self.weights.min_log_odds:
                self.scored.push_back(edit)
        return 0

    cdef bint extract_features(
        self, AnnotatedText annotated, Lattice lattice, const Arc* arc, FeatureVector* features
    ) except -1:
        """Returns whether the edit is of real words. A judge with extra features must set them all."""
        return edit_features(annotated, lattice, arc, &features.common)

    cdef bint needs_context_model(self, int first_scored) noexcept:
        """The context model is the slowest step, so it is skipped for a non-word with one clear correction."""
        cdef float best = -INFINITY, second = 0
        cdef size_t at
        for at in range(first_scored, self.scored.size()):
            second = max(second, min(best, self.scored[at].log_odds))
            best = max(best, self.scored[at].log_odds)
        return self.scored[first_scored].real_word or best - second < self.weights.decisive_lead

    cdef int add_context_features(self, Lattice lattice, int first_scored) except -1:
        cdef float context[<int>MAX_DIMENSIONS]
        cdef const Arc* arc = &lattice.arcs[self.scored[first_scored].arc]
        cdef ScoredArc* edit
        cdef EditFeatures* features
        cdef const EditFeatures* weights
        cdef float old = 0, new
        cdef size_t at
        cdef int i
        self.context_model.encode(
            self.path_vectors.data(), self.path_vectors.size(),
            self.word_at_node[self.node_before(arc.first)], self.word_at_node[self.node_after(arc.last)],
            context,
        )
        for i in range(arc.first, arc.last):
            old += self.context_model.affinity(context, written_word(lattice, i).vector) / (arc.last - arc.first)
        for at in range(first_scored, self.scored.size()):
            edit, new = &self.scored[at], 0
            arc = &lattice.arcs[edit.arc]
            for i in range(arc.candidate.count):
                new += self.context_model.affinity(context, arc.candidate.words[i].vector) / arc.candidate.count
            features, weights = &edit.features.common, &self.weights.values[edit.real_word].common
            features.affinity_new, features.affinity_old = new, old
            features.poor_fit = max(GOOD_FIT - features.fit_new - new, 0)
            edit.log_odds += weights.affinity_new * features.affinity_new
            edit.log_odds += weights.affinity_old * features.affinity_old
            edit.log_odds += weights.poor_fit * features.poor_fit
        return 0

    cdef void penalise_runners_up(self, Lattice lattice) noexcept:
        """The features say more about which word was intended than about whether there is an error at all, so the gap
        between the best edit of some tokens and each of the others is widened.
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
                scored[at].log_odds -= self.weights.runner_up[scored[at].real_word] * (best - scored[at].log_odds)
            start = end

    cdef int expand_best_path(self, Lattice lattice) except -1:
        """Fill `path`, `path_vectors` and `word_at_node`."""
        cdef const Arc* arc
        cdef int step, i
        self.path.clear()
        self.path_vectors.clear()
        self.path.reserve(lattice.size)
        self.path_vectors.reserve(lattice.size)
        self.word_at_node.clear()
        self.word_at_node.resize(lattice.size + 1, -1)
        for step in range(<int>lattice.best_path.size() - 1, -1, -1):
            arc = &lattice.arcs[lattice.best_path[step]]
            self.word_at_node[arc.first] = self.path.size()
            for i in range(arc.candidate.count):
                self.path.push_back(arc.candidate.words[i])
                self.path_vectors.push_back(arc.candidate.words[i].vector)
        self.word_at_node[lattice.size] = self.path.size()
        return 0

    cdef int node_before(self, int node) noexcept:
        while self.word_at_node[node] < 0:
            node -= 1
        return node

    cdef int node_after(self, int node) noexcept:
        while self.word_at_node[node] < 0:
            node += 1
        return node

    cdef WindowScore score_window(self, Lattice lattice, int first, int last, const Candidate* candidate) except *:
        """Score the best path with `candidate` in place of some tokens, or with those as written if it is NULL."""
        cdef NgramModel model = self.word_model
        cdef int left = self.node_before(first), right = self.node_after(last), reach = model.order - 1
        cdef int start = max(self.word_at_node[left] - reach, 0), i, matched, history, end
        cdef State state = model.begin_state if start == 0 and lattice.opens else model.null_state
        cdef WindowScore window = WindowScore(0, 0, 0)
        cdef const Entry* word
        cdef float score
        self.window_words.assign(self.path.begin() + start, self.path.begin() + self.word_at_node[left])
        for i in range(left, first):
            self.window_words.push_back(written_word(lattice, i))
        history = self.window_words.size()
        for i in range(candidate.count if candidate != NULL else last - first):
            self.window_words.push_back(candidate.words[i] if candidate != NULL else written_word(lattice, first + i))
        end = self.window_words.size() + reach
        for i in range(last, right):
            self.window_words.push_back(written_word(lattice, i))
        right = self.word_at_node[right]
        for i in range(right, min(right + reach, <int>self.path.size())):
            self.window_words.push_back(self.path[i])
        for i in range(min(end, <int>self.window_words.size())):
            word = self.window_words[i]
            score = model.score(&state, word.token, &state, &matched) + word.share
            if i >= history:
                window.score += score
                window.fit += score - word.prior
                window.matched += matched - 1
        self.queries += min(end, <int>self.window_words.size())
        if end > <int>self.window_words.size() and lattice.closes:
            score = model.score(&state, model.end_id, &state, &matched)
            window.score += score
            window.fit += score - model.unigram(model.end_id)
            window.matched += matched - 1
            self.queries += 1
        return window

    cdef int compute_posteriors(self, Lattice lattice) except -1:
        """Forward-backward over the scored arcs. A token that stays as written has log odds of 0."""
        cdef double total
        cdef int node, rival, at = 0, count = self.scored.size()
        cdef const Arc* arc
        self.forward.clear()
        self.backward.clear()
        self.forward.resize(lattice.size + 1, -1e30)
        self.backward.resize(lattice.size + 1, 0)
        self.forward[0] = 0
        for node in range(lattice.size):
            self.forward[node + 1] = log_sum(self.forward[node + 1], self.forward[node])
            while at < count and lattice.arcs[self.scored[at].arc].first == node:
                arc = &lattice.arcs[self.scored[at].arc]
                total = self.forward[node] + self.scored[at].log_odds
                self.forward[arc.last] = log_sum(self.forward[arc.last], total)
                at += 1
        for node in range(lattice.size - 1, -1, -1):
            self.backward[node] = self.backward[node + 1]
            while at and lattice.arcs[self.scored[at - 1].arc].first == node:
                at -= 1
                arc = &lattice.arcs[self.scored[at].arc]
                self.backward[node] = log_sum(self.backward[node], self.backward[arc.last] + self.scored[at].log_odds)
                total = self.forward[node] + self.scored[at].log_odds + self.backward[arc.last]
                total -= self.forward[lattice.size]
                self.scored[at].probability = tempered(exp(total), self.weights.odds_exponent)
        for at in range(count):
            self.scored[at].any_error, arc = 0, &lattice.arcs[self.scored[at].arc]
            for rival in range(max(at - MAX_RIVALS, 0), min(at + MAX_RIVALS, count)):
                if same_tokens(&lattice.arcs[self.scored[rival].arc], arc):
                    self.scored[at].any_error += self.scored[rival].probability
        return 0


cdef inline double tempered(double probability, double exponent) noexcept:
    """Beyond good odds, more evidence counts for less. The errors that remain are those that no feature can see, such
    as a misspelling that is quoted on purpose.
    """
    if probability <= GOOD_ODDS / (1 + GOOD_ODDS):
        return probability
    cdef double odds = GOOD_ODDS * pow(probability / max(1 - probability, 1e-12) / GOOD_ODDS, exponent)
    return odds / (1 + odds)


cdef inline bint same_tokens(const Arc* a, const Arc* b) noexcept:
    return a.first == b.first and a.last == b.last


cdef inline EntryPointer written_word(Lattice lattice, int token) noexcept:
    return lattice.arcs[lattice.keeps[token]].candidate.words[0]


cdef inline double log_sum(double a, double b) noexcept:
    if a < b:
        a, b = b, a
    return a if b < a - 30 else a + log1p(exp(b - a))
