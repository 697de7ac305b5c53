cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libcpp.list cimport list as linked_list
from libcpp.vector cimport vector

from spellchan.decoding.usage cimport Usage
from spellchan.lexicon.forms cimport Form
from spellchan.lexicon.lexicon cimport RARE, Entry
from spellchan.text.tokens cimport LOWER, TITLE, Token, TokenizedText

cdef enum:
    MAX_WORDS = 6       # in one candidate
    NAME_CAPITAL = 200  # in 256ths: a word that is capitalised this often is a name

cdef enum EditKind:
    KEEP
    NON_WORD
    REAL_WORD
    SPLIT
    MERGE
    STRAY

cdef enum CandidateFlag:    # continues the lexicon's Relation bits
    LISTED = 32         # the token is a listed misspelling of this word
    HYPHENATED = 64     # the words are joined by a hyphen
    FROM_TEXT = 128     # the word is not in the model, but comes from the text, the collection or the user
    FIRST_LETTER = 256  # the first letter changes
    SAME_LETTERS = 512  # only spaces and hyphens change
    SAME_STEM = 1024    # a well-formed word gets another ending
    DOUBLED = 2048      # one of two equal words goes
    ARTICLE = 4096      # an article is made to agree with the next word's sound
    HOMOGLYPHS = 8192   # only characters that look alike change, such as l, I and 1
    CAPITALISED = 32768  # the word stays, and is capitalised as a noun
    PARTICLE = 65536    # a verb is parted from its particle
    INTERRUPTED = 131072    # specks between the halves of a hyphenated word are dropped
    MAY_HYPHENATE = 262144  # the letters stay, and get a hyphen if the context allows one

cdef enum Casing:       # what a token's case says about the intended word
    NO_CAPITAL
    HAS_CAPITAL
    CASE_UNINFORMATIVE  # any word could have it: at the start of a sentence, or in all capitals

cdef struct Candidate:  # words that may have been intended by some tokens
    const Entry* words[MAX_WORDS]
    float cost          # its whole cost, apart from the language model's
    float channel       # the channel's part of that
    uint32_t flags
    uint8_t count, kind, edits, sound_edits
    uint8_t head, tail  # how many characters of the attached punctuation it replaces too

cdef struct Arc:
    int first, last     # tokens, counted from the sentence's first; `last` is one past the end
    float margin        # the score of the best path through the arc, minus that of the best path of all
    Candidate candidate

cdef struct TokenInfo:  # what is known of a token as written
    Entry entry
    int word            # its id in the model's lexicon, or -1
    int repeats         # of an unknown word, its count in the text or its project
    float confidence    # an OCR engine's, or -1
    float english       # log10 of how much likelier it is in English; 0 in English, and far from any candidate
    uint8_t attestation
    bint known
    bint composed       # unknown, but made of known words and affixes
    bint is_loan        # unknown, but an English verb with the language's own affixes
    bint in_code        # unknown, but found in the project's code
    bint suspect        # counts towards the text's error rate
    uint8_t stem_length  # if it is unknown but regularly derived, the number of letters before its ending
    bint is_foreign     # it is among garbage or in another language
    bint archaic        # it is in a text with old spelling
    bint is_variant     # a right variant spelling: it is not replaced, though it may be merged
    bint is_fact        # a number, or perhaps a name: a reader could not guess it back, so an edit needs more evidence
    bint in_form        # it is not in running prose, but in a form, a table or a heading
    bint keeps_digits   # it stands where digits are expected, so it can only become a number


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


cdef inline Casing casing_of(const Token* token) noexcept:
    if token.shape == LOWER:
        return NO_CAPITAL
    return HAS_CAPITAL if token.shape == TITLE and not token.initial else CASE_UNINFORMATIVE


cdef float capital_cost(const Entry* word, Casing casing) noexcept nogil


@cython.final
cdef class CandidateList:
    cdef vector[Candidate] items
    cdef vector[Form] forms     # the rare words that they point to


@cython.final
cdef class AnnotatedText:
    cdef TokenizedText tokenized
    cdef vector[TokenInfo] infos
    cdef int word_count, suspect_count
    cdef vector[Entry] local_entries    # the text's own unknown words that may be offered as candidates
    cdef list local_words               # their spellings
    cdef vector[int] local_tokens       # a token of each
    cdef list retained                  # CandidateLists whose forms must outlive the proposer's cache
    cdef linked_list[Form] forms        # the rare words that its merges make; an empty list allocates nothing
    cdef bint has_capital_nouns
    cdef bint is_query                  # a few words with no capital and no punctuation, like a search query
    cdef float lowercase_share          # the share of its sentences that lack their capitals
    cdef int accents_kept, accents_lost     # words that have an accent, and unknown ones that lack only that
    cdef Usage cached_usage

    cdef Usage usage(self)
    cdef int count_into(self, Usage usage) except -1
    cdef uint64_t usage_key(self, int token) noexcept


@cython.final
cdef class Lattice:
    cdef int start, size
    cdef long long queries  # of the language model, made while filling lattices
    cdef bint opens, closes
    cdef vector[Arc] arcs
    cdef vector[int] keeps      # for each token, the arc that keeps it as written
    cdef vector[int] best_path  # its arcs, last first

    cdef int reset(self, int start, int size) except -1
    cdef Arc* add(self, int first, int last, const Candidate* candidate, float extra_cost) except NULL
    cdef int keep(self, int token, const Entry* word, float cost) except -1


cdef class Proposer:
    cdef int prepare(self, AnnotatedText annotated) except -1
    cdef int propose(self, AnnotatedText annotated, Lattice lattice) except -1


cdef inline bint ends_sentence(AnnotatedText annotated, Lattice lattice) noexcept:
    """With punctuation or without; a long sentence is cut into several lattices."""
    cdef size_t end = lattice.start + lattice.size
    return end == annotated.tokenized.tokens.size() or annotated.tokenized.tokens[end].opens
