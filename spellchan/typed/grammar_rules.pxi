# Candidates found by rule, among words that are each spelled right: a doubled word, an article that does not agree with
# the next word's sound, and a German noun without its capital. The lexicon lists the exceptions: had had, an hour.

cimport cython
from libc.math cimport INFINITY

from spellchan.decoding.lattice cimport (
    ARTICLE, CAPITALISED, DOUBLED, MERGE, REAL_WORD, AnnotatedText, Candidate, Lattice, TokenInfo, one_word,
)
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport DOUBTFUL, SUGGESTED, VERIFIED, Entry
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport LINE_END, LOWER, ONE_HYPHEN, ONE_SPACE, TITLE, UPPER, Token

from spellchan.text.patterns import pattern

cdef int NOUN_CAPITAL = 245  # in 256ths: a word that is capitalised this often is a noun
cdef int WORD_CAPITAL = 64   # and one that is capitalised less often is no acronym
cdef float DOUBLED_COST = 1.5
cdef float MAX_NOUN_PRIOR = -2.9  # before a function word, "a" is a letter or a label


@cython.final
@cython.internal
cdef class GrammarRules:
    cdef Vocabulary vocabulary
    cdef float min_doubled_prior
    cdef tuple articles, acronym_articles
    cdef const Entry* article_entries[2]
    cdef str vowels
    cdef frozenset fillers, determiners, particles

    def __init__(self, Vocabulary vocabulary, language):
        """The language's `articles` are the forms before a consonant and before one of its `vowels`.

        Its `acronym_articles` are the patterns of the acronyms that take only the one or only the other.
        """
        cdef Char chars[MAX_WORD]
        self.vocabulary, self.min_doubled_prior = vocabulary, language.get("rarest_doubled", INFINITY)
        self.articles, self.vowels = tuple(language.get("articles", ())), language.get("vowels", "")
        self.acronym_articles = tuple(map(pattern, language.get("acronym_articles", ())))
        self.fillers = frozenset(language.get("fillers", ()))
        self.particles = frozenset(language.get("particles", ()))
        self.determiners = frozenset(language.get("determiners", ()))
        for form, article in enumerate(self.articles[:2]):
            self.article_entries[form] = vocabulary.find(chars, to_chars(article, chars))

    cdef int add_doubled(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start + at]
        cdef const TokenInfo* infos = &annotated.infos[lattice.start + at]
        cdef bint has_third = at + 2 < lattice.size
        cdef const Entry* entry
        cdef Candidate candidate
        if not precedes_word(tokens, lattice.size - at) or infos[0].word != infos[1].word or infos[0].word < 0:
            return 0
        if infos[0].entry.prior < self.min_doubled_prior:
            return 0
        if not has_ordinary_case(tokens) or tokens[0].separator == ONE_HYPHEN:
            return 0
        # Three in a row are intended, and the second may start a compound: in in-place mode.
        if at and (infos - 1).word == infos[0].word:
            return 0
        if has_third and (infos[2].word == infos[0].word or tokens[2].separator == ONE_HYPHEN):
            return 0
        word = annotated.tokenized.word(tokens)
        if word in self.particles:  # the first may end a verb: turn it in in time
            return 0
        if not self.is_attested_pair(word, word) and not self.is_spoken(annotated, lattice):
            entry = self.vocabulary.find(&annotated.tokenized.folded[tokens.start], tokens.end - tokens.start)
            candidate = one_word(entry, MERGE, 0, DOUBLED_COST - infos[0].entry.prior - 2)
            candidate.flags = DOUBLED
            lattice.add(at, at + 2, &candidate, 0)
        return 0

    cdef int add_article(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start + at]
        cdef const TokenInfo* infos = &annotated.infos[lattice.start + at]
        cdef Candidate candidate
        cdef int index
        if self.article_entries[0] == NULL or self.article_entries[1] == NULL:
            return 0
        cdef bint form = infos[0].entry.token == self.article_entries[1].token
        if infos[0].entry.token != self.article_entries[form].token or at + 1 == lattice.size:
            return 0
        if not has_ordinary_case(tokens) or tokens[0].separator == ONE_HYPHEN:
            return 0
        if (
            self.is_wrong_before_word(annotated, lattice.start + at + 1, form) if precedes_word(tokens, 2)
            else self.is_wrong_before_acronym(annotated, lattice.start + at + 1, form)
        ):
            for index in range(<int>lattice.arcs.size() - 1, lattice.keeps[at], -1):  # it may be a neighbour too
                if lattice.arcs[index].candidate.words[0] == self.article_entries[not form]:
                    lattice.arcs.erase(lattice.arcs.begin() + index)
            candidate = one_word(self.article_entries[not form], REAL_WORD, 0, 0)
            candidate.flags = ARTICLE
            lattice.add(at, at + 1, &candidate, 0)
        return 0

    cdef bint is_wrong_before_word(self, AnnotatedText annotated, int at, bint form) except -1:
        cdef const Token* token = &annotated.tokenized.tokens[at]
        cdef const TokenInfo* info = &annotated.infos[at]
        if token.end - token.start < 3 or info.word < 0 or info.entry.flags & DOUBTFUL:
            return False
        if info.entry.prior > MAX_NOUN_PRIOR:
            return False
        cdef str word = annotated.tokenized.word(token)
        cdef bint looks_right = (word[0] in self.vowels) == form
        if looks_right and not self.is_attested_pair(self.articles[not form], word):
            return False
        return not self.is_attested_pair(self.articles[form], word)

    cdef bint is_wrong_before_acronym(self, AnnotatedText annotated, int at, bint form) except -1:
        """An ordinary word in capitals is read as a word: a STRING, an UPDATE. A capital A may be a label."""
        cdef const Token* token = &annotated.tokenized.tokens[at]
        cdef const TokenInfo* info = &annotated.infos[at]
        if not self.acronym_articles or token.shape != UPPER or token.separator not in (ONE_SPACE, LINE_END):
            return False
        if (token - 1).shape != LOWER and not form or info.entry.prior > MAX_NOUN_PRIOR:
            return False
        if info.word >= 0 and info.entry.capital < WORD_CAPITAL and token.end - token.start > 3:
            return False
        return self.acronym_articles[not form].fullmatch(annotated.tokenized.word(token)) is not None

    cdef int add_capital(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        """Only after one of the language's `determiners`, and not for a writer who omits all capitals."""
        cdef const Token* token = &annotated.tokenized.tokens[lattice.start + at]
        cdef const TokenInfo* info = &annotated.infos[lattice.start + at]
        cdef Candidate candidate
        if info.entry.capital < NOUN_CAPITAL or token.shape != LOWER:
            return 0
        if not self.determiners or annotated.lowercase_share:
            return 0
        if not at or info.word < 0 or info.entry.flags != SUGGESTED or token.separator != ONE_SPACE or token.quoted:
            return 0
        if at + 1 < lattice.size and (token[1].separator == ONE_HYPHEN or token[1].shape == TITLE):
            return 0  # it is an adjective, or the name of a command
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

    cdef bint is_attested_pair(self, str first, str second) except -1:
        cdef Char chars[MAX_WORD]
        cdef int unused, length = to_chars(f"{first} {second}", chars)
        return length < 0 or self.vocabulary.lexicon.attestation(chars, length, &unused) == VERIFIED


cdef inline bint precedes_word(const Token* token, int left) noexcept:
    """Whether a lower-case word follows, with only white space between."""
    return left > 1 and not token[1].locked and token[1].shape == LOWER and token[1].separator in (ONE_SPACE, LINE_END)


cdef inline bint has_ordinary_case(const Token* token) noexcept:
    return token.shape == LOWER or token.initial
