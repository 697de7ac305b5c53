# Old spelling is not an error: hee, haue, vne and devill are what the printer set.
#
# One such form may be a modern word with a speck. But a passage with several different ones is old. There each word
# that the rules of old spelling derive from a modern word is scored as that word, and kept as it is. A misread word is
# mended in the same spelling: `kuowe` becomes knowe.

cimport cython
from libc.stdint cimport uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from spellchan.channel.costs cimport Channel
from spellchan.decoding.lattice cimport HAS_CAPITAL, SAME_LETTERS, AnnotatedText, Candidate, TokenInfo, casing_of
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.forms cimport Form
from spellchan.lexicon.lexicon cimport DOUBTFUL, RARE, Entry
from spellchan.scanned.search cimport Lookalike, LookalikeSearch, Pruning, Trie
from spellchan.text.chars cimport MAX_WORD, Char, hash_chars, to_chars, to_str
from spellchan.text.tokens cimport WORD, Token

from itertools import pairwise

from spellchan.channel import costs

cdef enum:
    OLD_WINDOW = 150        # tokens to each side
    MIN_OLD_FORMS = 2       # in a window,
    TOKENS_PER_FORM = 70    # and at least one for this many tokens
    LETTERS_PER_RULE = 2
    MAX_SPELLING_RULES = 3  # in one word

cdef float MIN_FORMS_PER_ERROR = 0.2    # with fewer, they are probably errors too
# A form is evidence of old spelling if its modern word is this frequent, and this much more so than the form itself.
cdef float MIN_EVIDENCE_PRIOR = -4.7, MIN_EVIDENCE_MARGIN = 1.5
cdef float MAX_OLD_PRIOR = -4.6, MIN_MODERN_PRIOR = -6.2
cdef float MIN_SHORT_PRIOR = -4.8   # a rarer short word is mostly an abbreviation: `tbe` is no old form of tb
cdef float OLD_FORM_COST = 0.5  # of a form, and of each rule in the searches


@cython.final
cdef class OldSpelling:
    cdef Vocabulary vocabulary
    cdef Trie trie
    cdef LookalikeSearch by_telling_rules, by_every_rule
    cdef bytes table        # of every rule
    cdef frozenset pieces   # the same, as `Channel.align` gives them
    cdef bint is_expected
    cdef vector[Lookalike] found

    def __init__(self, Vocabulary vocabulary, Trie trie, rules, bint is_expected):
        """`rules` are `SpellingRules`. `is_expected` says that the collection as a whole is old."""
        self.vocabulary, self.trie, self.is_expected = vocabulary, trie, is_expected
        telling, self.table = [costs.pack_rules(dict.fromkeys(group, OLD_FORM_COST)) for group in rules]
        no_edits = dict.fromkeys(("substitution", "insertion", "deletion", "transposition"), 99)
        self.by_telling_rules = LookalikeSearch(Channel([telling], **no_edits))
        self.by_every_rule = LookalikeSearch(Channel([self.table], **no_edits))
        marks = costs.START + costs.END
        self.pieces = frozenset([(new.strip(marks), old.strip(marks)) for new, old in rules.every])

    cdef int mark(self, AnnotatedText annotated) except -1:
        """Set `archaic` in old passages, and give the old forms in them the entries of their modern words."""
        cdef const Token* tokens = annotated.tokenized.tokens.data()
        cdef const Char* folded = annotated.tokenized.folded.data()
        cdef TokenInfo* infos = annotated.infos.data()
        cdef int count = annotated.infos.size(), min_forms = 0 if self.is_expected else MIN_OLD_FORMS
        cdef int at, start, end, forms, length
        cdef vector[int] forms_before = vector[int](count + 1), errors_before = vector[int](count + 1)
        cdef unordered_map[uint64_t, int] counts_from   # the token from which each form is evidence again
        cdef const Entry* modern
        cdef uint64_t key
        for at in range(count):
            forms_before[at + 1], errors_before[at + 1] = forms_before[at], errors_before[at] + infos[at].suspect
            start, length = tokens[at].start, tokens[at].end - tokens[at].start
            if self.may_be_old(&tokens[at], &infos[at]) and casing_of(&tokens[at]) != HAS_CAPITAL:
                if self.is_evidence(folded + start, length):
                    key = hash_chars(folded + start, length)
                    forms_before[at + 1] += at >= counts_from[key]
                    counts_from[key] = at + OLD_WINDOW
        for at in range(count if forms_before[count] >= min_forms else 0):
            start, end = max(at - OLD_WINDOW, 0), min(at + OLD_WINDOW, count)
            forms = forms_before[end] - forms_before[start]
            if forms < max(min_forms, (end - start) // TOKENS_PER_FORM - 2 * self.is_expected):
                continue
            infos[at].archaic = (
                self.is_expected or forms > MIN_FORMS_PER_ERROR * (errors_before[end] - errors_before[start])
            )
            if infos[at].archaic and self.may_be_old(&tokens[at], &infos[at]):
                start, length = tokens[at].start, tokens[at].end - tokens[at].start
                modern = self.modern(self.by_every_rule, folded + start, length, MIN_MODERN_PRIOR, OLD_FORM_COST)
                if modern != NULL:
                    mark_as_variant(annotated, at, modern)
        return 0

    cdef inline bint may_be_old(self, const Token* token, const TokenInfo* info) noexcept:
        """It is rare in the model. A word learned from the collection may be frequent, and still old."""
        if token.kind != WORD or token.end - token.start < 2:
            return False
        return self.trie.lexicon.entries[info.word].prior < MAX_OLD_PRIOR if info.word >= 0 else True

    cdef bint is_evidence(self, const Char* word, int length) except -1:
        return self.modern(self.by_telling_rules, word, length, MIN_EVIDENCE_PRIOR, MIN_EVIDENCE_MARGIN) != NULL

    cdef const Entry* modern(
        self, LookalikeSearch search, const Char* word, int length, float min_prior, float margin
    ) except? NULL:
        """The likeliest word that this is an old spelling of, if it is `margin` more frequent in the model."""
        cdef const Entry* own = self.trie.lexicon.find(word, length)
        cdef const Entry* entry
        cdef Lookalike lookalike
        cdef float max_cost = OLD_FORM_COST * (min(length // LETTERS_PER_RULE, <int>MAX_SPELLING_RULES) + 0.5)
        min_prior = max(min_prior, own.prior + margin) if own != NULL else min_prior
        search.observe(word, word, length)
        search.run(self.trie, Pruning(min_prior - 5, 2, max_cost, 0, 99, 0, 8), self.found)
        for lookalike in self.found:
            entry = &self.trie.lexicon.entries[lookalike.word]
            size = self.trie.lexicon.words.length(lookalike.word)
            if entry.prior > min_prior and size > 1 and not entry.flags & DOUBTFUL:
                if size > 3 or entry.prior > MIN_SHORT_PRIOR + (size == 2):
                    return entry
        return NULL

    cdef bint respell(
        self, Channel channel, AnnotatedText annotated, int first, int last, Candidate* candidate
    ) except -1:
        """Give a candidate for these tokens their old spelling. False if nothing is then left to mend.

        `channel` has the rules of old spelling as well as the scanner's.
        """
        cdef Form form
        if not (annotated.infos[first].archaic and candidate.count) or candidate.flags & SAME_LETTERS:
            return True
        cdef int start = annotated.tokenized.tokens[first].start - candidate.head
        cdef int end = annotated.tokenized.tokens[last - 1].end + candidate.tail
        cdef str written = to_str(&annotated.tokenized.folded[start], end - start)
        pieces = channel.align(self.vocabulary.candidate_text(candidate, annotated), "".join(written.split()))
        if self.pieces.isdisjoint(pieces):
            return True
        # Beside a misreading, what looks like an old spelling may be more of the same damage.
        for one, other in pairwise(pieces):
            if one[0] != one[1] and other[0] != other[1] and (one in self.pieces) != (other in self.pieces):
                return False
        old = "".join([seen if (meant, seen) in self.pieces else meant for meant, seen in pieces])
        form.entry, form.length = candidate.words[0][0], to_chars(old, form.chars)
        if old == written or candidate.count > 1 or form.length < 0 or self.vocabulary.is_blocked(old):
            return False
        if self.vocabulary.find_extra(form.chars, form.length) != NULL:  # it is a candidate already
            return False
        form.entry.flags = RARE
        annotated.forms.push_back(form)
        candidate.words[0] = &annotated.forms.back().entry
        return True

    def shows_age(self, str word):
        """Whether the folded `word` is evidence of old spelling."""
        cdef Char chars[MAX_WORD]
        cdef int length = to_chars(word, chars)
        return length > 1 and self.is_evidence(chars, length)

    def modern_word(self, str word):
        """The word that the folded `word` is an old spelling of, or None."""
        cdef Char chars[MAX_WORD]
        cdef int length = to_chars(word, chars)
        cdef const Entry* entry = NULL
        if length > 1:
            entry = self.modern(self.by_every_rule, chars, length, MIN_MODERN_PRIOR, MIN_EVIDENCE_MARGIN)
        return self.vocabulary.text(entry, None) if entry != NULL else None


cdef inline void mark_as_variant(AnnotatedText annotated, int at, const Entry* modern) noexcept:
    cdef TokenInfo* info = &annotated.infos[at]
    annotated.suspect_count -= info.suspect
    info.entry, info.known, info.suspect = modern[0], True, False
    info.entry.prior -= OLD_FORM_COST
    info.entry.share -= OLD_FORM_COST
    info.is_variant = True
