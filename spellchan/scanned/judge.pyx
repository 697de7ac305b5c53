"""The evidence on an edit that only a scan has: where the damage lies, and what the pages around it say."""

cimport cython
from libc.math cimport log10, pow

from spellchan.decoding.features cimport CHANNEL, FEATURE_COUNT, NOISE, ROOM_FEATURES, SOUND_TEXT, edit_features
from spellchan.decoding.judge cimport Judge, Weights
from spellchan.decoding.lattice cimport STRAY, HOMOGLYPHS, Arc, Lattice, AnnotatedText, TokenInfo
from spellchan.decoding.usage cimport Usage, pair_key
from spellchan.lexicon.lexicon cimport RARE, Entry
from spellchan.lm.context cimport ContextModel
from spellchan.lm.scorer cimport NgramModel, State
from spellchan.text.tokens cimport APART, DIGIT, MIXED, NEWLINE, NUMBER, WORD, TokenizedText, Token

from spellchan.decoding.features import FEATURES as COMMON_FEATURES

FEATURES = COMMON_FEATURES | {
    "pairs_new": "how much more than the n-grams expect the text has the new words beside these neighbours",
    "pairs_old": "the same for the words as written",
    "damage_near": "the share of suspect tokens nearby: a blot spoils several words",
    "number_old": "a number is written",
    "number_new": "a number is meant",
    "twins": "only upright strokes change: l, I, 1 and |",
    "archaic": "the text has old spelling",
    "stray_edge": "a speck at either end of its line, where the next column or the margin shows",
    "stray_noise": "noise, for a speck",
    "stray_word": "the log10 frequency of a speck as a word, beyond the rare",
    "sound_channel": "the channel's cost, in a text with no sign of other errors",
    "signs": "it takes in punctuation",
    "respaced": "it both parts and joins",
    "pieces": "how many tokens it takes in, beyond two",
    "unlisted_new": "the new word is not in the lexicon",
    "stray_length": "a speck's letters, beyond the first",
    "stray_signs": "signs cling to a speck",
    "stray_fit": "the log10 prior of a speck that is no word",
    "stray_sound": "sound_text, for a speck",
    "number_sound": "sound_text, where digits are written",
}
assert len(FEATURES) <= FEATURE_COUNT

cdef enum:
    PAIRS_NEW, PAIRS_OLD, DAMAGE_NEAR, NUMBER_OLD, NUMBER_NEW, IS_TWINS, ARCHAIC, STRAY_EDGE, STRAY_NOISE
    STRAY_WORD, SOUND_CHANNEL, SIGNS, RESPACED, PIECES, UNLISTED_NEW, STRAY_LENGTH
    STRAY_SIGNS, STRAY_FIT, STRAY_SOUND, NUMBER_SOUND
    NEAR = 8            # tokens to each side

cdef float PAIR_SMOOTHING = 0.5


@cython.final
cdef class ScanWeights(Weights):
    def __init__(self, **weights):
        super().__init__(**weights, names=FEATURES)

    cdef Judge new_judge(self, NgramModel word_model, ContextModel context_model):
        return ScanJudge(word_model, context_model, self)


@cython.final
cdef class ScanJudge(Judge):
    cdef bint extract_features(self, AnnotatedText annotated, Lattice lattice, const Arc* arc, float* features) except -1:
        cdef bint all_known = edit_features(annotated, lattice, arc, features)
        cdef int first = lattice.start + arc.first, last = lattice.start + arc.last - 1, count = arc.candidate.count
        cdef const Token* token = &annotated.tokenized.tokens[first]
        cdef const TokenInfo* infos = annotated.infos.data()
        cdef float* own = features + <int>ROOM_FEATURES
        cdef int before = self.places[self.node_before(arc.first)] - 1, after = self.places[self.node_after(arc.last)]
        cdef const Entry* left = self.path[before] if before >= 0 else NULL
        cdef const Entry* right = self.path[after] if after < <int>self.path.size() else NULL
        cdef Usage usage = annotated.usage()
        if count:
            own[<int>PAIRS_NEW] = self.pair_surprise(usage, left, arc.candidate.words[0], 0)
            own[<int>PAIRS_NEW] += self.pair_surprise(usage, arc.candidate.words[count - 1], right, 0)
            own[<int>NUMBER_NEW] = arc.candidate.words[0].vector == 1
        else:
            own[<int>PAIRS_NEW] = self.pair_surprise(usage, left, right, 0)
        if infos[first].known:
            own[<int>PAIRS_OLD] = self.pair_surprise(usage, left, &infos[first].entry, 1)
        if infos[last].known:
            own[<int>PAIRS_OLD] += self.pair_surprise(usage, &infos[last].entry, right, 1)
        own[<int>DAMAGE_NEAR] = damage_near(annotated, first, last)
        own[<int>NUMBER_OLD] = token.kind == NUMBER or annotated.tokenized.tokens[last].kind == NUMBER
        own[<int>IS_TWINS], own[<int>ARCHAIC] = arc.candidate.flags & HOMOGLYPHS != 0, infos[first].archaic
        if arc.candidate.kind == STRAY:
            own[<int>STRAY_EDGE] = is_at_edge(annotated.tokenized, token.start, token.end)
            own[<int>STRAY_NOISE] = features[<int>NOISE]
            own[<int>STRAY_WORD] = max(infos[first].entry.prior + 5, 0)
        own[<int>SOUND_CHANNEL] = features[<int>SOUND_TEXT] * features[<int>CHANNEL]
        own[<int>SIGNS] = arc.candidate.head or arc.candidate.tail or has_signs_between(annotated.tokenized, first, last)
        own[<int>RESPACED], own[<int>PIECES] = last > first and count > 1, max(last - first - 1, 0)
        own[<int>UNLISTED_NEW] = count and arc.candidate.words[0].flags & RARE and not arc.candidate.words[0].token
        own[<int>STRAY_LENGTH] = (token.end - token.start - 1) * (arc.candidate.kind == STRAY)
        if arc.candidate.kind == STRAY:
            own[<int>STRAY_SIGNS], own[<int>SIGNS] = own[<int>SIGNS], 0
            own[<int>STRAY_SOUND] = features[<int>SOUND_TEXT]
            own[<int>STRAY_FIT] = infos[first].entry.prior * (not infos[first].known)
        own[<int>NUMBER_SOUND] = features[<int>SOUND_TEXT] * has_digit(annotated.tokenized, token)
        return all_known

    cdef float pair_surprise(self, Usage usage, const Entry* one, const Entry* other, int own) noexcept:
        """`own` is 1 if the pair is counted once for this very place."""
        cdef State state
        cdef int matched
        if one == NULL or other == NULL or not one.token or not other.token:
            return 0
        cdef int met = max(usage.count(pair_key(one.token, other.token)) - own, 0), firsts = usage.count(one.token)
        if not met and firsts < 4:
            return 0
        self.word_model.score(&self.word_model.null_state, one.token, &state, &matched)
        cdef float expected = firsts * pow(10, self.word_model.score(&state, other.token, &state, &matched))
        return log10((met + PAIR_SMOOTHING) / (expected + PAIR_SMOOTHING))


cdef inline float damage_near(AnnotatedText annotated, int first, int last) noexcept:
    cdef int at, odd = 0
    cdef const Token* token
    for at in range(max(first - NEAR, 0), min(last + NEAR + 1, <int>annotated.infos.size())):
        token = &annotated.tokenized.tokens[at]
        if token.kind == WORD and not first <= at <= last:
            odd += annotated.infos[at].suspect or token.shape == MIXED
    return log10(1 + odd)


cdef inline bint has_digit(TokenizedText tokenized, const Token* token) noexcept:
    cdef int at
    for at in range(token.start, token.end):
        if tokenized.classes[at] == DIGIT:
            return True
    return False


cdef inline bint is_at_edge(TokenizedText tokenized, int start, int end) noexcept:
    return start and tokenized.classes[start - 1] == NEWLINE or tokenized.classes[end] == NEWLINE


cdef inline bint has_signs_between(TokenizedText tokenized, int first, int last) noexcept:
    cdef const Token* tokens = tokenized.tokens.data()
    cdef int at
    for at in range(first + 1, last + 1):
        if tokens[at].separator == APART and tokens[at].kind != NUMBER and tokens[at - 1].kind != NUMBER:
            return True
    return False
