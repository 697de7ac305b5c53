"""Check a lexicon's tables before the compiled code, which trusts every offset and id in them, reads them.

Each table is read once from end to end. What passes cannot lead a search outside the tables or into a cycle,
though it may still be a poor lexicon. A fault raises ValueError with the table's name.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from spellchan.lexicon.forms cimport LABEL, LAST
from spellchan.lexicon.lexicon cimport MISSPELLING, RARE, Entry, Neighbour
from spellchan.lexicon.words cimport GROUP_MASK, ID_MASK, LOW_24
from spellchan.text.chars cimport MAX_WORD, address

cdef float MAX_SCORE = 1000


@cython.final
@cython.internal
cdef class Table:
    """One table, seen as `count` records of one size."""

    cdef str name
    cdef const void* start
    cdef size_t count

    def __init__(self, tables, str name, size_t record_size):
        if name not in tables:
            raise ValueError(f"the table {name} is missing")
        self.name, self.start, self.count = name, address(tables[name]), len(tables[name]) // record_size
        self.require(self.count * record_size == len(tables[name]))

    cdef inline int require(self, bint condition) except -1:
        if not condition:
            raise ValueError(f"the table {self.name} does not agree with itself or with the others")
        return 0


def validate_lexicon(tables, size_t vector_count):
    """`vector_count` is the number of rows that entries may point to in the context model."""
    cdef size_t words = validate_word_list(tables, "words", 1), sounds = validate_word_list(tables, "sounds", 0)
    cdef Table entries = validate_entries(tables, "entries", vector_count, 0)
    entries.require(entries.count == words)
    validate_sounds(tables, words, sounds)
    validate_neighbours(tables, words)
    # A word that is offered has its sound looked up, so a lexicon without sounds must offer none.
    validate_delete_index(tables, "deletes", words if sounds else 0)
    validate_delete_index(tables, "sound_deletes", sounds)
    validate_attestations(tables, words if sounds else 0)
    if "forms.edges" in tables or "parts.edges" in tables:  # a compound's head is looked up among the forms
        validate_automaton(tables, "forms", validate_entries(tables, "forms.entries", vector_count, RARE).count)
    if "parts.edges" in tables:
        validate_automaton(tables, "parts", validate_entries(tables, "parts.entries", vector_count, 0).count)


cdef size_t validate_starts(
    tables, str name, size_t total, size_t shortest=0, size_t longest=0xFFFFFFFF
) except? 0xFFFFFFFF:
    """Offsets that cut `total` records into runs. Returns the number of runs."""
    cdef Table table = Table(tables, name, 4)
    cdef const uint32_t* starts = <const uint32_t*>table.start
    cdef size_t at
    table.require(table.count > 0 and starts[table.count - 1] <= total)
    for at in range(table.count - 1):
        table.require(starts[at] <= starts[at + 1] and shortest <= starts[at + 1] - starts[at] <= longest)
    return table.count - 1


cdef Table validate_ids(tables, str name, size_t limit, uint32_t mask=0xFFFFFFFF):
    cdef Table table = Table(tables, name, 4)
    cdef const uint32_t* ids = <const uint32_t*>table.start
    cdef size_t at
    for at in range(table.count):
        table.require(ids[at] & mask < limit)
    return table


cdef size_t validate_word_list(tables, str name, size_t shortest) except? 0xFFFFFFFF:
    """Returns the number of words."""
    cdef size_t letters = Table(tables, f"{name}.chars", 2).count, at
    cdef size_t words = validate_starts(tables, f"{name}.offsets", letters, shortest, MAX_WORD)
    cdef Table table = Table(tables, f"{name}.slots", 4)
    cdef const uint32_t* slots = <const uint32_t*>table.start
    cdef bint has_free_slot = False, is_valid = True
    for at in range(table.count):
        has_free_slot |= slots[at] == 0
        is_valid &= (slots[at] == 0) | ((slots[at] & ID_MASK) - 1U < words)
    table.require(is_valid and has_free_slot and is_power_of_two(table.count) and words < ID_MASK)
    return words


cdef Table validate_entries(tables, str name, size_t vector_count, int flags):
    """Every entry must have these `flags`."""
    cdef Table table = Table(tables, name, sizeof(Entry))
    cdef const Entry* entries = <const Entry*>table.start
    cdef size_t at
    for at in range(table.count):
        table.require(is_score(entries[at].prior) and is_score(entries[at].share))
        table.require(entries[at].vector < vector_count and entries[at].flags & flags == flags)
    return table


cdef int validate_sounds(tables, size_t words, size_t sounds) except -1:
    cdef Table of_word = validate_ids(tables, "sound_of", max(sounds, <size_t>1))
    cdef Table members = validate_ids(tables, "sound_words", words)
    of_word.require(of_word.count == words)
    return members.require(validate_starts(tables, "sound_starts", members.count) == sounds)


cdef int validate_neighbours(tables, size_t words) except -1:
    cdef Table table = Table(tables, "neighbours", sizeof(Neighbour))
    cdef const Neighbour* neighbours = <const Neighbour*>table.start
    cdef size_t at
    for at in range(table.count):
        table.require(neighbours[at].word < words)
    return table.require(validate_starts(tables, "neighbour_starts", table.count) == words)


cdef int validate_delete_index(tables, str name, size_t words) except -1:
    cdef Table table = Table(tables, f"{name}.members", 8)
    cdef const uint64_t* members = <const uint64_t*>table.start
    cdef size_t at, groups = validate_starts(tables, f"{name}.groups", table.count)
    for at in range(table.count):
        table.require(members[at] & LOW_24 < words)
    cdef Table postings = validate_ids(tables, f"{name}.postings", groups, GROUP_MASK)
    return postings.require(is_power_of_two(validate_starts(tables, f"{name}.buckets", postings.count)))


cdef int validate_attestations(tables, size_t words) except -1:
    cdef Table table = Table(tables, "sightings", 8)
    cdef const uint64_t* attestations = <const uint64_t*>table.start
    cdef size_t at
    for at in range(table.count if not words else 0):  # otherwise the speller checks the word that is meant
        table.require(attestations[at] >> 22 & 3 != MISSPELLING)
    return 0


cdef int validate_automaton(tables, str name, size_t entries) except -1:
    cdef Table table = Table(tables, f"{name}.edges", 4), letters = Table(tables, f"{name}.letters", 2), by_label
    cdef const uint32_t* edges = <const uint32_t*>table.start
    cdef size_t at, label
    letters.require(0 < letters.count <= LABEL)
    for part in ("families", "plain") if f"{name}.plain" in tables else ("families",):
        by_label = Table(tables, f"{name}.{part}", 1)
        by_label.require(by_label.count > LABEL)
    table.require(table.count > 1 and 0 < edges[0] < table.count and edges[table.count - 1] & LAST != 0)
    for at in range(1, table.count):
        label = edges[at] & LABEL
        table.require(label < letters.count and 0 < edges[at] >> 8 <= (table.count - 1 if label else entries))
        table.require(edges[at] & LAST != 0 or label < edges[at + 1] & LABEL)
    return 0


cdef inline bint is_score(float value) noexcept:
    return -MAX_SCORE < value < MAX_SCORE


cdef inline bint is_power_of_two(size_t number) noexcept:
    return number and not number & (number - 1)
