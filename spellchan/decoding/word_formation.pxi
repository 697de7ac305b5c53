# Recognise unknown words that are regularly formed from known ones: by a clitic, hyphens, compounding or an affix.

from spellchan.decoding.lattice cimport AnnotatedText, TokenInfo
from spellchan.lexicon.lexicon cimport ATTESTED, DOUBTFUL, FIXED, MISSPELLING, VERIFIED, Entry
from spellchan.text.chars cimport MAX_WORD, Char, hash_chars, to_chars
from spellchan.text.tokens cimport LOWER, Token, TokenizedText

cdef int MIN_TERM_COUNT = 3         # an unknown word that occurs this often may be a stem
cdef float HYPHEN_COST = 3
cdef float AFFIX_COST = 3
cdef float MIN_STEM_PRIOR = -6.3
cdef float MAX_STEM_PRIOR = -2.9    # function words are joined to their neighbours by mistake, not to form words


cdef int analyse_clitic(Vocabulary vocabulary, TokenizedText tokenized, Token* token, TokenInfo* info) except -1:
    """Any word can take a clitic (Mira's, who'd), so the whole is right if its stem is known or attested."""
    cdef TokenInfo stem
    cdef str word = tokenized.word(token)
    cdef int length = word.rfind("'")
    if length > 0 and word[length:] in vocabulary.clitics:
        vocabulary.look_up(&tokenized.folded[token.start], length, &stem)
        if stem.known or stem.attestation == VERIFIED or stem.attestation == ATTESTED and token.shape != LOWER:
            info.entry.prior = stem.entry.prior - 2
            info.entry.share = info.entry.prior - vocabulary.unknown_prior
            info.known, token.locked = stem.known, True
    return 0


cdef int analyse_hyphenated(Vocabulary vocabulary, TokenizedText tokenized, Token* token, TokenInfo* info) except -1:
    """Hyphens join content words freely, and a clitic may follow. Function words are joined only by mistake."""
    cdef TokenInfo part
    cdef float rarest = 0, commonest = -99
    cdef int start = token.start
    cdef bint all_known = True
    cdef list parts = tokenized.word(token).split("-")
    if len(parts) == 1:
        return 0
    if "-" + parts[len(parts) - 1] in vocabulary.clitics:
        parts.pop()
    for text in parts:
        vocabulary.look_up(&tokenized.folded[start], len(text), &part)
        all_known &= part.known or part.attestation == ATTESTED or vocabulary.prefixes.index(text) >= 0
        rarest, commonest = min(rarest, part.entry.prior), max(commonest, part.entry.prior)
        start += len(text) + 1
    info.composed = all_known
    info.known = all_known and (len(parts) == 1 or commonest < MAX_STEM_PRIOR)
    if all_known:
        info.entry.prior = max(info.entry.prior, min(rarest - HYPHEN_COST, vocabulary.unseen_ceiling))
        info.entry.share = info.entry.prior - vocabulary.unknown_prior
    return 0


cdef bint is_composed(Vocabulary vocabulary, const Char* word, int length) noexcept:
    """Whether it is a prefix or a word, and then a word or a suffix: reinjecting, homewear, blogless."""
    cdef int cut
    cdef bint first_is_word, second_is_word
    for cut in range(2, length - 2):
        first_is_word, second_is_word = is_stem(vocabulary, word, cut), is_stem(vocabulary, word + cut, length - cut)
        if second_is_word and (first_is_word or vocabulary.prefixes.find(word, cut) >= 0):
            return True
        if first_is_word and vocabulary.suffixes.find(word + cut, length - cut) >= 0:
            return True
    return False


cdef bint is_stem(Vocabulary vocabulary, const Char* word, int length) noexcept:
    cdef const Entry* entry = vocabulary.find(word, length) if length >= MIN_STEM_LENGTH else NULL
    return entry != NULL and not entry.flags & DOUBTFUL and MIN_STEM_PRIOR < entry.prior < MAX_STEM_PRIOR


cdef int analyse_derivation(Vocabulary vocabulary, AnnotatedText annotated, str word, TokenInfo* info) except -1:
    """A word derived from one in the lexicon or the project is likelier than the letter model says."""
    cdef Char chars[MAX_WORD]
    cdef TokenInfo stem
    cdef int length, count
    for text, cut in vocabulary.affixes.stems(word):
        if (length := to_chars(text, chars)) < 0:
            continue
        vocabulary.look_up(chars, length, &stem)
        if not stem.known and stem.attestation != MISSPELLING:
            vocabulary.look_up_respelled(vocabulary.respellings, text, &stem)
        count = annotated.usage().count(hash_chars(chars, length))
        if stem.entry.flags & FIXED and cut < len(word):  # the user's word, with an ending
            info.known, info.stem_length = True, cut
            return 0
        if MISSPELLING in (info.attestation, stem.attestation) or stem.entry.prior > MAX_STEM_PRIOR:
            continue
        if stem.known and not stem.entry.flags & DOUBTFUL:
            if length < MIN_STEM_LENGTH:
                continue
        elif count >= MIN_TERM_COUNT or length > 2 and annotated.usage().has_in_code(text):
            info.repeats = max(info.repeats, count)
            info.in_code |= length >= MIN_STEM_LENGTH and annotated.usage().has_in_code(text)
        elif length <= MIN_STEM_LENGTH:
            continue
        elif stem.attestation != VERIFIED and not (stem.known and stem.entry.capital < 128):
            continue
        info.stem_length = max(info.stem_length, cut)
        if info.word < 0 and stem.entry.prior - AFFIX_COST > info.entry.prior:
            info.entry.prior = min(stem.entry.prior - AFFIX_COST, max(vocabulary.unseen_ceiling, info.entry.prior))
            info.entry.share = info.entry.prior - vocabulary.unknown_prior
    return 0
