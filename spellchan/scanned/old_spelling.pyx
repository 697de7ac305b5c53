"""Old spelling is not an error: hee, doe, againe and devill are what the printer set.

One such form may be a speck on a modern word. But where several different ones lie close together the text is old,
and there each word that the old habits explain is taken for the modern one, and kept.
"""

from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport AnnotatedText, TokenInfo
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport DOUBTFUL, SUGGESTED, Entry
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport WORD, Token

cdef enum:
    REACH = 150         # tokens to each side
    LEAST_FORMS = 2
    TOKENS_PER_FORM = 70

cdef float LEAST_LEAD = 1.5     # of the modern word, over a rare one that is spelled as its old form is
cdef float COMMONEST_OLD = -4.6, RAREST_MODERN = -6.2, TELLING_PRIOR = -4.7
cdef float OLD_FORM_COST = 0.5
cdef float FORMS_PER_ERROR = 0.3


cdef class OldSpelling:
    def __init__(self, Vocabulary vocabulary, language):
        """The language's `old_endings` and `old_letters` are pairs of what stood then and what stands now."""
        self.vocabulary, self.endings = vocabulary, language.get("old_endings", [])
        self.letters, self.old_endings = language.get("old_letters", []), tuple([old for old, _ in self.endings])
        self.last_letters = language.get("telling_old_ends", "")

    cdef int mark(self, AnnotatedText annotated) except -1:
        cdef const Token* tokens = annotated.tokenized.tokens.data()
        cdef TokenInfo* infos = annotated.infos.data()
        cdef int count = annotated.infos.size(), at, start, end, forms
        cdef vector[int] forms_before = vector[int](count + 1), errors_before = vector[int](count + 1)
        cdef const Entry* modern
        cdef dict last_met = {}
        for at in range(count):
            forms_before[at + 1], errors_before[at + 1] = forms_before[at], errors_before[at] + infos[at].suspect
            if may_be_old(&tokens[at], &infos[at]):
                if <Py_UCS4>annotated.tokenized.folded[tokens[at].end - 1] not in self.last_letters:
                    continue
                word = annotated.tokenized.word(&tokens[at])
                modern = self.by_ending(word)
                if modern != NULL and modern.prior > max(TELLING_PRIOR, own_prior(self, word) + LEAST_LEAD):
                    forms_before[at + 1] += at - last_met.get(word, -REACH) >= REACH
                    last_met[word] = at
        for at in range(count if forms_before[count] >= LEAST_FORMS else 0):
            start, end = max(at - REACH, 0), min(at + REACH, count)
            forms = forms_before[end] - forms_before[start]
            if forms < max(LEAST_FORMS, (end - start) // TOKENS_PER_FORM):
                continue
            infos[at].archaic = forms > FORMS_PER_ERROR * (errors_before[end] - errors_before[start])
            if infos[at].archaic and may_be_old(&tokens[at], &infos[at]):
                word = annotated.tokenized.word(&tokens[at])
                modern = self.modern(word)
                if modern != NULL and modern.prior > own_prior(self, word) + OLD_FORM_COST:
                    take_as(annotated, at, modern)
        return 0

    cdef const Entry* modern(self, str word) except? NULL:
        """The commonest word that this may be an old spelling of."""
        cdef const Entry* best = self.by_ending(word)
        for old, new in self.letters:
            place = word.find(old)
            while place >= 0:
                changed = word[:place] + new + word[place + len(old) :]
                best = commoner(best, commoner(self.common(changed), self.by_ending(changed)))
                place = word.find(old, place + 1)
        return best

    cdef const Entry* by_ending(self, str word) except? NULL:
        cdef const Entry* best = NULL
        for old, new in self.endings if word.endswith(self.old_endings) else ():
            if len(word) > len(old) + (not new) and word.endswith(old):
                best = commoner(best, self.common(word.removesuffix(old) + new))
        return best

    cdef const Entry* common(self, str word) except? NULL:
        cdef Char chars[MAX_WORD]
        cdef int length = to_chars(word, chars)
        cdef const Entry* entry = self.vocabulary.lexicon.find(chars, length) if length > 1 else NULL
        if entry == NULL or not entry.flags & SUGGESTED or entry.flags & DOUBTFUL:
            return NULL
        return entry if entry.prior > RAREST_MODERN else NULL


cdef inline bint may_be_old(const Token* token, const TokenInfo* info) noexcept:
    """A collection's own words may be frequent, and still old."""
    cdef bint is_rare = info.entry.prior < COMMONEST_OLD or info.entry.share > 0 or info.word < 0
    return token.kind == WORD and token.end - token.start > 2 and is_rare


cdef inline float own_prior(OldSpelling spelling, str word) except? -1:
    cdef Char chars[MAX_WORD]
    cdef const Entry* entry = spelling.vocabulary.lexicon.find(chars, to_chars(word, chars))
    return entry.prior if entry != NULL else -9


cdef inline const Entry* commoner(const Entry* one, const Entry* other) noexcept:
    return other if one == NULL or other != NULL and other.prior > one.prior else one


cdef inline void take_as(AnnotatedText annotated, int at, const Entry* modern) noexcept:
    cdef TokenInfo* info = &annotated.infos[at]
    annotated.suspect_count -= info.suspect
    info.entry, info.known, info.suspect = modern[0], True, False
    info.entry.prior -= OLD_FORM_COST
    info.entry.share -= OLD_FORM_COST
    info.is_variant = True
