"""Mark the spans of a text that are in another language or are OCR garbage, where any correction would be wrong."""

from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport AnnotatedText, TokenInfo
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport DOUBTFUL, MISSPELLING
from spellchan.text.tokens cimport NEWLINE, ONE_SPACE, WORD, Token, TokenizedText

from spellchan.language.common_words import common_words
from spellchan.language.frequent_words import LANGUAGES, log_frequency

cdef enum:
    FOREIGN_REACH = 7       # tokens to each side
    GARBAGE_REACH = 12
    LONG_TOKEN = 4          # letters; shorter strings are often words by chance
    MIN_LONG_TOKENS = 5

cdef int MAX_LABEL_WORDS = 3        # a line this short may have only one word that the model's language lacks
cdef float ORDINARY_PRIOR = -4.3
cdef float MAX_TINY_SHARE = 0.85   # of tokens with one or two letters, as in a picture or a ruled table
cdef float MIN_KNOWN_SHARE = 0.16   # of the long tokens
cdef float NATIVE_PRIOR = -2.8      # the language's own function words are at least this common
cdef float UNUSUAL_PRIOR = -5.5
cdef float UNLISTED_PRIOR = -7      # of a word that a language's list lacks, and at least that of any misspelling
cdef float MAX_WORD_EVIDENCE = 2.5  # log10 odds; one word alone may be a loan, a name or a typo
cdef float MIN_LINE_EVIDENCE = 3


cdef int mark_foreign(AnnotatedText annotated, Vocabulary vocabulary) except -1:
    cdef const Token* tokens = annotated.tokenized.tokens.data()
    cdef int count = annotated.infos.size(), start = 0, end, at
    for end in range(1, count + 1):
        if end == count or may_change_language(annotated.tokenized, &tokens[end]):
            if lacks_native_words(annotated, start, end) and (
                has_foreign_common_words(annotated, start, end, vocabulary.language)
                or is_likelier_in_other_language(annotated, start, end, vocabulary.language)
            ):
                for at in range(start, end):
                    annotated.infos[at].is_foreign = True
            start = end
    return mark_foreign_windows(annotated, vocabulary.foreign_words)


cdef inline bint may_change_language(TokenizedText tokenized, const Token* token) noexcept:
    """Whether a sentence, a line or a quotation starts or ends before this token."""
    cdef int at
    if token.opens or token.quoted != (token - 1).quoted:
        return True
    for at in range((token - 1).end, token.start if token.separator != ONE_SPACE else 0):
        if tokenized.classes[at] == NEWLINE:
            return True
    return False


cdef bint lacks_native_words(AnnotatedText annotated, int start, int end) noexcept:
    """A quick filter, which nearly every line in the model's language fails."""
    cdef int at, words = 0, native = 0, rare = 0
    for at in range(start, end):
        if annotated.tokenized.tokens[at].kind == WORD:
            words += 1
            native += annotated.infos[at].entry.prior > NATIVE_PRIOR
            rare += annotated.infos[at].entry.prior < ORDINARY_PRIOR
    if words <= MAX_LABEL_WORDS and rare == 1:
        return not native
    return rare > 1 and 3 * native <= words and 2 * rare >= words - native


cdef bint has_foreign_common_words(AnnotatedText annotated, int start, int end, str own_language) except -1:
    """A line or a sentence is foreign if it has more of one other language's common words than of the model's."""
    cdef const Token* token
    cdef TokenInfo* info
    cdef int at, count = 0
    cdef set words = set(), native = set(), shared
    for at in range(start, end):
        token, info = &annotated.tokenized.tokens[at], &annotated.infos[at]
        if token.kind == WORD:
            word, count = annotated.tokenized.word(token), count + 1
            words.add(word)
            if info.attestation == MISSPELLING or info.entry.prior > ORDINARY_PRIOR:
                native.add(word)
    for language, common in common_words().items():
        shared = words & common
        if language == own_language or 3 * len(shared) < count:
            continue
        if len(shared) > max(1, 2 * len(native - shared)) and shared - native:
            return True
    return False


cdef bint is_likelier_in_other_language(AnnotatedText annotated, int start, int end, str own_language) except -1:
    """By a unigram model of each. This finds the lines that have few function words, such as headings and greetings."""
    cdef const Token* tokens = annotated.tokenized.tokens.data()
    cdef float evidence, rarest = 0
    cdef int at
    for at in range(start, end):
        rarest = min(rarest, annotated.infos[at].entry.prior if tokens[at].kind == WORD else 0)
    for language in LANGUAGES if rarest < UNUSUAL_PRIOR else ():
        if language != own_language:
            evidence = 0
            for at in range(start, end):
                if tokens[at].kind == WORD and evidence + MAX_WORD_EVIDENCE * (end - at) >= MIN_LINE_EVIDENCE:
                    word = annotated.tokenized.word(&tokens[at]).rpartition("'")[2]  # l'adresse
                    evidence += foreign_evidence(language, word, &annotated.infos[at])
            if evidence >= MIN_LINE_EVIDENCE:
                return True
    return False


cdef float foreign_evidence(str language, str word, const TokenInfo* info) except? -99:
    cdef float odds = <float>log_frequency(language, word, UNLISTED_PRIOR) - max(info.entry.prior, UNLISTED_PRIOR)
    return min(odds, MAX_WORD_EVIDENCE)


cdef int mark_foreign_windows(AnnotatedText annotated, frozenset foreign_words) except -1:
    """Misspelled words are unknown too, so the evidence is other languages' function words near an unknown word: two
    or more of them, and more than there are of the model's language.
    """
    cdef const Token* tokens = annotated.tokenized.tokens.data()
    cdef TokenInfo* infos = annotated.infos.data()
    cdef int count = annotated.infos.size(), at, other, foreign, native, unknown, start, end
    for at in range(count if foreign_words else 0):
        if infos[at].known or tokens[at].kind != WORD:
            continue
        start, end = at, at + 1
        while start > at - FOREIGN_REACH and not tokens[start].opens:
            start -= 1
        while end < min(count, at + FOREIGN_REACH + 1) and not tokens[end].opens:
            end += 1
        foreign = native = unknown = 0
        for other in range(start, end):
            unknown += not infos[other].known
            native += (
                tokens[other].kind == WORD
                and infos[other].entry.prior > NATIVE_PRIOR
                and tokens[other].end - tokens[other].start > 1
            )
        for other in range(start, end if unknown > 1 and unknown >= native else 0):
            foreign += tokens[other].kind == WORD and annotated.tokenized.word(&tokens[other]) in foreign_words
        if foreign > max(native, 1) or foreign and not native and unknown > 3:
            for other in range(start, end):
                infos[other].is_foreign = True
    return 0


cdef int mark_garbage(AnnotatedText annotated) except -1:
    """Mark each token around which few of the longer strings are words, or most tokens are tiny or marked."""
    cdef const Token* tokens = annotated.tokenized.tokens.data()
    cdef TokenInfo* infos = annotated.infos.data()
    cdef int count = annotated.infos.size(), at, start, end, long_tokens
    cdef bint is_long
    # Prefix sums.
    cdef vector[int] long_before = vector[int](count + 1), known_before = vector[int](count + 1)
    cdef vector[int] foreign_before = vector[int](count + 1), tiny_before = vector[int](count + 1)
    for at in range(count):
        is_long = tokens[at].kind == WORD and tokens[at].end - tokens[at].start >= LONG_TOKEN
        foreign_before[at + 1] = foreign_before[at] + infos[at].is_foreign
        tiny_before[at + 1] = tiny_before[at] + (tokens[at].end - tokens[at].start <= 2)
        long_before[at + 1] = long_before[at] + is_long
        known_before[at + 1] = (
            known_before[at] + (is_long and infos[at].known and not infos[at].entry.flags & DOUBTFUL)
        )
    for at in range(count):
        start, end = max(at - GARBAGE_REACH, 0), min(at + GARBAGE_REACH + 1, count)
        long_tokens = long_before[end] - long_before[start]
        if long_tokens >= MIN_LONG_TOKENS and known_before[end] - known_before[start] < MIN_KNOWN_SHARE * long_tokens:
            infos[at].is_foreign = True
        if end - start > GARBAGE_REACH and tiny_before[end] - tiny_before[start] > MAX_TINY_SHARE * (end - start):
            infos[at].is_foreign |= tiny_before[at + 1] > tiny_before[at]
        if 2 * (foreign_before[end] - foreign_before[start]) > end - start:
            infos[at].is_foreign = True
    return 0
