"""Slips in words that are each spelled right: a word typed twice, an article that does not suit the next word's
sound, and a German noun without its capital. The lexicon vouches for what only looks like these: had had, an hour.
"""

cimport cython
from libc.math cimport INFINITY

from spellchan.decoding.lattice cimport (
    ARTICLE, CAPITALISED, DOUBLED, MERGE, REAL_WORD, Lattice, AnnotatedText, Candidate, TokenInfo, one_word,
)
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport DOUBTFUL, SUGGESTED, VERIFIED, Entry
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport LINE_END, LOWER, ONE_HYPHEN, ONE_SPACE, TITLE, Token

cdef int SURE_NOUN = 245  # in 256ths, the share of its uses that have a capital
cdef float COST = 1.5
cdef float COMMONEST_NOUN = -2.9  # before a function word, "a" is a letter or a label


@cython.final
cdef class Slips:
    def __init__(self, Vocabulary vocabulary, language):
        """The language's `articles` are the forms before a consonant and before one of its `vowels`."""
        cdef Char chars[MAX_WORD]
        self.vocabulary, self.rarest_doubled = vocabulary, language.get("rarest_doubled", INFINITY)
        self.articles, self.vowels = tuple(language.get("articles", ())), language.get("vowels", "")
        self.fillers = frozenset(language.get("fillers", ()))
        self.determiners = frozenset(language.get("determiners", ()))
        for form, article in enumerate(self.articles[:2]):
            self.article_entries[form] = vocabulary.find(chars, to_chars(article, chars))

    cdef int add_doubled(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start + at]
        cdef const TokenInfo* infos = &annotated.infos[lattice.start + at]
        cdef bint has_third = at + 2 < lattice.size
        cdef const Entry* entry
        cdef Candidate candidate
        if not is_followed(tokens, lattice.size - at) or infos[0].word != infos[1].word or infos[0].word < 0:
            return 0
        if infos[0].entry.prior < self.rarest_doubled or not is_plain(tokens) or tokens[0].separator == ONE_HYPHEN:
            return 0
        # Three in a row are said on purpose, and the second may open a compound: in in-place mode.
        if at and (infos - 1).word == infos[0].word:
            return 0
        if has_third and (infos[2].word == infos[0].word or tokens[2].separator == ONE_HYPHEN):
            return 0
        word = annotated.tokenized.word(tokens)
        if not self.is_vouched(word, word) and not self.is_spoken(annotated, lattice):
            entry = self.vocabulary.find(&annotated.tokenized.folded[tokens.start], tokens.end - tokens.start)
            candidate = one_word(entry, MERGE, 0, COST - infos[0].entry.prior - 2)
            candidate.flags = DOUBLED
            lattice.add(at, at + 2, &candidate, 0)
        return 0

    cdef int add_article(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start + at]
        cdef const TokenInfo* infos = &annotated.infos[lattice.start + at]
        cdef Candidate candidate
        if self.article_entries[0] == NULL or self.article_entries[1] == NULL:
            return 0
        cdef bint form = infos[0].entry.token == self.article_entries[1].token
        if infos[0].entry.token != self.article_entries[form].token or not is_followed(tokens, lattice.size - at):
            return 0
        if not is_plain(tokens) or tokens[0].separator == ONE_HYPHEN or tokens[1].end - tokens[1].start < 3:
            return 0
        if infos[1].word < 0 or infos[1].entry.flags & DOUBTFUL or infos[1].entry.prior > COMMONEST_NOUN:
            return 0
        cdef str word = annotated.tokenized.word(&tokens[1])
        cdef bint looks_right = (word[0] in self.vowels) == form
        if looks_right and not self.is_vouched(self.articles[not form], word):
            return 0
        if not self.is_vouched(self.articles[form], word):
            candidate = one_word(self.article_entries[not form], REAL_WORD, 0, 0)
            candidate.flags = ARTICLE
            lattice.add(at, at + 1, &candidate, 0)
        return 0

    cdef int add_capital(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        """Only after one of the language's `determiners`, and not for a writer who spares all capitals."""
        cdef const Token* token = &annotated.tokenized.tokens[lattice.start + at]
        cdef const TokenInfo* info = &annotated.infos[lattice.start + at]
        cdef Candidate candidate
        if info.entry.capital < SURE_NOUN or token.shape != LOWER or not self.determiners or annotated.lowercase_share:
            return 0
        if not at or info.word < 0 or info.entry.flags != SUGGESTED or token.separator != ONE_SPACE or token.quoted:
            return 0
        if at + 1 < lattice.size and (token[1].separator == ONE_HYPHEN or token[1].shape == TITLE):
            return 0  # an adjective, then, or the name of a command
        if annotated.tokenized.word(token - 1) in self.determiners:
            candidate = one_word(&self.vocabulary.lexicon.entries[info.word], REAL_WORD, 0, 0)
            candidate.flags = CAPITALISED
            lattice.add(at, at + 1, &candidate, 0)
        return 0

    cdef bint is_spoken(self, AnnotatedText annotated, Lattice lattice) except -1:
        """Speakers repeat themselves, and a transcript keeps that."""
        cdef int at
        for at in range(lattice.start, lattice.start + lattice.size):
            if annotated.tokenized.word(&annotated.tokenized.tokens[at]) in self.fillers:
                return True
        return False

    cdef bint is_vouched(self, str first, str second) except -1:
        cdef Char chars[MAX_WORD]
        cdef int unused, length = to_chars(f"{first} {second}", chars)
        return length < 0 or self.vocabulary.lexicon.attestation(chars, length, &unused) == VERIFIED


cdef inline bint is_followed(const Token* token, int left) noexcept:
    """By a word in small letters, with nothing but a blank between."""
    return left > 1 and not token[1].locked and token[1].shape == LOWER and token[1].separator in (ONE_SPACE, LINE_END)


cdef inline bint is_plain(const Token* token) noexcept:
    return token.shape == LOWER or token.initial
