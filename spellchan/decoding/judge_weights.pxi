# The judge's weights and thresholds, read from a model's settings.

from libc.math cimport INFINITY

from spellchan.decoding.features cimport EditFeatures, FeatureVector

cdef EditFeatures NO_FEATURES
FEATURES = tuple(NO_FEATURES)  # their names in order, as Cython converts a struct to a dict of its fields
GROUPS = ("non_word", "real_word", "ending", "rule")  # the keys of the weights, by EditGroup


cdef class Weights:
    def __init__(
        self, non_word, real_word, float least_margin, float least_odds, float sure_odds=INFINITY,
        float certainty=1, float error_lead=1, ending=None, rule=None, sentence=None, names=FEATURES,
        bint written_context=False,
    ):
        """The arguments are the keys of a model's `judge` settings, and `names` are those of the features, in order.

        An arc is dropped if its margin is below `least_margin` or its log odds are below `least_odds`. A candidate
        whose log odds lead by `sure_odds` needs no context model. Odds beyond GOOD_ODDS are raised to the power
        `certainty`. An edit is made only if some error in its tokens is `error_lead` times as likely as the confidence
        threshold: a wrong choice between two corrections does less harm than a change to a right word. With
        `written_context`, an edit is judged among the real words as written.

        `sentence` has the weights for where the sentence model is asked, its `reach` in tokens, and the limits on
        asking it: the `least_odds` of each group's best candidate, and `sure_odds` as above. With `beside` at 0,
        the time to score a real word's neighbours is saved.
        """
        if len(names) * sizeof(float) > sizeof(FeatureVector):
            raise ValueError("there are more features than a FeatureVector holds")
        self.feature_count, self.has_endings, self.has_rules = len(names), ending is not None, rule is not None
        self.odds_exponent, self.error_factor, self.keeps_real_words = certainty, error_lead, written_context
        self.min_margin, self.min_log_odds, self.decisive_lead = least_margin, least_odds, sure_odds
        for group, weights in enumerate((non_word, real_word, ending or {}, rule or {})):
            read_weights(weights, names, &self.groups[group])
            self.groups[group].uses_context_model = not sentence or "affinity_new" in weights
        if sentence:
            self.sentence_reach, self.sentence_decisive_lead = sentence["reach"], sentence["sure_odds"]
            self.weighs_beside = sentence.get("beside", True)
            for group, name in enumerate(GROUPS):
                read_weights(sentence.get(name, {}), names, &self.sentence_groups[group])
                self.sentence_min_odds[group] = sentence["least_odds"][name] if name in sentence else INFINITY

    cdef float log_odds(self, const ScoredArc* edit) noexcept:
        cdef const float* weights = <const float*>&edit.weights.values
        cdef const float* features = <const float*>&edit.features
        cdef float total = 0
        cdef int at
        for at in range(self.feature_count):
            total += weights[at] * features[at]
        return total

    cdef Judge new_judge(self):
        return Judge()


cdef int read_weights(weights, names, GroupWeights* group) except -1:
    cdef float* values = <float*>&group.values
    for index, name in enumerate(names):
        values[index] = weights.get(name, 0)
    group.runner_up = weights.get("behind", 0)
    return 0
