# The features of an edit that need no language model: what it changes, and what stands around it.

from libc.math cimport log2, log10
from libc.string cimport memset

from spellchan.decoding.features cimport EditFeatures
from spellchan.decoding.lattice cimport (
    ARTICLE, CAPITALISED, DOUBLED, FIRST_LETTER, FROM_TEXT, HAS_CAPITAL, HYPHENATED, LISTED, MAY_HYPHENATE, MERGE,
    PARTICLE, SAME_LETTERS, SAME_STEM, SPLIT, STRAY, AnnotatedText, Arc, Candidate, Lattice, TokenInfo, capital_cost,
    casing_of, in_lexicon, is_compound_word,
)
from spellchan.decoding.usage cimport pair_key
from spellchan.lexicon.lexicon cimport (
    ACCENTS, APOSTROPHE, ATTESTED, CONFUSED, DOUBTFUL, FIXED, INFLECTION, MISSPELLING, NOTORIOUS, RARE, SAME_SOUND,
    VERIFIED, Entry,
)
from spellchan.text.tokens cimport APOSTROPHE as APOSTROPHE_SIGN
from spellchan.text.tokens cimport LOWER, MIXED, ONE_HYPHEN, OPAQUE, TITLE, UPPER, WORD, Token

cdef float USUAL_ERROR_RATE = 0.01
cdef float ERROR_RATE_SMOOTHING = 20    # words
cdef float EVEN_ODDS_COST = 0.3
cdef float TOPICAL_PRIOR = -3.2
cdef float CLASS_SHARE = -0.7       # a word with less of its token's probability is in a class, and has no count
cdef float RARE_PRIOR = -5
cdef float JARGON_PRIOR = -5.4
cdef float CONTENT_PRIOR = -3.3
cdef float FUNCTION_PRIOR = -3
cdef float VERY_COMMON_PRIOR = -2.3
cdef float SENTENCE_NOISE = -0.45   # the noise of thirty words without an error
cdef float SHORT_TEXT = 200         # words
cdef float MAX_REPEATS = 32
cdef int MIN_SURE_LENGTH = 5          # letters; a shorter listed misspelling may also be an abbreviation
cdef float USUAL_ENGINE_CONFIDENCE = 0.7


cdef bint edit_features(AnnotatedText annotated, Lattice lattice, const Arc* arc, EditFeatures* features) except -1:
    """Fill in all features but those of the language models. Returns whether every replaced token is known."""
    cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
    cdef const TokenInfo* infos = &annotated.infos[lattice.start]
    cdef const Token* first = &tokens[arc.first]
    cdef const Candidate* candidate = &arc.candidate
    cdef int at, length = 0, suspects = annotated.suspect_count
    cdef bint all_known = True
    memset(features, 0, sizeof(EditFeatures))
    if candidate.flags & CAPITALISED:  # found by rule; the word itself does not change
        features.noun_capital = 1
        return True
    for at in range(arc.first, arc.last):
        length += tokens[at].end - tokens[at].start
        features.prior_old += infos[at].entry.prior - lattice.arcs[lattice.keeps[at]].candidate.cost
        if infos[at].confidence >= 0:
            features.engine_doubt = USUAL_ENGINE_CONFIDENCE - infos[at].confidence
        if in_lexicon(&infos[at]):
            features.capital_old = max(capital_cost(&infos[at].entry, casing_of(&tokens[at])) - EVEN_ODDS_COST, 0)
            features.doubtful = infos[at].entry.flags & DOUBTFUL != 0
        if infos[at].known:
            continue
        all_known = False
        suspects -= infos[at].repeats * infos[at].suspect
        features.vouched = infos[at].attestation == VERIFIED
        features.misspelling = infos[at].attestation == MISSPELLING and length >= MIN_SURE_LENGTH
        features.derived = infos[at].stem_length > 0
        features.attested = infos[at].attestation == ATTESTED
        features.composed = infos[at].composed and not candidate.flags & (HYPHENATED | MAY_HYPHENATE)
        features.made_of_words = is_compound_word(&infos[at])
        if not is_surely_wrong(&tokens[at], &infos[at]):
            features.repeats = log2(min(infos[at].repeats, MAX_REPEATS)) / (1 + (candidate.flags & LISTED != 0))
            features.in_code = infos[at].in_code
    for at in range(candidate.count):
        features.prior_new += candidate.words[at].prior
    for at in range(max(arc.first - 2, 0), min(arc.last + 2, lattice.size)):
        if not arc.first <= at < arc.last and tokens[at].kind == WORD:
            features.unknown_beside += not infos[at].known
            features.english_beside += infos[at].english
    features.english_beside = max(features.english_beside, 0)
    features.english_word = max(infos[arc.first].english, 0)
    features.english_phrase = min(features.english_word, features.english_beside)
    features.loan = infos[arc.first].is_loan and arc.last - arc.first == 1 and not candidate.flags & ACCENTS

    cdef const Token* before = &tokens[arc.first - 1] if arc.first else NULL
    cdef const Token* after = &tokens[arc.last] if arc.last < lattice.size else NULL
    features.bias = 1
    features.channel = candidate.channel
    features.edits = candidate.edits
    features.sound_edits = candidate.sound_edits
    features.shortness = 4.0 / max(length, 2)
    features.damage = candidate.edits / <float>length
    features.capital_new = capital_cost(candidate.words[0], casing_of(first)) if candidate.count else 0
    features.name_like = casing_of(first) == HAS_CAPITAL and not annotated.has_capital_nouns
    features.noun_like = casing_of(first) == HAS_CAPITAL and annotated.has_capital_nouns
    features.starts_capital = first.shape == TITLE and first.initial
    features.acronym_like = first.shape == UPPER and not (has_shape(before, UPPER) or has_shape(after, UPPER))
    features.name_beside = first.shape == TITLE and (
        has_shape(before, TITLE) and not before.initial or has_shape(after, TITLE)
    )
    features.in_compound = first.separator == ONE_HYPHEN or after != NULL and after.separator == ONE_HYPHEN
    if annotated.has_capital_nouns and features.in_compound:  # HTML-Tabellen is no name
        features.name_beside = 0
    if candidate.count == 1 and arc.last - arc.first == 1:
        features.echo_new = burstiness(annotated, candidate.words[0], 0)
        features.echo_old = burstiness(annotated, &infos[arc.first].entry, 1)
    features.noise = log10(
        (max(suspects, 0) / USUAL_ERROR_RATE + ERROR_RATE_SMOOTHING) / (annotated.word_count + ERROR_RATE_SMOOTHING)
    )
    features.split = candidate.kind == SPLIT
    features.merge = candidate.kind == MERGE
    features.stray = candidate.kind == STRAY
    features.first_letter = candidate.flags & FIRST_LETTER != 0
    features.listed = candidate.flags & LISTED != 0
    if features.loan:  # the web's rare words were taken for misspellings of the common ones
        features.listed = features.misspelling = 0
    features.hyphen_lost = candidate.flags & (HYPHENATED | MAY_HYPHENATE) and candidate.kind != MERGE
    features.from_text = candidate.flags & FROM_TEXT != 0
    features.same_letters = candidate.flags & SAME_LETTERS != 0
    features.homophone = candidate.flags & SAME_SOUND != 0
    features.apostrophe = candidate.flags & APOSTROPHE != 0
    features.inflection = candidate.flags & INFLECTION != 0
    features.confused = candidate.flags & CONFUSED != 0
    features.confused_first = features.confused * features.first_letter
    features.confused_channel = features.confused * features.channel
    features.notorious = candidate.flags & NOTORIOUS != 0
    features.rare_form = candidate.count and candidate.words[0].flags & RARE != 0
    if candidate.flags & ACCENTS:
        features.accents = 1
        features.accents_lost = accent_loss(annotated.accents_lost - (not all_known), annotated.accents_kept)
    add_usage_features(annotated, lattice, arc, features)
    return all_known


cdef int add_usage_features(AnnotatedText annotated, Lattice lattice, const Arc* arc, EditFeatures* features) except -1:
    """The evidence that an unusual word is intended, from the kind of text and from its word counts."""
    cdef int first = lattice.start + arc.first, last = lattice.start + arc.last, pairs = 0
    cdef const Token* token = &annotated.tokenized.tokens[first]
    cdef const TokenInfo* info = &annotated.infos[first]
    cdef const Candidate* candidate = &arc.candidate
    features.same_stem = candidate.flags & SAME_STEM != 0
    features.short_repeats = features.repeats * features.shortness
    features.clean_text = max(SENTENCE_NOISE - features.noise, 0)
    features.own_term = features.from_text and candidate.count and not candidate.words[0].flags & FIXED
    features.after_apostrophe = token.start and annotated.tokenized.classes[token.start - 1] == APOSTROPHE_SIGN
    features.noisy = max(features.noise, 0)
    features.short_text = SHORT_TEXT / (SHORT_TEXT + annotated.usage().word_count)
    features.lone_letter = last - first == 1 and token.end - token.start == 1 and info.entry.prior < FUNCTION_PRIOR
    if token.opens and token.shape == LOWER:
        features.headword = (1 - features.short_text) * (1 - annotated.lowercase_share)
        features.lone_word = features.headword * (arc.last == lattice.size)
    if features.confused:  # such errors survive proofreading, so a document may have as many
        features.confused_short, features.short_text = features.short_text, 0
    features.jargon = jargon_share(annotated, lattice, arc)
    features.glued = token.glued != 0
    features.haste, features.unclosed = annotated.lowercase_share, not annotated.tokenized.tokens.back().closes
    features.sound_text = min(max(0.3 - 2 * features.noise, 0), 1)
    if token.shape == TITLE:
        features.lone_capital = token.end - token.start == 1
        features.in_title = (
            arc.first and is_in_title_case(annotated, first - 1)
            or arc.last < lattice.size and is_in_title_case(annotated, last)
        )
    if token.quoted:
        features.quoted = 1
        features.dialect = log10(1 + 2000.0 * annotated.usage().elisions / (annotated.usage().word_count + 500))
    if candidate.count == 2 and last - first == 1:
        features.compound = max(candidate.words[0].prior, candidate.words[1].prior) < FUNCTION_PRIOR
        features.particle = candidate.flags & PARTICLE != 0
        features.after_frequent = features.particle and (info - 1).entry.prior > VERY_COMMON_PRIOR
        features.short_first = candidate.words[0].prior > VERY_COMMON_PRIOR
    elif candidate.count == 1 and last - first == 2:
        features.compound = max(info.entry.prior, (info + 1).entry.prior) < FUNCTION_PRIOR
    elif candidate.count == 1 and last - first == 1:
        features.rare_old = max(RARE_PRIOR - info.entry.prior, 0)
        features.rare_new = max(RARE_PRIOR - candidate.words[0].prior, 0)
        if not candidate.flags & (SAME_SOUND | APOSTROPHE | CONFUSED | ARTICLE):
            features.mere_rarity = max(candidate.words[0].prior - info.entry.prior - 1, 0)
        features.attested_name = features.attested * (token.shape == TITLE)
    if arc.first and annotated.infos[first - 1].entry.prior < CONTENT_PRIOR or info.entry.prior < CONTENT_PRIOR:
        pairs = bigram_count(annotated, first - 1) if arc.first else 0
    if arc.first + 1 < lattice.size and min(info.entry.prior, (info + 1).entry.prior) < CONTENT_PRIOR:
        pairs = max(pairs, bigram_count(annotated, first))
    if not is_surely_wrong(token, info) or token.quoted and annotated.usage().shows_dialect():
        features.pair_repeats = log2(min(max(pairs, 1), MAX_REPEATS))
    if annotated.is_query:
        features.bare, features.bare_spacing = 1, candidate.flags & SAME_LETTERS != 0
        features.bare_name = not info.known and info.attestation & ATTESTED
        features.capital_old = features.capital_new = 0
    if candidate.flags & (DOUBLED | ARTICLE):
        # These errors survive proofreading, and do not depend on a word's frequency.
        features.doubled = candidate.flags & DOUBLED != 0
        features.article = candidate.flags & ARTICLE != 0
        features.prior_old = features.prior_new = features.merge = 0
        features.noise = features.clean_text = features.shortness = 0
        features.starts_capital = 0
    return 0


cdef inline int bigram_count(AnnotatedText annotated, int first) except -1:
    return annotated.usage().count(pair_key(annotated.usage_key(first), annotated.usage_key(first + 1)))


cdef inline bint is_surely_wrong(const Token* token, const TokenInfo* info) noexcept:
    """Whether it is a listed misspelling that stays wrong however often it recurs.

    A short one is a name if it has a capital or occurs in code, and any two letters may be an abbreviation.
    """
    cdef int length = token.end - token.start
    if info.known or info.attestation != MISSPELLING:
        return False
    return length >= MIN_SURE_LENGTH or length > 2 and token.shape == LOWER and not info.in_code


cdef inline float accent_loss(int lost, int kept) noexcept:
    """0 for a text with no evidence either way. Clipped, since the weights are fitted on single sentences."""
    return min(max(log10((10 * max(lost, 0) + 1) / (kept + 1.0)), -1.2), 2)


cdef inline bint is_in_title_case(AnnotatedText annotated, int at) noexcept:
    cdef const TokenInfo* info = &annotated.infos[at]
    return casing_of(&annotated.tokenized.tokens[at]) == HAS_CAPITAL and info.known and info.entry.capital < 64


cdef float jargon_share(AnnotatedText annotated, Lattice lattice, const Arc* arc) noexcept:
    cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
    cdef const TokenInfo* infos = &annotated.infos[lattice.start]
    cdef int at, start = max(arc.first - 15, 0), end = min(arc.last + 15, lattice.size), unusual = 0
    for at in range(start, end):
        if arc.first <= at < arc.last or infos[at].suspect:
            continue
        if tokens[at].kind == OPAQUE or tokens[at].shape == MIXED:
            unusual += 1
        elif tokens[at].kind == WORD and tokens[at].shape != TITLE:
            unusual += infos[at].entry.prior < JARGON_PRIOR
    return 10.0 * unusual / (end - start + 10)


cdef inline float burstiness(AnnotatedText annotated, const Entry* word, int own) except? -1:
    """A text is likely to repeat its content words. `own` is 1 if the count includes this very token."""
    if not word.token or word.prior > TOPICAL_PRIOR or word.share < CLASS_SHARE:
        return 0
    cdef int count = annotated.usage().count(word.token) - own
    return log10(1 + count / (0.2 + 10 * annotated.usage().word_count * 10.0**word.prior)) if count > 0 else 0


cdef inline bint has_shape(const Token* token, int shape) noexcept:
    return token != NULL and token.kind == WORD and token.shape == shape
