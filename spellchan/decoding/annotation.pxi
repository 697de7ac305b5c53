# Look up each token of a text, and gather what the whole text says about its unknown words.

from libc.math cimport log10

from spellchan.decoding.lattice cimport AnnotatedText, TokenInfo, is_compound_word
from spellchan.decoding.usage cimport Usage
from spellchan.lexicon.lexicon cimport ATTESTED, DOUBTFUL, FIXED, MISSPELLING, SUGGESTED, Entry
from spellchan.lexicon.words cimport WordList
from spellchan.text.chars cimport prefetch
from spellchan.text.tokens cimport COMMA, HYPHEN, LOWER, OPAQUE, TITLE, WORD, Token, TokenizedText

cdef enum:
    MAX_LOCAL_WORDS = 500   # of the text's own unknown words that serve as candidates; it bounds the work
    MIN_LOCAL_LENGTH = 5
    TEXT_SMOOTHING = 5000   # words added to a text's length, so that a short text's frequencies are not inflated
    PREFETCH_BATCH = 24     # tokens
    MAX_QUERY_LENGTH = 12   # tokens


cdef AnnotatedText annotate(Vocabulary vocabulary, TokenizedText tokenized, Usage usage, bint is_survey):
    """`usage` has the counts of the text's project, or is None. A survey collects those counts, so it uses none."""
    cdef AnnotatedText annotated = AnnotatedText.__new__(AnnotatedText)
    cdef dict occurrences = None
    cdef Token* token
    cdef TokenInfo* info
    cdef size_t at
    annotated.tokenized, annotated.cached_usage = tokenized, usage
    annotated.has_capital_nouns = vocabulary.has_capital_nouns
    # A search query is short and has no markup. The loop adds: no capital and no punctuation.
    annotated.is_query = tokenized.tokens.size() <= MAX_QUERY_LENGTH and "<" not in tokenized.text
    annotated.infos.resize(tokenized.tokens.size())
    for at in range(tokenized.tokens.size()):
        token, info = &tokenized.tokens[at], &annotated.infos[at]
        if at % PREFETCH_BATCH == 0:
            prefetch_entries(vocabulary, tokenized, at, min(at + PREFETCH_BATCH, tokenized.tokens.size()))
        info.confidence, info.repeats = -1, 1
        annotated.is_query &= token.shape == LOWER and token.kind < COMMA and not token.closes
        if token.kind != WORD:
            info.entry, info.word, info.known = vocabulary.placeholders[token.kind], -1, token.kind != OPAQUE
            continue
        annotated.word_count += 1
        vocabulary.look_up(&tokenized.folded[token.start], token.end - token.start, info)
        if info.entry.flags & DOUBTFUL and token.shape == LOWER:
            info.known, info.attestation = False, ATTESTED
            vocabulary.look_up_respelled(vocabulary.respellings, tokenized.text[token.start : token.end], info)
        elif not info.known and info.attestation != MISSPELLING:
            analyse_clitic(vocabulary, tokenized, token, info)
            vocabulary.look_up_respelled(vocabulary.respellings, tokenized.text[token.start : token.end], info)
            if vocabulary.compounds is None:
                info.composed = is_composed(vocabulary, &tokenized.folded[token.start], token.end - token.start)
            if vocabulary.hyphenated_words and not info.known:
                analyse_hyphenated(vocabulary, tokenized, token, info)
        if not info.known and vocabulary.compounds is not None and tokenized.classes[token.end] == HYPHEN:
            info.known = vocabulary.compounds.is_modifier(&tokenized.folded[token.start], token.end - token.start)
        if not info.known and vocabulary.blocklist.matches(tokenized.word(token)):
            info.known = True  # the lexicon may lack it, but no other word was intended
        token.locked |= info.entry.flags & FIXED != 0
        if not info.known and not token.locked:
            occurrences = occurrences or {}
            occurrences.setdefault(tokenized.word(token), []).append(at)
    if occurrences and not is_survey:
        annotate_unknown(vocabulary, annotated, occurrences)
    return annotated


cdef void prefetch_entries(Vocabulary vocabulary, TokenizedText tokenized, size_t start, size_t end) noexcept:
    cdef WordList words = vocabulary.lexicon.words
    cdef const Token* tokens = tokenized.tokens.data()
    cdef int likely[PREFETCH_BATCH]
    cdef size_t at
    for at in range(start, end):
        words.prefetch_slot(&tokenized.folded[tokens[at].start], tokens[at].end - tokens[at].start)
    for at in range(start, end):
        likely[at - start] = words.guess_id(&tokenized.folded[tokens[at].start], tokens[at].end - tokens[at].start)
        prefetch(&words.offsets[likely[at - start]])
        prefetch(&vocabulary.lexicon.entries[likely[at - start]])
        prefetch(&vocabulary.lexicon.neighbour_starts[likely[at - start]])
    for at in range(start, end):
        prefetch(words.spelling(likely[at - start]))


cdef int annotate_unknown(Vocabulary vocabulary, AnnotatedText annotated, dict occurrences) except -1:
    """Count the unknown words. Those that recur or look like names become candidates for the others."""
    cdef Entry entry
    cdef Token* token
    cdef TokenInfo* info
    cdef TokenInfo* other
    cdef list local = [], where
    cdef int at
    cdef Usage usage = annotated.usage()
    for word, where in occurrences.items():
        info = &annotated.infos[where[0]]
        info.repeats = max(usage.count(annotated.usage_key(where[0])), len(where))  # the counts may lack this text
        info.in_code = usage.has_in_code(word)
        if (info.attestation != MISSPELLING or vocabulary.extras) and not is_compound_word(info):
            analyse_derivation(vocabulary, annotated, word, info)
        for at in where:
            token, other = &annotated.tokenized.tokens[at], &annotated.infos[at]
            other.repeats, other.in_code, other.stem_length = info.repeats, info.in_code, info.stem_length
            if info.stem_length:
                other.entry, other.known = info.entry, info.known
                token.locked = info.known
            other.suspect = token.shape == LOWER and not other.attestation & ATTESTED
            other.suspect &= not (other.stem_length or other.in_code or is_compound_word(other))
            annotated.suspect_count += other.suspect
        if info.repeats > 1 or token.shape == TITLE and not token.initial:
            if info.word < 0 and info.attestation != MISSPELLING and len(word) >= MIN_LOCAL_LENGTH:
                local.append((-info.repeats, word, at))
    if len(occurrences) > 1:
        annotated.local_words = []
        for negative_count, word, at in sorted(local)[:MAX_LOCAL_WORDS]:
            entry = vocabulary.placeholders[<int>WORD]
            entry.prior = log10(-negative_count / float(usage.word_count + TEXT_SMOOTHING))
            entry.share, entry.flags = entry.prior - vocabulary.unknown_prior, SUGGESTED
            entry.capital = 8 if annotated.tokenized.tokens[at].shape == LOWER else 248
            annotated.local_entries.push_back(entry)
            annotated.local_words.append(word)
            annotated.local_tokens.push_back(at)
    return 0
