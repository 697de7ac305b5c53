"""The evidence on an edit that needs no language model: what it changes, and what stands around it."""

from libc.math cimport log2, log10
from libc.string cimport memset

from spellchan.decoding.casing cimport HAS_CAPITAL, capital_cost, casing_of
from spellchan.decoding.lattice cimport (
    ARTICLE, CAPITALISED, DOUBLED, FIRST_LETTER, FROM_TEXT, HYPHENATED, LISTED, MERGE, SAME_LETTERS, SAME_STEM, SPLIT,
    STRAY, Arc, Lattice, AnnotatedText, Candidate, TokenInfo, is_compound_word, in_lexicon,
)
from spellchan.decoding.usage cimport pair_key
from spellchan.lexicon.lexicon cimport (
    ACCENTS, APOSTROPHE, ATTESTED, CONFUSED, DOUBTFUL, INFLECTION, MISSPELLING, NOTORIOUS, RARE, SAME_SOUND, VERIFIED,
    Entry,
)
from spellchan.text.tokens cimport APOSTROPHE as APOSTROPHE_SIGN
from spellchan.text.tokens cimport LOWER, MIXED, ONE_HYPHEN, OPAQUE, TITLE, UPPER, WORD, Token, is_letter

FEATURES = {
    "bias": "always 1",
    "fit_new": "how much likelier the n-gram model finds the new words here than anywhere",
    "fit_old": "the same for the words as written",
    "matched_new": "how long the n-grams are that the model has for the new words",
    "matched_old": "the same for the words as written",
    "affinity_new": "how much likelier the context model finds the new words here than anywhere",
    "affinity_old": "the same for the words as written",
    "prior_new": "log10 frequency of the new words",
    "prior_old": "log10 frequency of the words as written",
    "set_phrase": "fit_new beyond 2.5: a stock phrase nearby is no proof that it was meant",
    "poor_fit": "by how much the new words fall short of fitting well under both models",
    "channel": "the channel's cost",
    "edits": "plain edit distance",
    "sound_edits": "edit distance between the phonetic keys, up to 2",
    "first_letter": "the first letter changes",
    "listed": "a known misspelling of the new word",
    "shortness": "4 over the length of what is written",
    "damage": "edits for each character written",
    "capital_new": "how badly the new word suits the case it is written in",
    "capital_old": "the same for the word as written",
    "name_like": "capitalised in mid-sentence",
    "starts_capital": "capitalised where any word would be",
    "acronym_like": "in capitals among words that are not",
    "attested": "in no dictionary, but met in texts",
    "doubtful": "in the lexicon, but only as a name, an abbreviation or a very rare word",
    "composed": "made of known words and affixes, as new words are",
    "repeats": "log2 of how often the text has this unknown word",
    "from_text": "the new word comes from the text, the collection or the user",
    "odd_signs": "digits, symbols or stray capitals within the word",
    "echo_new": "how much more than usual the rest of the text has the new word",
    "echo_old": "the same for the word as written",
    "noise": "log10 of the text's rate of other misspellings, over the usual rate",
    "name_beside": "capitalised, and so is the next word or the one before",
    "unknown_beside": "how many of the four nearest words are unknown too",
    "in_compound": "joined to a neighbour by a hyphen",
    "engine_doubt": "how much less sure the OCR engine was than it usually is",
    "split": "makes more words",
    "merge": "makes fewer words",
    "stray": "removes a token",
    "same_letters": "changes only spaces and hyphens",
    "homophone": "both words sound the same",
    "apostrophe": "the words differ by an apostrophe",
    "inflection": "two forms of one word",
    "confused": "on a list of words that writers mix up",
    "notorious": "among the few that they mix up all the time",
    "vouched": "not in the lexicon, but in a list of terms or in specialists' prose",
    "derived": "regularly formed from a known word, or from one that the writers use",
    "same_stem": "such a word would only get another ending, and one that sounds different",
    "in_code": "the writers' code has this word",
    "short_repeats": "repeats times shortness: a short string that recurs is a name",
    "pair_repeats": "log2 of how often the writers put the word beside one of these neighbours",
    "compound": "parts or joins two words of which neither is a function word",
    "rare_old": "how far the word as written lies below the frequencies that the language models can judge",
    "rare_new": "the same for the new word",
    "clean_text": "how far noise lies below what one sentence could show",
    "jargon": "the share of terms, rare words and code in the rest of the sentence",
    "dialect": "within quotation marks, log10 of how often the writers drop letters for an apostrophe",
    "glued": "tied to another word by a slash or a full stop",
    "bare": "the text is a few words with no capital or punctuation, as a query is",
    "bare_name": "in such a text, the word is known from names or from the web",
    "bare_spacing": "in such a text, only spaces and hyphens change",
    "doubled": "removes one of two equal words",
    "article": "makes an article suit the sound of the next word",
    "haste": "the share of the text's sentences that lack their capitals",
    "unclosed": "the text ends without punctuation",
    "misspelling": "a known misspelling of some word, and too long to be an abbreviation",
    "in_title": "capitalised beside an ordinary word that is so too, as in a heading",
    "lone_capital": "a capital that stands alone, as a label or a variable does",
    "sound_text": "the text shows no sign of having other errors, from 0 to 1",
    "mere_rarity": "how much commoner the new word is, beyond tenfold, if nothing says that the two get mixed up",
    "short_first": "parts a very common word from the front of another, where a space is most often lost",
    "accents": "only accents change, and none is simply taken away",
    "accents_lost": "for such an edit, log10 of how often the rest of the text leaves its accents out",
    "noun_capital": "gives a noun its capital",
    "made_of_words": "in no dictionary, but a compound of its words",
    "rare_form": "the new word is only among the rare forms, or a compound",
    "noun_like": "in place of name_like, in a language whose nouns are all capitalised",
}
assert len(FEATURES) == ROOM_FEATURES

cdef float USUAL_ERROR_RATE = 0.01
cdef float ERROR_RATE_SMOOTHING = 20    # words
cdef float EVEN_ODDS = 0.3
cdef float TOPICAL_PRIOR = -3.2
cdef float CLASS_SHARE = -0.7       # with less of its token, a word is one of a class, and is not counted by itself
cdef float RARE_PRIOR = -5
cdef float JARGON_PRIOR = -5.4
cdef float CONTENT_PRIOR = -3.3
cdef float FUNCTION_PRIOR = -3
cdef float COMMONEST_PRIOR = -2.3
cdef float SENTENCE_NOISE = -0.45   # of thirty words without an error
cdef float MOST_REPEATS = 32
cdef int SHORTEST_SURE = 5          # letters; a shorter listed misspelling is also somebody's abbreviation
cdef float USUAL_ENGINE_CONFIDENCE = 0.7


cdef bint edit_features(AnnotatedText annotated, Lattice lattice, const Arc* arc, float* features) except -1:
    """Fill in all features but those of the language models, and say whether every token replaced is known."""
    cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
    cdef const TokenInfo* infos = &annotated.infos[lattice.start]
    cdef const Token* first = &tokens[arc.first]
    cdef const Candidate* candidate = &arc.candidate
    cdef int at, place, length = 0, suspects = annotated.suspect_count
    cdef bint all_known = True
    cdef unsigned char sign
    memset(features, 0, FEATURE_COUNT * sizeof(float))
    if candidate.flags & CAPITALISED:  # a rule has found it, and the word is the same
        features[<int>NOUN_CAPITAL] = 1
        return True
    for at in range(arc.first, arc.last):
        length += tokens[at].end - tokens[at].start
        features[<int>PRIOR_OLD] += infos[at].entry.prior - lattice.arcs[lattice.keeps[at]].candidate.cost
        if infos[at].confidence >= 0:
            features[<int>ENGINE_DOUBT] = USUAL_ENGINE_CONFIDENCE - infos[at].confidence
        if in_lexicon(&infos[at]):
            features[<int>CAPITAL_OLD] = max(capital_cost(&infos[at].entry, casing_of(&tokens[at])) - EVEN_ODDS, 0)
            features[<int>IS_DOUBTFUL] = infos[at].entry.flags & DOUBTFUL != 0
        if infos[at].known:
            continue
        all_known = False
        suspects -= infos[at].repeats * infos[at].suspect
        features[<int>IS_VOUCHED] = infos[at].attestation == VERIFIED
        features[<int>IS_MISSPELLING] = infos[at].attestation == MISSPELLING and length >= SHORTEST_SURE
        features[<int>IS_DERIVED] = infos[at].stem_length > 0
        features[<int>IS_ATTESTED] = infos[at].attestation == ATTESTED
        features[<int>IS_COMPOSED] = infos[at].composed and not candidate.flags & HYPHENATED
        features[<int>IS_COMPOUND] = is_compound_word(&infos[at])
        if not is_surely_wrong(&tokens[at], &infos[at]):
            features[<int>REPEATS] = log2(min(infos[at].repeats, MOST_REPEATS)) / (1 + (candidate.flags & LISTED != 0))
            features[<int>IN_CODE] = infos[at].in_code
        features[<int>ODD_SIGNS] = tokens[at].shape == MIXED
        for place in range(tokens[at].start, tokens[at].end):
            sign = annotated.tokenized.classes[place]
            if not is_letter(sign) and sign != APOSTROPHE_SIGN:
                features[<int>ODD_SIGNS] = 1
    for at in range(candidate.count):
        features[<int>PRIOR_NEW] += candidate.words[at].prior
    for at in range(max(arc.first - 2, 0), min(arc.last + 2, lattice.size)):
        if not arc.first <= at < arc.last and tokens[at].kind == WORD:
            features[<int>UNKNOWN_BESIDE] += not infos[at].known

    cdef const Token* before = &tokens[arc.first - 1] if arc.first else NULL
    cdef const Token* after = &tokens[arc.last] if arc.last < lattice.size else NULL
    features[<int>BIAS] = 1
    features[<int>CHANNEL] = candidate.channel
    features[<int>EDITS] = candidate.edits
    features[<int>SOUND_EDITS] = candidate.sound_edits
    features[<int>SHORTNESS] = 4.0 / max(length, 2)
    features[<int>DAMAGE] = candidate.edits / <float>length
    features[<int>CAPITAL_NEW] = capital_cost(candidate.words[0], casing_of(first)) if candidate.count else 0
    features[<int>NOUN_LIKE if annotated.has_capital_nouns else <int>NAME_LIKE] = casing_of(first) == HAS_CAPITAL
    features[<int>STARTS_CAPITAL] = first.shape == TITLE and first.initial
    features[<int>ACRONYM_LIKE] = first.shape == UPPER and not (has_shape(before, UPPER) or has_shape(after, UPPER))
    features[<int>NAME_BESIDE] = first.shape == TITLE and (
        has_shape(before, TITLE) and not before.initial or has_shape(after, TITLE)
    )
    features[<int>IN_COMPOUND] = first.separator == ONE_HYPHEN or after != NULL and after.separator == ONE_HYPHEN
    if annotated.has_capital_nouns and features[<int>IN_COMPOUND]:  # HTML-Tabellen is no name
        features[<int>NAME_BESIDE] = 0
    if candidate.count == 1 and arc.last - arc.first == 1:
        features[<int>ECHO_NEW] = echo(annotated, candidate.words[0], 0)
        features[<int>ECHO_OLD] = echo(annotated, &infos[arc.first].entry, 1)
    features[<int>NOISE] = log10(
        (max(suspects, 0) / USUAL_ERROR_RATE + ERROR_RATE_SMOOTHING) / (annotated.word_count + ERROR_RATE_SMOOTHING)
    )
    features[<int>IS_SPLIT] = candidate.kind == SPLIT
    features[<int>IS_MERGE] = candidate.kind == MERGE
    features[<int>IS_STRAY] = candidate.kind == STRAY
    features[<int>CHANGES_FIRST] = candidate.flags & FIRST_LETTER != 0
    features[<int>IS_LISTED] = candidate.flags & LISTED != 0
    features[<int>IS_FROM_TEXT] = candidate.flags & FROM_TEXT != 0
    features[<int>KEEPS_LETTERS] = candidate.flags & SAME_LETTERS != 0
    features[<int>HOMOPHONE] = candidate.flags & SAME_SOUND != 0
    features[<int>BY_APOSTROPHE] = candidate.flags & APOSTROPHE != 0
    features[<int>BY_INFLECTION] = candidate.flags & INFLECTION != 0
    features[<int>IS_CONFUSED] = candidate.flags & CONFUSED != 0
    features[<int>IS_NOTORIOUS] = candidate.flags & NOTORIOUS != 0
    features[<int>RARE_FORM] = candidate.count and candidate.words[0].flags & RARE != 0
    if candidate.flags & ACCENTS:
        features[<int>BY_ACCENTS] = 1
        features[<int>ACCENTS_LOST] = accents_lost(annotated.accents_lost - (not all_known), annotated.accents_kept)
    describe_habits(annotated, lattice, arc, features)
    return all_known


cdef int describe_habits(AnnotatedText annotated, Lattice lattice, const Arc* arc, float* features) except -1:
    """The evidence that an odd word is meant, from the kind of text and from how its writers use words."""
    cdef int first = lattice.start + arc.first, last = lattice.start + arc.last, pairs = 0
    cdef const Token* token = &annotated.tokenized.tokens[first]
    cdef const TokenInfo* info = &annotated.infos[first]
    cdef const Candidate* candidate = &arc.candidate
    features[<int>KEEPS_STEM] = candidate.flags & SAME_STEM != 0
    features[<int>SHORT_REPEATS] = features[<int>REPEATS] * features[<int>SHORTNESS]
    features[<int>CLEAN_TEXT] = max(SENTENCE_NOISE - features[<int>NOISE], 0)
    features[<int>JARGON] = jargon(annotated, lattice, arc)
    features[<int>IS_GLUED] = token.glued != 0
    features[<int>HASTE], features[<int>UNCLOSED] = annotated.lowercase_share, not annotated.tokenized.tokens.back().closes
    features[<int>SOUND_TEXT] = min(max(0.3 - 2 * features[<int>NOISE], 0), 1)
    if token.shape == TITLE:
        features[<int>LONE_CAPITAL] = token.end - token.start == 1
        features[<int>IN_TITLE] = (
            arc.first and is_headed(annotated, first - 1) or arc.last < lattice.size and is_headed(annotated, last)
        )
    if token.quoted:
        features[<int>DIALECT] = log10(1 + 2000.0 * annotated.usage().elisions / (annotated.usage().word_count + 500))
    if candidate.count == 2 and last - first == 1:
        features[<int>MAKES_COMPOUND] = max(candidate.words[0].prior, candidate.words[1].prior) < FUNCTION_PRIOR
        features[<int>SHORT_FIRST] = candidate.words[0].prior > COMMONEST_PRIOR
    elif candidate.count == 1 and last - first == 2:
        features[<int>MAKES_COMPOUND] = max(info.entry.prior, (info + 1).entry.prior) < FUNCTION_PRIOR
    elif candidate.count == 1 and last - first == 1:
        features[<int>RARE_OLD] = max(RARE_PRIOR - info.entry.prior, 0)
        features[<int>RARE_NEW] = max(RARE_PRIOR - candidate.words[0].prior, 0)
        if not candidate.flags & (SAME_SOUND | APOSTROPHE | CONFUSED | ARTICLE):
            features[<int>MERE_RARITY] = max(candidate.words[0].prior - info.entry.prior - 1, 0)
    if arc.first and annotated.infos[first - 1].entry.prior < CONTENT_PRIOR or info.entry.prior < CONTENT_PRIOR:
        pairs = annotated.usage().count(pair_key(annotated.usage_key(first - 1), annotated.usage_key(first))) if arc.first else 0
    if arc.first + 1 < lattice.size and min(info.entry.prior, (info + 1).entry.prior) < CONTENT_PRIOR:
        pairs = max(pairs, annotated.usage().count(pair_key(annotated.usage_key(first), annotated.usage_key(first + 1))))
    if not is_surely_wrong(token, info) or token.quoted and annotated.usage().shows_dialect():
        features[<int>PAIR_REPEATS] = log2(min(max(pairs, 1), MOST_REPEATS))
    if annotated.is_query:
        features[<int>IS_BARE], features[<int>BARE_SPACING] = 1, candidate.flags & SAME_LETTERS != 0
        features[<int>BARE_NAME] = not info.known and info.attestation & ATTESTED
        features[<int>CAPITAL_OLD] = features[<int>CAPITAL_NEW] = 0
    if candidate.flags & (DOUBLED | ARTICLE):
        # These slips survive proofreading, and have nothing to do with how common a word is.
        features[<int>IS_DOUBLED] = candidate.flags & DOUBLED != 0
        features[<int>IS_ARTICLE] = candidate.flags & ARTICLE != 0
        features[<int>PRIOR_OLD] = features[<int>PRIOR_NEW] = features[<int>IS_MERGE] = 0
        features[<int>NOISE] = features[<int>CLEAN_TEXT] = features[<int>SHORTNESS] = 0
        features[<int>STARTS_CAPITAL] = 0
    return 0


cdef inline bint is_surely_wrong(const Token* token, const TokenInfo* info) noexcept:
    """Whether it is a known misspelling that no repetition makes right. A short one is a name if it has a capital, or
    if the writers' code has it, and any two letters may be an abbreviation.
    """
    cdef int length = token.end - token.start
    if info.known or info.attestation != MISSPELLING:
        return False
    return length >= SHORTEST_SURE or length > 2 and token.shape == LOWER and not info.in_code


cdef inline float accents_lost(int lost, int kept) noexcept:
    """0 for a text that shows neither. It is bounded, since the weights are fitted on single sentences."""
    return min(max(log10((10 * max(lost, 0) + 1) / (kept + 1.0)), -1.2), 2)


cdef inline bint is_headed(AnnotatedText annotated, int at) noexcept:
    cdef const TokenInfo* info = &annotated.infos[at]
    return casing_of(&annotated.tokenized.tokens[at]) == HAS_CAPITAL and info.known and info.entry.capital < 64


cdef float jargon(AnnotatedText annotated, Lattice lattice, const Arc* arc) noexcept:
    cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
    cdef const TokenInfo* infos = &annotated.infos[lattice.start]
    cdef int at, start = max(arc.first - 15, 0), end = min(arc.last + 15, lattice.size), odd = 0
    for at in range(start, end):
        if arc.first <= at < arc.last or infos[at].suspect:
            continue
        if tokens[at].kind == OPAQUE or tokens[at].shape == MIXED:
            odd += 1
        elif tokens[at].kind == WORD and tokens[at].shape != TITLE:
            odd += infos[at].entry.prior < JARGON_PRIOR
    return 10.0 * odd / (end - start + 10)


cdef inline float echo(AnnotatedText annotated, const Entry* word, int own) except? -1:
    """Words come in bursts: one that a text has used, it is likely to use again. Common words say nothing."""
    if not word.token or word.prior > TOPICAL_PRIOR or word.share < CLASS_SHARE:
        return 0
    cdef int count = annotated.usage().count(word.token) - own
    return log10(1 + count / (0.2 + 10 * annotated.usage().word_count * 10.0**word.prior)) if count > 0 else 0


cdef inline bint has_shape(const Token* token, int shape) noexcept:
    return token != NULL and token.kind == WORD and token.shape == shape
