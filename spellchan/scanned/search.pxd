cimport cython
from libc.stdint cimport int16_t, uint8_t, uint16_t, uint32_t
from libcpp.vector cimport vector

from spellchan.channel.costs cimport MAX_MARKED, Channel, Observed, RuleGroup
from spellchan.decoding.lattice cimport Arc, Candidate
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport Lexicon
from spellchan.lexicon.words cimport Match
from spellchan.text.chars cimport Char

# The trie, which trie.pxi implements.

cdef enum:
    HEURISTIC_LENGTHS = 12  # a node has a heuristic for 0 to 11 remaining letters; the last serves for more as well
    HEURISTIC_STEPS = 12    # heuristics are costs, in units of 1/12

cdef struct Node:
    Char letter
    uint16_t children
    uint32_t first      # its first child; for a leaf, its word
    uint32_t letters    # a bit for each child's letter, modulo 32
    uint8_t heuristic[HEURISTIC_LENGTHS]


cdef inline uint32_t count_bits(uint32_t bits) noexcept nogil:
    bits -= bits >> 1 & 0x55555555U
    bits = (bits & 0x33333333U) + (bits >> 2 & 0x33333333U)
    return ((bits + (bits >> 4)) & 0x0F0F0F0FU) * 0x01010101U >> 24


cdef inline int child_of(const Node* nodes, int node, Char letter) noexcept nogil:
    """The child by this letter, or -1. Children are in the order of their bits, so the first try is mostly right."""
    cdef const Node* parent = &nodes[node]
    cdef uint32_t at, earlier
    if parent.letters >> (letter & 31) & 1:
        earlier = count_bits(parent.letters & ((1U << (letter & 31)) - 1))
        for at in range(parent.first + earlier, parent.first + parent.children):
            if nodes[at].letter == letter:
                return at
    return -1


@cython.final
cdef class Trie:
    cdef Lexicon lexicon
    cdef vector[Node] nodes

    cdef int grow(self, int node, const int* words, int count, int depth) except -1

    cdef inline int child(self, int node, Char letter) noexcept nogil:
        return child_of(self.nodes.data(), node, letter)

    cdef inline float heuristic(self, int node, int remaining) noexcept nogil:
        """The best log10 frequency below a node, less a penalty for needing more or fewer than `remaining` letters."""
        return self.nodes[node].heuristic[min(remaining, HEURISTIC_LENGTHS - 1)] * (-1.0 / HEURISTIC_STEPS)


# The search for one word, which lookalikes.pxi implements.

cdef enum:
    MAX_WORD_STACK = 64

cdef struct WordHypothesis:     # a node of the trie, aligned with a prefix of the observed string
    float priority              # an estimate of the best score that it can still reach
    float cost
    int node
    short edits, expanded

cdef struct WordStack:          # the hypotheses that cover the same prefix, best first
    WordHypothesis items[MAX_WORD_STACK + 1]
    int size
    int next                    # the first that is not expanded
    float threshold             # a hypothesis needs a higher priority to get in

cdef struct Lookalike:
    int word
    float cost
    int edits

cdef struct Pruning:
    float min_score             # of a word: its log10 frequency minus its cost
    float window                # how far a word's score may be below the best word's
    float max_cost
    float mismatch              # the assumed cost of an edit that a hypothesis cannot avoid
    float beam_width            # how far a hypothesis may be below the best of its stack
    int near_edits              # words within this many plain edits are tried as well
    int stack_size


@cython.final
cdef class LookalikeSearch:
    cdef Channel channel
    cdef WordStack stacks[MAX_MARKED + 1]
    cdef vector[Match] matches
    cdef Observed observed
    cdef Pruning pruning

    cdef void observe(self, const Char* chars, const Char* folded, int length) noexcept
    cdef int run(self, Trie trie, Pruning pruning, vector[Lookalike]& found) except -1
    cdef int add_near_words(self, Lexicon lexicon, vector[Lookalike]& found) except -1
    cdef void expand(self, Trie trie, WordHypothesis hypothesis, int at) noexcept
    cdef void match_letter(self, Trie trie, int node, int at, float cost, int edits) noexcept
    cdef void push(self, Trie trie, int node, int at, float cost, int edits) noexcept
    cdef float mismatch(self, Trie trie, int node, int at) noexcept
    cdef void insert(self, WordStack* stack, WordHypothesis hypothesis) noexcept


# The search across token boundaries, which segmentation.pxi implements.

cdef enum:
    MAX_RUN = 96    # characters
    MAX_RUN_STACK = 32
    MAX_TRIES = 3

# The characters of consecutive tokens, without the spaces between them. Index i is the position before character i.
# Build it with `clear_run` and `append_to_run` alone: they write every array at a position, and never undo that.
# The search itself writes the position after the last character.
cdef struct TokenRun:
    int length
    Char chars[MAX_RUN + 1]
    Char folded[MAX_RUN + 1]
    float skip_costs[MAX_RUN + 1]   # of dropping the character as a speck
    float gap_costs[MAX_RUN + 1]    # cumulative: of taking all gaps before character i - 1 to be inside a word
    int line_ends[MAX_RUN + 1]      # cumulative in the same way
    int starts[MAX_RUN + 1]         # the token that starts here, or -1
    int ends[MAX_RUN + 1]           # one past the token that ends here, or -1
    bint after_space[MAX_RUN + 1]   # the space may be a letter that has faded
    bint trusted[MAX_RUN + 1]       # in a word that is almost surely right, so that the character is not edited
    bint inner[MAX_RUN + 1]         # within a token, where a space may have been lost

cdef struct Gap:                    # the white space before a character
    float cost                      # of taking it to be inside a word
    int line_ends
    bint has_space

cdef struct RunHypothesis:          # an unfinished word
    float priority                  # an estimate of the most that it can gain over correcting the tokens one by one
    float cost                      # the channel's, including that of its finished words
    int node
    short history                   # an index into `histories`
    uint8_t trie, edits

cdef struct History:                # the finished words before a hypothesis
    Candidate candidate
    float score
    int start, first_token_end, word_start

cdef struct RunStack:               # the hypotheses that have reached one position, best first
    RunHypothesis items[MAX_RUN_STACK + 1]
    bint expanded[MAX_RUN_STACK + 1]
    int size
    float threshold                 # a hypothesis needs a higher priority to get in

cdef struct SegmentationSettings:   # the fields are keys of the model's settings
    float space_lost                # the cost of a missing space
    float space_filled              # the further cost if a character stands in its place
    float letter_faded              # the cost of a letter that is read as a space
    float burst                     # the cost of a candidate's first edit, beyond that of a later one
    float mismatch                  # as in Pruning
    float dearest                   # the highest cost of a rule inside a word
    float unread                    # added to the heuristic for each of the next few letters
    float window                    # how far a candidate may be below the tokens corrected one by one
    float beam                      # how far a hypothesis may be below the best of its stack
    float damaged_word              # the assumed cost of a token's rest that is no word,
    float damaged_letter            # and the further cost of each of its letters
    int breadth                     # the size of a stack


cdef inline void clear_run(TokenRun* run) noexcept:
    run.length, run.gap_costs[0], run.line_ends[0], run.ends[0] = 0, 0, 0, -1


cdef inline void append_to_run(
    TokenRun* run, Gap gap, Char letter, Char folded, float skip_cost, bint is_inner, bint is_trusted
) noexcept:
    cdef int at = run.length
    run.chars[at], run.folded[at], run.skip_costs[at] = letter, folded, skip_cost
    run.after_space[at], run.inner[at], run.trusted[at] = gap.has_space, is_inner, is_trusted
    run.gap_costs[at + 1] = run.gap_costs[at] + gap.cost
    run.line_ends[at + 1] = run.line_ends[at] + gap.line_ends
    run.starts[at], run.ends[at + 1], run.length = -1, -1, at + 1


@cython.final
cdef class SegmentationSearch:
    cdef Vocabulary vocabulary
    cdef Channel channel
    cdef list tries
    cdef const Node* nodes[MAX_TRIES]
    cdef SegmentationSettings settings
    cdef const TokenRun* run
    cdef vector[Arc]* found
    cdef vector[History] histories
    cdef RunStack stacks[MAX_RUN + 1]
    cdef float end_scores[MAX_RUN + 1]          # what ending a word at each position adds to the gain, as an estimate
    cdef uint32_t next_letters[MAX_RUN + 1]     # as a node's bits: the letters that need no edit at each position
    cdef int16_t end_costs[MAX_RUN + 1][HEURISTIC_LENGTHS]  # -end_scores, n letters further on, in heuristic steps

    cdef int search(self, TokenRun* run, const float* baseline, vector[Arc]* found) except -1
    cdef void estimate_word_ends(self, const float* baseline, float zero) noexcept
    cdef int start_word(self, History history, int at, float cost, int edits) except -1
    cdef int match_to_token_end(self, RunHypothesis hypothesis, int at) except -1
    cdef int expand(self, RunHypothesis hypothesis, int at, const RuleGroup** inner, const RuleGroup** final) except -1
    cdef int guess_letter(self, RunHypothesis hypothesis, int at, float cost, float budget) except -1
    cdef int match_letter(self, RunHypothesis hypothesis, int at) except -1
    cdef int apply_rules(self, RunHypothesis hypothesis, const RuleGroup* group, int to, float budget) except -1
    cdef void push(self, RunHypothesis hypothesis, int at) noexcept
    cdef int finish_word(self, RunHypothesis hypothesis, int at) except -1
