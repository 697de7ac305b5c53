"""The judge for OCR text. It adds features for where the damage lies."""

cimport cython
from libc.math cimport log10
from libc.string cimport memcpy, memset

from spellchan.decoding.features cimport EditFeatures, FeatureVector
from spellchan.decoding.judge cimport Judge, Weights
from spellchan.decoding.lattice cimport (
    HOMOGLYPHS, INTERRUPTED, NAME_CAPITAL, STRAY, AnnotatedText, Arc, Lattice, TokenInfo,
)
from spellchan.lexicon.lexicon cimport RARE
from spellchan.text.tokens cimport (
    APART, APOSTROPHE, DIGIT, MIXED, NEWLINE, NUMBER, ONE_SPACE, TITLE, WORD, Token, TokenizedText, is_letter,
)

from spellchan.decoding import judge

# They follow the common features. As there, a field's name is the key of its weight, and every field is a float.
cdef struct ScanFeatures:
    float damage_near       # log10 of the number of suspect tokens nearby: a blot spoils several words
    float number_old        # a number is written
    float number_new        # the candidate is a number
    float twins             # only homoglyphs change: l, I, 1 and |
    float archaic           # the text has old spelling
    float stray_edge        # removes a speck at either end of its line, where the next column or the margin shows
    float stray_noise       # noise, for a speck
    float stray_word        # how far a speck's log10 frequency as a word is above -5
    float sound_channel     # sound_text * channel
    float signs             # the edit covers punctuation
    float respaced          # it both splits and merges
    float pieces            # the number of tokens that it covers, beyond two
    float unlisted_new      # the new word is not in the lexicon
    float stray_length      # a speck's length, beyond one character
    float stray_signs       # punctuation is attached to a speck
    float stray_fit         # the log10 prior of a speck that is not a word
    float stray_sound       # sound_text, for a speck
    float number_sound      # sound_text, where digits are written
    float habit             # how far the channel's cost is below that of a common error: the scanner always does this
    float habit_repeats     # habit * (repeats + pair_repeats): such an error recurs, as a word would
    float number_plain      # a well-formed number is written
    float name_plain        # what is written could be a name
    float name_new          # and so is the new word
    float after_title       # capitalised, and after an abbreviation or an initial: Mr. Kingley
    float line_edge         # a word at either end of its line, where it may be half of one
    float mangled           # it has a digit, a sign or a capital inside it, so it cannot be right as written
    float archaic_channel   # archaic * channel
    float archaic_spacing   # archaic, and only spaces change: old printers set `lors que` and `him selfe`
    float stray_beside      # a speck that stands beside another suspect token
    float bare_merge        # joins two pieces that only a space parts, with no hyphen to show that they were one
    float interrupted       # joins the halves of a word across specks
    float in_form           # it is not in running prose
    float form_channel      # in_form * channel

cdef ScanFeatures NO_FEATURES
FEATURES = judge.FEATURES + tuple(NO_FEATURES)

cdef enum:
    NEAR = 8  # tokens to each side

cdef float COMMON_ERROR_COST = 2


@cython.final
cdef class ScanWeights(Weights):
    def __init__(self, *args, **weights):
        super().__init__(*args, **weights, names=FEATURES)

    cdef Judge new_judge(self):
        return ScanJudge()


@cython.final
@cython.internal
cdef class ScanJudge(Judge):
    cdef bint extract_features(
        self, AnnotatedText annotated, Lattice lattice, const Arc* arc, FeatureVector* features
    ) except -1:
        cdef bint all_known = Judge.extract_features(self, annotated, lattice, arc, features)
        cdef int first = lattice.start + arc.first, last = lattice.start + arc.last - 1, count = arc.candidate.count
        cdef const Token* token = &annotated.tokenized.tokens[first]
        cdef const TokenInfo* infos = annotated.infos.data()
        cdef const EditFeatures* common = &features.common
        cdef ScanFeatures own
        memset(&own, 0, sizeof(own))
        self.add_pair_features(annotated, lattice, arc, &features.common)
        own.number_new = count and arc.candidate.words[0].vector == 1
        own.damage_near = damage_near(annotated, first, last)
        own.number_old = token.kind == NUMBER or annotated.tokenized.tokens[last].kind == NUMBER
        own.twins, own.archaic = arc.candidate.flags & HOMOGLYPHS != 0, infos[first].archaic
        if arc.candidate.kind == STRAY:
            own.stray_edge = is_at_edge(annotated.tokenized, token.start, token.end)
            own.stray_noise = common.noise
            own.stray_word = max(infos[first].entry.prior + 5, 0)
        own.sound_channel = common.sound_text * common.channel
        own.signs = (
            arc.candidate.head or arc.candidate.tail or has_punctuation_between(annotated.tokenized, first, last)
        )
        own.respaced, own.pieces = last > first and count > 1, max(last - first - 1, 0)
        own.unlisted_new = count and arc.candidate.words[0].flags & RARE and not arc.candidate.words[0].token
        own.stray_length = (token.end - token.start - 1) * (arc.candidate.kind == STRAY)
        if arc.candidate.kind == STRAY:
            own.stray_signs, own.signs = own.signs, 0
            own.stray_sound = common.sound_text
            own.stray_fit = infos[first].entry.prior * (not infos[first].known)
        own.number_sound = common.sound_text * has_digit(annotated.tokenized, token)
        own.habit = max(COMMON_ERROR_COST - common.channel, 0) * (common.edits > 0 and not common.same_letters)
        own.habit_repeats = own.habit * (common.repeats + common.pair_repeats)
        own.number_plain = infos[first].is_fact and token.kind == NUMBER
        own.name_plain = infos[first].is_fact and token.kind == WORD
        own.name_new = own.name_plain and count and arc.candidate.words[0].capital >= NAME_CAPITAL
        own.after_title = token.shape == TITLE and not token.opens and follows_abbreviation(annotated.tokenized, token)
        own.line_edge = count == 1 and first == last and is_at_edge(annotated.tokenized, token.start, token.end)
        own.mangled = not infos[first].known and (token.shape == MIXED or has_sign(annotated.tokenized, token))
        own.bare_merge = last == first + 1 and count == 1 and common.same_letters and (token + 1).separator == ONE_SPACE
        own.interrupted = arc.candidate.flags & INTERRUPTED != 0
        own.in_form, own.form_channel = infos[first].in_form, infos[first].in_form * common.channel
        own.archaic_channel, own.archaic_spacing = own.archaic * common.channel, own.archaic * common.same_letters
        if arc.candidate.kind == STRAY:
            own.stray_beside = (arc.first and not infos[first - 1].known) + (
                arc.last < lattice.size and not infos[last + 1].known
            )
        memcpy(features.extra, &own, sizeof(own))
        return all_known


cdef inline float damage_near(AnnotatedText annotated, int first, int last) noexcept:
    cdef int at, suspects = 0
    cdef const Token* token
    for at in range(max(first - NEAR, 0), min(last + NEAR + 1, <int>annotated.infos.size())):
        token = &annotated.tokenized.tokens[at]
        if token.kind == WORD and not first <= at <= last:
            suspects += annotated.infos[at].suspect or token.shape == MIXED
    return log10(1 + suspects)


cdef inline bint has_digit(TokenizedText tokenized, const Token* token) noexcept:
    cdef int at
    for at in range(token.start, token.end):
        if tokenized.classes[at] == DIGIT:
            return True
    return False


cdef inline bint has_sign(TokenizedText tokenized, const Token* token) noexcept:
    cdef int at
    for at in range(token.start, token.end):
        if not is_letter(tokenized.classes[at]) and tokenized.classes[at] != APOSTROPHE:
            return True
    return False


cdef inline bint follows_abbreviation(TokenizedText tokenized, const Token* token) noexcept:
    return (token - 1).shape == TITLE and tokenized.chars[(token - 1).end] == ord(".")


cdef inline bint is_at_edge(TokenizedText tokenized, int start, int end) noexcept:
    return start and tokenized.classes[start - 1] == NEWLINE or tokenized.classes[end] == NEWLINE


cdef inline bint has_punctuation_between(TokenizedText tokenized, int first, int last) noexcept:
    cdef const Token* tokens = tokenized.tokens.data()
    cdef int at
    for at in range(first + 1, last + 1):
        if tokens[at].separator == APART and tokens[at].kind != NUMBER and tokens[at - 1].kind != NUMBER:
            return True
    return False
