"""The probability that each edit is right, by a log-linear model.

The beam's best path supplies the context. Every arc that came near that path is compared with the tokens as written:
a weighted sum of features gives its log odds, with a set of weights for each group of edits, such as non-words. The
evidence comes in a cascade, cheapest first: the n-grams, the context model, and where doubt remains the sentence model,
which has its own weights. Edits that overlap exclude each other, so a forward-backward pass over the sentence turns the
odds into posterior probabilities. The weights are fitted by maximum likelihood, which calibrates the result.

An arc's margin is the score of the best path through it, minus that of the best path of all.
"""

from libc.math cimport INFINITY, exp, log1p, log10, pow

from spellchan.decoding.features cimport EditFeatures, FeatureVector
from spellchan.decoding.lattice cimport (
    ARTICLE, DOUBLED, KEEP, PARTICLE, REAL_WORD, AnnotatedText, Arc, Candidate, Lattice, TokenInfo,
)
from spellchan.decoding.usage cimport Usage, pair_key
from spellchan.lexicon.lexicon cimport INFLECTION, Entry
from spellchan.lm.context cimport MAX_DIMENSIONS
from spellchan.lm.scorer cimport NgramModel, State
from spellchan.lm.sentence cimport EncodedGap

include "feature_extraction.pxi"
include "sentence_features.pxi"
include "judge_weights.pxi"

cdef float PAIR_SMOOTHING = 0.5
cdef float SET_PHRASE_FIT = 2.5  # where the feature set_phrase starts
cdef float GOOD_FIT = 1  # where the feature poor_fit starts
cdef double GOOD_ODDS = 4  # odds above this are recalibrated
cdef int MAX_RIVALS = 12  # arcs on each side that are searched for other edits of the same tokens


cdef class Judge:
    """The decoder gives it its models and weights. It holds working memory, so threads cannot share it."""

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
            if <int>self.scored.size() > first_scored:
                if self.needs_context_model(first_scored):
                    self.add_context_features(lattice, first_scored)
                if self.needs_sentence_model(lattice, first_scored):
                    self.ask_sentence_model(annotated, lattice, first_scored)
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
                if self.weights.keeps_real_words and not annotated.accents_lost:
                    keep_real_words(lattice)
                self.expand_best_path(lattice)
            if not has_old:
                old, has_old = self.score_window(lattice, arc.first, arc.last, NULL), True
            new = self.score_window(lattice, arc.first, arc.last, &arc.candidate)
            edit.arc, edit.group = index, NON_WORD_GROUP
            if self.extract_features(annotated, lattice, arc, &edit.features):
                edit.group = REAL_WORD_GROUP
                if self.weights.has_endings and arc.candidate.flags & INFLECTION:
                    edit.group = ENDING_GROUP
                elif self.weights.has_rules and is_by_rule(arc):
                    edit.group = RULE_GROUP
            edit.weights = &self.weights.groups[<int>edit.group]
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

    cdef float lead(self, int first_scored) noexcept:
        """By how much the best of a span's edits leads the next best, and the tokens as written."""
        cdef float best = -INFINITY, second = 0
        cdef size_t at
        for at in range(first_scored, self.scored.size()):
            second = max(second, min(best, self.scored[at].log_odds))
            best = max(best, self.scored[at].log_odds)
        return best - second

    cdef bint needs_context_model(self, int first_scored) noexcept:
        """The neural models are the slowest steps, so they are skipped for a non-word with one clear correction."""
        cdef size_t at
        for at in range(first_scored, self.scored.size() if self.context_model is not None else 0):
            if self.scored[at].weights.uses_context_model:
                return self.scored[at].group != NON_WORD_GROUP or self.lead(first_scored) < self.weights.decisive_lead
        return False

    cdef bint needs_sentence_model(self, Lattice lattice, int first_scored) noexcept:
        """Only where the cheaper evidence leaves doubt, and not for an edit that a rule has found."""
        cdef const ScoredArc* edit
        cdef size_t at
        if self.sentence_model is None or not self.weights.sentence_reach:
            return False
        for at in range(first_scored, self.scored.size()):
            edit = &self.scored[at]
            if edit.log_odds >= self.weights.sentence_min_odds[<int>edit.group]:
                if not is_by_rule(&lattice.arcs[edit.arc]):
                    return self.lead(first_scored) < self.weights.sentence_decisive_lead
        return False

    cdef int ask_sentence_model(self, AnnotatedText annotated, Lattice lattice, int first_scored) except -1:
        """Score a span's edits again, with the weights of the last stage."""
        cdef EncodedGap gap
        cdef const Arc* arc = &lattice.arcs[self.scored[first_scored].arc]
        cdef int first = lattice.start + arc.first, last = lattice.start + arc.last
        cdef ScoredArc* edit
        cdef EditFeatures* features
        cdef bint is_one_for_one
        cdef size_t at
        if self.path_symbols.empty():
            fill_symbols(self.sentence_model, self.vocabulary, annotated, lattice, self.path_symbols)
        self.sentence_model.encode(
            self.path_symbols.data(), self.path_symbols.size(),
            lattice.opens + self.word_at_node[self.node_before(arc.first)],
            lattice.opens + self.word_at_node[self.node_after(arc.last)],
            self.weights.sentence_reach, &gap,
        )
        cdef float old = written_affinity(self.sentence_model, gap.context, annotated, first, last), new
        # The neighbours' fit takes as long again, and says little of a non-word.
        cdef bint with_beside = self.scored[first_scored].group != NON_WORD_GROUP and self.weights.weighs_beside
        cdef float old_beside = 0
        if with_beside:
            old_beside = written_beside(self.sentence_model, &gap, annotated, first, last)
        for at in range(first_scored, self.scored.size()):
            edit = &self.scored[at]
            arc, features = &lattice.arcs[edit.arc], &edit.features.common
            if is_by_rule(arc):
                continue
            is_one_for_one = arc.candidate.count == 1 and last - first == 1
            new = candidate_affinity(self.sentence_model, gap.context, self.vocabulary, annotated, arc)
            set_sentence_scores(features, new, old, is_one_for_one)
            if with_beside:
                new = candidate_beside(self.sentence_model, &gap, self.vocabulary, annotated, first, arc)
                features.sentence_beside = new - old_beside
            if is_one_for_one:
                add_spelling_features(
                    self.sentence_model, self.vocabulary, annotated, first, arc.candidate.words[0], features
                )
                add_term_features(annotated, first, features)
            self.add_pair_features(annotated, lattice, arc, features)
            features.earlier, edit.weights = edit.log_odds, &self.weights.sentence_groups[<int>edit.group]
            edit.log_odds = self.weights.log_odds(edit)
        return 0

    cdef int add_pair_features(
        self, AnnotatedText annotated, Lattice lattice, const Arc* arc, EditFeatures* features
    ) except -1:
        """What the bigram counts of the text, or of its project, say of the new words and of those written."""
        cdef const TokenInfo* first = &annotated.infos[lattice.start + arc.first]
        cdef const TokenInfo* last = &annotated.infos[lattice.start + arc.last - 1]
        cdef int before = self.word_at_node[self.node_before(arc.first)] - 1, count = arc.candidate.count
        cdef int after = self.word_at_node[self.node_after(arc.last)]
        cdef const Entry* left = self.path[before] if before >= 0 else NULL
        cdef const Entry* right = self.path[after] if after < <int>self.path.size() else NULL
        features.pairs_new = self.bigram_excess(annotated, left, arc.candidate.words[0] if count else right, 0)
        if count:
            features.pairs_new += self.bigram_excess(annotated, arc.candidate.words[count - 1], right, 0)
        features.pairs_old = self.bigram_excess(annotated, left, &first.entry, 1) if first.known else 0
        if last.known:
            features.pairs_old += self.bigram_excess(annotated, &last.entry, right, 1)
        return 0

    cdef float bigram_excess(self, AnnotatedText annotated, const Entry* one, const Entry* other, int own) except? -99:
        """log10(observed / expected) for a bigram. `own` is 1 if its count includes this very occurrence."""
        cdef State state
        cdef int matched
        if one == NULL or other == NULL or not one.token or not other.token:
            return 0
        cdef Usage usage = annotated.usage()
        cdef int observed = max(usage.count(pair_key(one.token, other.token)) - own, 0)
        cdef int first_count = usage.count(one.token)
        if not observed and first_count < 4:
            return 0
        self.word_model.score(&self.word_model.null_state, one.token, &state, &matched)
        cdef float expected = first_count * pow(10, self.word_model.score(&state, other.token, &state, &matched))
        return log10((observed + PAIR_SMOOTHING) / (expected + PAIR_SMOOTHING))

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
            features, weights = &edit.features.common, &edit.weights.values.common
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
                scored[at].log_odds -= scored[at].weights.runner_up * (best - scored[at].log_odds)
            start = end

    cdef int expand_best_path(self, Lattice lattice) except -1:
        """Fill `path`, `path_vectors` and `word_at_node`."""
        cdef const Arc* arc
        cdef int step, i
        self.path.clear()
        self.path_vectors.clear()
        self.path_symbols.clear()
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


cdef void keep_real_words(Lattice lattice) noexcept:
    """Take the real-word edits out of the best path, which is the context of all edits.

    Few of them are made in the end, and each would make its neighbour look wrong: "a utilisé" as "à utiliser".
    """
    cdef const Arc* arc
    cdef size_t step
    for step in range(lattice.best_path.size()):
        arc = &lattice.arcs[lattice.best_path[step]]
        if arc.candidate.kind == REAL_WORD and arc.last - arc.first == 1:
            lattice.best_path[step] = lattice.keeps[arc.first]


cdef inline bint is_by_rule(const Arc* arc) noexcept:
    return arc.candidate.flags & (ARTICLE | DOUBLED | PARTICLE)


cdef inline bint same_tokens(const Arc* a, const Arc* b) noexcept:
    return a.first == b.first and a.last == b.last


cdef inline EntryPointer written_word(Lattice lattice, int token) noexcept:
    return lattice.arcs[lattice.keeps[token]].candidate.words[0]


cdef inline double log_sum(double a, double b) noexcept:
    if a < b:
        a, b = b, a
    return a if b < a - 30 else a + log1p(exp(b - a))
