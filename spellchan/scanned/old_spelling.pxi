# Old spelling is not an error: hee, doe, againe and devill are what the printer set.
#
# One such form may be a modern word with a speck. But a passage with several different ones is old. There each word
# that the model's rules of old spelling derive from a modern word is scored as that word, and kept as it is.

cimport cython
from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport AnnotatedText, TokenInfo
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport DOUBTFUL, SUGGESTED, Entry
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport WORD, Token

cdef enum:
    OLD_WINDOW = 150        # tokens to each side
    MIN_OLD_FORMS = 2       # in a window,
    TOKENS_PER_FORM = 70    # and at least one for this many tokens

cdef float MIN_FORMS_PER_ERROR = 0.3    # with fewer, they are probably errors too
# A form is evidence of old spelling if its modern word is this frequent, and this much more so than the form itself.
cdef float MIN_EVIDENCE_PRIOR = -4.7, MIN_EVIDENCE_MARGIN = 1.5
cdef float MAX_OLD_PRIOR = -4.6, MIN_MODERN_PRIOR = -6.2
cdef float OLD_FORM_COST = 0.5


@cython.final
@cython.internal
cdef class OldSpelling:
    cdef Vocabulary vocabulary
    cdef list endings, letters  # pairs of the old spelling and the modern one
    cdef tuple old_endings
    cdef str evidence_letters   # only forms that end in one of these are evidence

    def __init__(self, Vocabulary vocabulary, language):
        self.vocabulary, self.endings = vocabulary, language.get("old_endings", [])
        self.letters, self.old_endings = language.get("old_letters", []), tuple([old for old, _ in self.endings])
        self.evidence_letters = language.get("telling_old_ends", "")

    cdef int mark(self, AnnotatedText annotated) except -1:
        """Set `archaic` in old passages, and give the old forms in them the entries of their modern words."""
        cdef const Token* tokens = annotated.tokenized.tokens.data()
        cdef TokenInfo* infos = annotated.infos.data()
        cdef int count = annotated.infos.size(), at, start, end, forms
        cdef vector[int] forms_before = vector[int](count + 1), errors_before = vector[int](count + 1)
        cdef const Entry* modern
        cdef dict last_seen = {}
        for at in range(count):
            forms_before[at + 1], errors_before[at + 1] = forms_before[at], errors_before[at] + infos[at].suspect
            if may_be_old(&tokens[at], &infos[at]):
                if <Py_UCS4>annotated.tokenized.folded[tokens[at].end - 1] not in self.evidence_letters:
                    continue
                word = annotated.tokenized.word(&tokens[at])
                modern = self.with_modern_ending(word)
                if modern != NULL and modern.prior > max(MIN_EVIDENCE_PRIOR, self.prior(word) + MIN_EVIDENCE_MARGIN):
                    forms_before[at + 1] += at - last_seen.get(word, -OLD_WINDOW) >= OLD_WINDOW
                    last_seen[word] = at
        for at in range(count if forms_before[count] >= MIN_OLD_FORMS else 0):
            start, end = max(at - OLD_WINDOW, 0), min(at + OLD_WINDOW, count)
            forms = forms_before[end] - forms_before[start]
            if forms < max(MIN_OLD_FORMS, (end - start) // TOKENS_PER_FORM):
                continue
            infos[at].archaic = forms > MIN_FORMS_PER_ERROR * (errors_before[end] - errors_before[start])
            if infos[at].archaic and may_be_old(&tokens[at], &infos[at]):
                word = annotated.tokenized.word(&tokens[at])
                modern = self.modern(word)
                if modern != NULL and modern.prior > self.prior(word) + OLD_FORM_COST:
                    mark_as_variant(annotated, at, modern)
        return 0

    cdef const Entry* modern(self, str word) except? NULL:
        """The most frequent word that this may be an old spelling of."""
        cdef const Entry* best = self.with_modern_ending(word)
        for old, new in self.letters:
            at = word.find(old)
            while at >= 0:
                changed = word[:at] + new + word[at + len(old) :]
                best = more_frequent(best, more_frequent(self.find_common(changed), self.with_modern_ending(changed)))
                at = word.find(old, at + 1)
        return best

    cdef const Entry* with_modern_ending(self, str word) except? NULL:
        cdef const Entry* best = NULL
        for old, new in self.endings if word.endswith(self.old_endings) else ():
            if len(word) > len(old) + (not new) and word.endswith(old):
                best = more_frequent(best, self.find_common(word.removesuffix(old) + new))
        return best

    cdef const Entry* find_common(self, str word) except? NULL:
        cdef Char chars[MAX_WORD]
        cdef int length = to_chars(word, chars)
        cdef const Entry* entry = self.vocabulary.lexicon.find(chars, length) if length > 1 else NULL
        if entry == NULL or not entry.flags & SUGGESTED or entry.flags & DOUBTFUL:
            return NULL
        return entry if entry.prior > MIN_MODERN_PRIOR else NULL

    cdef float prior(self, str word) except? -1:
        """In the model's lexicon, which knows nothing of the collection."""
        cdef Char chars[MAX_WORD]
        cdef const Entry* entry = self.vocabulary.lexicon.find(chars, to_chars(word, chars))
        return entry.prior if entry != NULL else -9


cdef inline bint may_be_old(const Token* token, const TokenInfo* info) noexcept:
    """It is rare in the model. A word learned from the collection may be frequent, and still old."""
    cdef bint is_rare = info.entry.prior < MAX_OLD_PRIOR or info.entry.share > 0 or info.word < 0
    return token.kind == WORD and token.end - token.start > 2 and is_rare


cdef inline const Entry* more_frequent(const Entry* one, const Entry* other) noexcept:
    return other if one == NULL or other != NULL and other.prior > one.prior else one


cdef inline void mark_as_variant(AnnotatedText annotated, int at, const Entry* modern) noexcept:
    cdef TokenInfo* info = &annotated.infos[at]
    annotated.suspect_count -= info.suspect
    info.entry, info.known, info.suspect = modern[0], True, False
    info.entry.prior -= OLD_FORM_COST
    info.entry.share -= OLD_FORM_COST
    info.is_variant = True
