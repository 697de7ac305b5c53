# The symmetric-delete index (as in SymSpell): the words within one or two edits of a query.
#
# If two strings are within k edits, then deleting at most k letters from each makes them equal. The index stores each
# word under the hashes of its deletions, so a query only looks up its own deletions. Only the first PREFIX letters are
# hashed, and the words that share them are stored once, as a group. Each hit is then verified, cheapest test first:
# frequency, length, set of letters, and at last the edit distance.

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport abs
from libc.string cimport memcmp
from libcpp.algorithm cimport sort, unique
from libcpp.vector cimport vector

from spellchan.text.chars cimport MAX_WORD, Char, address, hash_chars, prefetch, to_bytes, to_chars

cdef enum:
    PREFIX = 7
    MAX_DELETIONS = 29      # 1 + 7 + 21
    RARITY_STEPS = 16       # a word's rarity is -log10 of its frequency, in units of 1/16


cdef int edit_distance(const Char* a, int a_length, const Char* b, int b_length, int limit) noexcept nogil:
    """Damerau-Levenshtein distance (optimal string alignment), or `limit + 1` if it is greater."""
    cdef int best
    while a_length and b_length and a[0] == b[0]:
        a, b, a_length, b_length = a + 1, b + 1, a_length - 1, b_length - 1
    while a_length and b_length and a[a_length - 1] == b[b_length - 1]:
        a_length, b_length = a_length - 1, b_length - 1
    if not a_length or not b_length:
        return min(a_length + b_length, limit + 1)
    if limit <= 0 or abs(a_length - b_length) > limit:
        return limit + 1
    # The limit is small, so trying each first edit beats filling a table.
    best = 1 + edit_distance(a + 1, a_length - 1, b + 1, b_length - 1, limit - 1)
    if best > 1 and a_length > 1 and b_length > 1 and a[0] == b[1] and a[1] == b[0]:
        best = 1 + edit_distance(a + 2, a_length - 2, b + 2, b_length - 2, best - 2)
    if best > 1:
        best = 1 + edit_distance(a + 1, a_length - 1, b, b_length, best - 2)
    if best > 1:
        best = 1 + edit_distance(a, a_length, b + 1, b_length - 1, best - 2)
    return best


cdef inline uint32_t letter_set(const Char* word, int length) noexcept nogil:
    cdef uint32_t letters = 0
    cdef int i
    for i in range(length):
        letters |= 1U << (word[i] % 24)
    return letters


cdef inline bint more_bits_than(uint32_t bits, int count) noexcept nogil:
    cdef int _
    for _ in range(count):
        bits &= bits - 1
    return bits != 0


cdef int hash_deletions(const Char* word, int length, int depth, uint64_t* hashes) except -1 nogil:
    """Hash the prefix with up to `depth` letters deleted, and return the number of distinct hashes.

    A hash's lowest bit is set if two letters were deleted.
    """
    cdef Char rest[PREFIX]
    cdef int count = 1, first, second, i, kept
    length = min(length, <int>PREFIX)
    hashes[0] = hash_chars(word, length) & ~1ULL
    for first in range(length if depth else 0):
        for second in range(first, length if depth > 1 else first + 1):
            kept = 0
            for i in range(length):
                if i != first and i != second:
                    rest[kept] = word[i]
                    kept += 1
            hashes[count] = hash_chars(rest, kept) & ~1ULL | (first != second)
            count += 1
    sort(hashes, hashes + count)
    return unique(hashes, hashes + count) - hashes


def delete_index_tables(WordList words, priors, int depth):
    """Index the words whose ids are the keys of `priors` (log10 frequencies), for `depth` edits: 1 or 2."""
    cdef vector[uint64_t] members, sorted_postings
    cdef vector[uint32_t] groups, buckets, postings
    cdef uint64_t hashes[MAX_DELETIONS]
    cdef uint64_t rarity, entry
    cdef uint32_t bucket_count = 1
    cdef int word, previous = -1, length, i
    cdef size_t group
    for word in sorted(priors):
        length = min(words.length(word), <int>PREFIX)
        if (
            previous < 0
            or min(words.length(previous), <int>PREFIX) != length
            or memcmp(words.spelling(previous), words.spelling(word), 2 * length)
        ):
            groups.push_back(members.size())
        rarity = max(0, min(255, int(-priors[word] * RARITY_STEPS)))
        members.push_back(
            rarity << 56 | <uint64_t>words.length(word) << 48
            | <uint64_t>letter_set(words.spelling(word), words.length(word)) << 24 | word
        )
        previous = word
    if groups.size() > GROUP_MASK:
        raise ValueError(f"an index holds at most {GROUP_MASK} distinct beginnings of words")
    while bucket_count < groups.size() * depth:
        bucket_count *= 2
    groups.push_back(members.size())
    for group in range(groups.size() - 1):
        sort(members.begin() + groups[group], members.begin() + groups[group + 1])
        word = members[groups[group]] & LOW_24
        for i in range(hash_deletions(words.spelling(word), words.length(word), depth, hashes)):
            sorted_postings.push_back(
                ((hashes[i] >> 1) & (bucket_count - 1)) << 32
                | (hashes[i] >> 55) << 23 | (hashes[i] & 1) * TWO_DELETIONS | group
            )
    sort(sorted_postings.begin(), sorted_postings.end())
    buckets.resize(bucket_count + 1)
    for entry in sorted_postings:
        buckets[(entry >> 32) + 1] += 1
        postings.push_back(<uint32_t>entry)
    for group in range(bucket_count):
        buckets[group + 1] += buckets[group]
    return {
        "buckets": to_bytes(buckets.data(), 4 * buckets.size()),
        "postings": to_bytes(postings.data(), 4 * postings.size()),
        "groups": to_bytes(groups.data(), 4 * groups.size()),
        "members": to_bytes(members.data(), 8 * members.size()),
    }


@cython.final
cdef class DeleteIndex:
    def __init__(self, WordList words, tables):
        self.words, self.tables = words, tables
        self.buckets = <const uint32_t*>address(tables["buckets"])
        self.postings = <const uint32_t*>address(tables["postings"])
        self.groups = <const uint32_t*>address(tables["groups"])
        self.members = <const uint64_t*>address(tables["members"])
        self.bucket_mask = len(tables["buckets"]) // 4 - 2

    cdef int search(
        self, const Char* query, int length, int depth, int limit, float min_prior, vector[Match]& found
    ) except -1 nogil:
        """Find every word within `depth` edits whose log10 frequency is at least `min_prior`.

        Further hits are kept if they are within `limit` edits, but those are not complete.
        """
        cdef uint64_t hashes[MAX_DELETIONS]
        cdef vector[int] hits
        cdef uint32_t letters = letter_set(query, length), others, bucket, posting, group, at, index
        cdef uint32_t unwanted = 0 if depth > 1 else TWO_DELETIONS
        cdef uint64_t member, max_rarity = <uint64_t>max(0.0, min(255.0, -min_prior * RARITY_STEPS))
        cdef vector[uint32_t] groups
        cdef int i, word, edits, count = hash_deletions(query, length, depth, hashes)
        hits.reserve(64)
        groups.reserve(256)
        for i in range(count):
            prefetch(&self.buckets[(hashes[i] >> 1) & self.bucket_mask])
        for i in range(count):
            prefetch(&self.postings[self.buckets[(hashes[i] >> 1) & self.bucket_mask]])
        for i in range(count):
            bucket = (hashes[i] >> 1) & self.bucket_mask
            for at in range(self.buckets[bucket], self.buckets[bucket + 1]):
                posting = self.postings[at]
                if posting >> 23 == hashes[i] >> 55 and not posting & unwanted:
                    groups.push_back(posting & GROUP_MASK)
                    prefetch(&self.groups[posting & GROUP_MASK])
        for group in groups:
            prefetch(&self.members[self.groups[group]])
        for group in groups:
            for index in range(self.groups[group], self.groups[group + 1]):
                member = self.members[index]
                if member >> 56 > max_rarity:
                    break
                others = (member >> 24) & LOW_24
                if not (
                    abs(<int>((member >> 48) & 255) - length) > limit
                    or more_bits_than(letters & ~others, limit)
                    or more_bits_than(others & ~letters, limit)
                ):
                    hits.push_back(member & LOW_24)
                    prefetch(&self.words.offsets[member & LOW_24])
        sort(hits.begin(), hits.end())
        hits.erase(unique(hits.begin(), hits.end()), hits.end())
        found.clear()
        for word in hits:
            prefetch(self.words.spelling(word))
        for word in hits:
            edits = edit_distance(query, length, self.words.spelling(word), self.words.length(word), limit)
            if edits <= limit:
                found.push_back(Match(word, edits))
        return 0

    def within(self, str query, int edits):
        """The indexed words within `edits` of `query`, as (id, edits). `edits` is at most the index's depth."""
        cdef Char spelling[MAX_WORD]
        cdef vector[Match] found
        cdef int length = to_chars(query, spelling)
        if length >= 0:
            self.search(spelling, length, edits, edits, -99, found)
        return [(match.word, match.edits) for match in found]
