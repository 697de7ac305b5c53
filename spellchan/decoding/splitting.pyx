"""Word segmentation: split a string into the words whose spaces were lost, by unigram dynamic programming."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from spellchan.decoding.lattice cimport HYPHENATED, MAX_WORDS, SAME_LETTERS, SPLIT, Candidate, one_word
from spellchan.decoding.shortlist cimport Shortlist, offer
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport DOUBTFUL, SUGGESTED, VERIFIED, Entry
from spellchan.text.chars cimport MAX_WORD, Char

cdef enum:
    MAX_PART_LENGTH = 20

cdef float MIN_PRIORS[5]  # the lowest log10 frequency that a part may have
MIN_PRIORS[:] = [0, -2.4, -3.6, -5.5, -7]  # by length: nearly any short string is an abbreviation of something
cdef float MAX_PRIOR = -1.2  # about that of the most frequent word

cdef struct Suffix:  # the best segmentation of a string from some offset to its end
    float score
    const Entry* word
    int next


cdef const Entry* find_part(Vocabulary vocabulary, const Char* word, int length) noexcept:
    """The entry of a word that is frequent enough to be a part of a longer string, or NULL."""
    cdef const Entry* entry = vocabulary.find(word, length)
    if entry == NULL or not entry.flags & SUGGESTED or entry.flags & DOUBTFUL and length < 5:
        return NULL
    return entry if entry.prior > MIN_PRIORS[min(length, 4)] else NULL


cdef int offer_splits(Vocabulary vocabulary, const Char* word, int length, float cost, Shortlist* shortlist) except -1:
    """Offer, for each first word, the likeliest segmentation of the rest. `cost` is that of one lost space."""
    cdef Suffix suffixes[MAX_WORD + 1]
    cdef const Entry* first
    cdef const Entry* second
    cdef Candidate candidate
    cdef int end, at
    cdef bint is_segmented = False
    for end in range(1, min(length, MAX_PART_LENGTH + 1)):
        first = find_part(vocabulary, word, end)
        if first == NULL or first.prior - cost + MAX_PRIOR <= shortlist.threshold:
            continue
        if word[end] == ord("-"):
            second = find_part(vocabulary, word + end + 1, length - end - 1)
            offer_unhyphenated(vocabulary, first, second, cost, shortlist)
            continue
        if not is_segmented:
            segment_suffixes(vocabulary, word, end, length, cost, suffixes)
            is_segmented = True
        if suffixes[end].score == -INFINITY:
            continue
        candidate, at = one_word(first, SPLIT, 0, 0), end
        while at < length and candidate.count < MAX_WORDS:
            candidate.words[candidate.count], at = suffixes[at].word, suffixes[at].next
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


cdef void segment_suffixes(
    Vocabulary vocabulary, const Char* word, int first, int length, float cost, Suffix* suffixes
) noexcept:
    cdef const Entry* part
    cdef int start, end
    suffixes[length].score = 0
    for start in range(length - 1, first - 1, -1):
        suffixes[start].score = -INFINITY
        for end in range(start + 1, min(length, start + MAX_PART_LENGTH) + 1):
            part = find_part(vocabulary, word + start, end - start) if suffixes[end].score > -INFINITY else NULL
            if part != NULL and part.prior - cost + suffixes[end].score > suffixes[start].score:
                suffixes[start] = Suffix(part.prior - cost + suffixes[end].score, part, end)


cdef bint is_compound(Vocabulary vocabulary, const Char* word, int cut, int length) noexcept:
    """Whether the word is attested with a hyphen at `cut`."""
    cdef Char joined[MAX_WORD + 1]
    cdef int unused
    memcpy(joined, word, 2 * cut)
    memcpy(joined + cut + 1, word + cut, 2 * (length - cut))
    joined[cut] = ord("-")
    return vocabulary.lexicon.attestation(joined, length + 1, &unused) == VERIFIED
