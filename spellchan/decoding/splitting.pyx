"""Read a string as several words whose spaces were lost."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from spellchan.decoding.lattice cimport HYPHENATED, MAX_WORDS, SAME_LETTERS, SPLIT, Candidate, one_word
from spellchan.decoding.shortlist cimport Shortlist, offer
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport DOUBTFUL, SUGGESTED, VERIFIED, Entry
from spellchan.text.chars cimport MAX_WORD, Char

cdef enum:
    LONGEST_PART = 20

cdef float LEAST_PRIORS[5]
LEAST_PRIORS[:] = [0, -2.4, -3.6, -5.5, -7]  # by length: nearly any short string is an abbreviation of something
cdef float BEST_PRIOR = -1.2

cdef struct Tail:       # the best way to cut a string from some place to its end
    float score
    const Entry* word
    int next


cdef const Entry* find_part(Vocabulary vocabulary, const Char* word, int length) noexcept:
    """The entry of a word that is common enough to be taken for a part of a longer string, or NULL."""
    cdef const Entry* entry = vocabulary.find(word, length)
    if entry == NULL or not entry.flags & SUGGESTED or entry.flags & DOUBTFUL and length < 5:
        return NULL
    return entry if entry.prior > LEAST_PRIORS[min(length, 4)] else NULL


cdef int offer_splits(Vocabulary vocabulary, const Char* word, int length, float cost, Shortlist* shortlist) except -1:
    """Offer, for each first word, the likeliest way to cut the rest. `cost` is that of one lost space."""
    cdef Tail tails[MAX_WORD + 1]
    cdef const Entry* first
    cdef const Entry* second
    cdef Candidate candidate
    cdef int end, at
    cdef bint solved = False
    for end in range(1, min(length, LONGEST_PART + 1)):
        first = find_part(vocabulary, word, end)
        if first == NULL or first.prior - cost + BEST_PRIOR <= shortlist.threshold:
            continue
        if word[end] == ord("-"):
            second = find_part(vocabulary, word + end + 1, length - end - 1)
            offer_unhyphenated(vocabulary, first, second, cost, shortlist)
            continue
        if not solved:
            solve_tails(vocabulary, word, end, length, cost, tails)
            solved = True
        if tails[end].score == -INFINITY:
            continue
        candidate, at = one_word(first, SPLIT, 0, 0), end
        while at < length and candidate.count < MAX_WORDS:
            candidate.words[candidate.count], at = tails[at].word, tails[at].next
            candidate.count += 1
        candidate.edits, candidate.flags = candidate.count - 1, SAME_LETTERS
        candidate.cost = candidate.channel = cost * candidate.edits
        if candidate.count == 2 and is_compound(vocabulary, word, end, length):
            candidate.flags |= HYPHENATED
        if at == length:
            offer(vocabulary, shortlist, &candidate)
    return 0


cdef int offer_unhyphenated(
    Vocabulary vocabulary, const Entry* first, const Entry* second, float cost, Shortlist* shortlist
) except -1:
    cdef Candidate candidate = one_word(first, SPLIT, cost, cost)
    if second != NULL:
        candidate.words[1], candidate.count, candidate.edits, candidate.flags = second, 2, 1, SAME_LETTERS
        offer(vocabulary, shortlist, &candidate)
    return 0


cdef void solve_tails(Vocabulary vocabulary, const Char* word, int first, int length, float cost, Tail* tails) noexcept:
    cdef const Entry* part
    cdef int start, end
    tails[length].score = 0
    for start in range(length - 1, first - 1, -1):
        tails[start].score = -INFINITY
        for end in range(start + 1, min(length, start + LONGEST_PART) + 1):
            part = find_part(vocabulary, word + start, end - start) if tails[end].score > -INFINITY else NULL
            if part != NULL and part.prior - cost + tails[end].score > tails[start].score:
                tails[start] = Tail(part.prior - cost + tails[end].score, part, end)


cdef bint is_compound(Vocabulary vocabulary, const Char* word, int cut, int length) noexcept:
    cdef Char joined[MAX_WORD + 1]
    cdef int unused
    memcpy(joined, word, 2 * cut)
    memcpy(joined + cut + 1, word + cut, 2 * (length - cut))
    joined[cut] = ord("-")
    return vocabulary.lexicon.attestation(joined, length + 1, &unused) == VERIFIED
