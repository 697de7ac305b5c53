cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint64_t
from libcpp.list cimport list as linked_list
from libcpp.vector cimport vector

from spellchan.decoding.usage cimport Usage
from spellchan.lexicon.forms cimport Form
from spellchan.lexicon.lexicon cimport RARE, Entry
from spellchan.text.tokens cimport TokenizedText

cdef enum:
    MAX_WORDS = 6       # words in one reading

cdef enum EditKind:
    KEEP
    NON_WORD
    REAL_WORD
    SPLIT
    MERGE
    STRAY

cdef enum CandidateFlag:         # continues the lexicon's Relation bits
    LISTED = 32         # a known misspelling of this word
    HYPHENATED = 64     # the words are joined by a hyphen
    FROM_TEXT = 128     # the word is not in the model, but the text or its user vouches for it
    FIRST_LETTER = 256  # the first letter changes
    SAME_LETTERS = 512  # only spaces and hyphens change
    SAME_STEM = 1024    # a well-formed word gets another ending
    DOUBLED = 2048      # one of two equal words goes
    ARTICLE = 4096      # an article is made to suit the next word's sound
    HOMOGLYPHS = 8192        # only signs change that are drawn alike, as l, I and 1 are
    CAPITALISED = 32768  # the word stays, and gets a noun's capital


cdef struct Candidate:    # words that some tokens may stand for
    const Entry* words[MAX_WORDS]
    float cost          # all that counts against it besides the language model
    float channel       # the channel's part of that
    uint16_t flags
    uint8_t count, kind, edits, sound_edits
    uint8_t head, tail  # characters of clinging punctuation that it takes in

cdef struct Arc:
    int first, last     # tokens, counted from the sentence's first; `last` is one past the end
    float margin        # how far the best path through the arc falls short of the best of all
    Candidate candidate

cdef struct TokenInfo:     # what is known of a token as it stands
    Entry entry
    int word            # its id in the model's lexicon, or -1
    int repeats         # of an unknown word, how often its writers use it
    float confidence    # an OCR engine's, or -1
    uint8_t attestation
    bint known
    bint composed       # unknown, but made of known words and affixes
    bint in_code        # unknown, but found in the writers' code
    bint suspect        # counts towards the text's rate of errors
    uint8_t stem_length        # if it is unknown but well formed, how many letters come before its ending
    bint is_foreign          # it stands among garbage or in another language
    bint archaic        # it stands in a text with old spelling
    bint is_variant        # it is no other word, though it may be a piece of one


cdef inline bint in_lexicon(const TokenInfo* info) noexcept nogil:
    return info.word >= 0 or info.entry.flags & RARE


cdef inline bint is_compound_word(const TokenInfo* info) noexcept nogil:
    return info.composed and info.entry.flags & RARE


cdef inline Candidate one_word(const Entry* word, EditKind kind, float channel, float cost) noexcept nogil:
    cdef Candidate candidate
    candidate.words[0], candidate.count, candidate.kind = word, 1, kind
    candidate.channel, candidate.cost = channel, cost
    candidate.flags = candidate.edits = candidate.sound_edits = candidate.head = candidate.tail = 0
    return candidate


@cython.final
cdef class CandidateList:
    cdef vector[Candidate] items
    cdef vector[Form] forms     # the rare words that they point to


@cython.final
cdef class AnnotatedText:
    cdef TokenizedText tokenized
    cdef vector[TokenInfo] infos
    cdef int word_count, suspect_count
    cdef vector[Entry] local_entries
    cdef list local_words
    cdef list retained          # Readings whose forms must outlive the proposer's cache
    cdef linked_list[Form] forms    # the rare words that its merges make; an empty list allocates nothing
    cdef vector[int] local_tokens
    cdef bint has_capital_nouns
    cdef bint is_query           # a few words with no capital and no punctuation, as a query is
    cdef float lowercase_share            # the share of its sentences that are typed without their capitals
    cdef int accents_kept, accents_lost     # words that have an accent, and unknown ones that lack only that
    cdef Usage cached_usage

    cdef Usage usage(self)
    cdef int count_into(self, Usage usage) except -1
    cdef uint64_t usage_key(self, int token) noexcept


@cython.final
cdef class Lattice:
    cdef int start, size
    cdef long queries   # of the language model, made while filling lattices
    cdef bint opens, closes
    cdef vector[Arc] arcs
    cdef vector[int] keeps
    cdef vector[int] best_path

    cdef int reset(self, int start, int size) except -1
    cdef Arc* add(self, int first, int last, const Candidate* candidate, float extra_cost) except NULL
    cdef int keep(self, int token, const Entry* word, float cost) except -1


cdef class Proposer:
    cdef int prepare(self, AnnotatedText annotated) except -1
    cdef int propose(self, AnnotatedText annotated, Lattice lattice) except -1
