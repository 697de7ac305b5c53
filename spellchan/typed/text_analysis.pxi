# A pass over the whole text before its first lattice. It locks the words that are to be left alone, and estimates the
# writer's habits: the rates of misspellings, of missing capitals and of missing accents.

cimport cython

from spellchan.decoding.foreign_spans cimport foreign_evidence, mark_foreign
from spellchan.decoding.lattice cimport (
    HAS_CAPITAL, AnnotatedText, CandidateList, TokenInfo, casing_of, is_compound_word,
)
from spellchan.decoding.shortlist cimport unigram_score
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport ACCENTS, INFORMAL, MISSPELLING, SUGGESTED, VERIFIED, Entry
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport LOWER, ONE_HYPHEN, UPPER, WORD, Token, TokenizedText

from spellchan.text.accents import without_accents

cdef float SUSPECT_LEAD = 0.5  # a word counts as an error if its best candidate scores this much more
cdef float COMMON_PRIOR = -4.5
cdef float COMMON_TYPO_COST = 0.8  # the channel's cost of, say, a double letter written once
cdef float MIN_PROSE_PRIOR = -5.5
cdef float OWN_FUNCTION_PRIOR = -3, FUNCTION_WORD_EVIDENCE = -2  # so frequent a word is not looked up in English


@cython.final
@cython.internal
cdef class TextAnalysis:
    cdef Vocabulary vocabulary
    cdef NonWords non_words
    cdef frozenset folders
    cdef bint weighs_english

    def __init__(self, NonWords non_words, folders, bint weighs_english):
        """`folders` are the usual names of folders, which mark a pair of words with a slash as a path."""
        self.weighs_english = weighs_english
        self.vocabulary, self.non_words, self.folders = non_words.vocabulary, non_words, frozenset(folders)

    cdef int run(self, AnnotatedText annotated) except -1:
        cdef Token* token
        cdef TokenInfo* info
        cdef int at
        annotated.retained, annotated.suspect_count = [], 0
        annotated.lowercase_share = lowercase_share_of(annotated)
        mark_foreign(annotated, self.vocabulary)
        for at in range(<int>annotated.infos.size()):
            token, info = &annotated.tokenized.tokens[at], &annotated.infos[at]
            if info.is_foreign or info.entry.flags & INFORMAL or info.in_code and self.is_term(annotated, at):
                token.locked = True
            elif token.separator == ONE_HYPHEN and not info.known and self.ends_compound(annotated.tokenized, token):
                token.locked = True
            elif token.glued:
                token.locked |= info.known or not self.is_prose_word(annotated, at + 2 * token.glued)
            if token.quoted and not info.known and annotated.usage().shows_dialect():
                # Quoted dialect says nothing about the writer's error rate.
                token.locked, info.suspect = token.locked or touches_apostrophe(annotated.tokenized, token), False
            else:
                info.suspect = not info.known and not token.locked and self.looks_misspelled(annotated, at)
            annotated.suspect_count += info.suspect
            if self.vocabulary.has_accents and token.kind == WORD and not token.locked:
                self.count_accents(annotated, at)
            if self.weighs_english and token.kind == WORD and not info.known and not token.locked:
                self.weigh_english(annotated, at)
        return 0

    cdef int weigh_english(self, AnnotatedText annotated, int unknown) except -1:
        """The evidence that an unknown word is English: its own, and that of its neighbours."""
        cdef Token* tokens = annotated.tokenized.tokens.data()
        cdef TokenInfo* infos = annotated.infos.data()
        cdef int at, affixes = self.non_words.loans.affix_count(annotated.tokenized.word(&tokens[unknown]))
        infos[unknown].is_loan = affixes > 0
        tokens[unknown].locked = affixes > 1  # a typo seldom leaves both a prefix and an ending around an English word
        for at in range(max(unknown - 2, 0), min(unknown + 3, <int>annotated.infos.size())):
            self.weigh_word(annotated, at)
        return 0

    cdef int weigh_word(self, AnnotatedText annotated, int at) except -1:
        cdef const Token* token = &annotated.tokenized.tokens[at]
        cdef TokenInfo* info = &annotated.infos[at]
        if self.weighs_english and token.kind == WORD:
            info.english = FUNCTION_WORD_EVIDENCE
            if info.entry.prior < OWN_FUNCTION_PRIOR:
                info.english = foreign_evidence("en", annotated.tokenized.word(token), info)
        return 0

    cdef int count_accents(self, AnnotatedText annotated, int at) except -1:
        cdef const Token* token = &annotated.tokenized.tokens[at]
        cdef CandidateList candidates
        if self.has_accent(annotated.tokenized, token):
            annotated.accents_kept += 1
        elif annotated.infos[at].suspect:
            candidates = self.non_words.candidates_of(annotated, at)
            if candidates.items.size() and candidates.items[0].flags & ACCENTS:
                # Many who type every accent have no key for œ.
                intended = self.vocabulary.candidate_text(&candidates.items[0], annotated)
                annotated.accents_lost += len(intended) == token.end - token.start
        return 0

    cdef bint has_accent(self, TokenizedText tokenized, const Token* token) except -1:
        cdef int at
        for at in range(token.start, token.end):
            if tokenized.folded[at] > 127 and without_accents(letter := chr(tokenized.folded[at])) != letter:
                return True
        return False

    cdef bint is_term(self, AnnotatedText annotated, int at) except -1:
        """A word in the project's code is intended, unless it is a typo so common that code would have it too."""
        if annotated.infos[at].attestation == MISSPELLING:
            return False
        cdef CandidateList candidates = self.non_words.candidates_of(annotated, at)
        return not candidates.items.size() or candidates.items[0].channel > COMMON_TYPO_COST

    cdef bint ends_compound(self, TokenizedText tokenized, const Token* token) except -1:
        """An attested compound takes an ending as a whole, though its last part would not: add-ons."""
        cdef Char chars[MAX_WORD]
        cdef int length, unused
        for stem, _ in self.vocabulary.affixes.stems(tokenized.word(token)):
            length = to_chars(f"{tokenized.word(token - 1)}-{stem}", chars)
            if length > 0 and self.vocabulary.lexicon.attestation(chars, length, &unused) == VERIFIED:
                return True
        return False

    cdef bint is_prose_word(self, AnnotatedText annotated, int at) except -1:
        """Whether the other half of a pair like read/write shows it to be prose, and not a path."""
        cdef const TokenInfo* info = &annotated.infos[at]
        return (
            info.known and info.entry.prior > MIN_PROSE_PRIOR and info.entry.flags == SUGGESTED
            and annotated.tokenized.word(&annotated.tokenized.tokens[at]) not in self.folders
        )

    cdef bint looks_misspelled(self, AnnotatedText annotated, int at) except -1:
        """A text's terms are unknown too, but must not raise its error rate."""
        cdef const TokenInfo* info = &annotated.infos[at]
        if info.stem_length or info.in_code or is_compound_word(info):
            return False
        if casing_of(&annotated.tokenized.tokens[at]) == HAS_CAPITAL:
            return False
        if info.attestation == MISSPELLING:
            return True
        if info.attestation == VERIFIED or info.repeats > 2 or annotated.tokenized.tokens[at].shape == UPPER:
            return False
        cdef CandidateList candidates = self.non_words.candidates_of(annotated, at)
        return candidates.items.size() and unigram_score(&candidates.items[0]) > info.entry.prior + SUSPECT_LEAD


cdef float lowercase_share_of(AnnotatedText annotated) noexcept:
    """Headings and list items may start in lower case, so only the first word and those after a full stop count."""
    cdef const Token* tokens = annotated.tokenized.tokens.data()
    cdef const Entry* entry
    cdef int at, sentences = 0, lowercase = 0
    cdef bint is_counted = False, is_first
    for at in range(<int>annotated.infos.size()):
        is_first = at == 0 or tokens[at].opens and tokens[at - 1].closes
        if is_first:
            sentences, is_counted = sentences + 1, False
        if tokens[at].kind == WORD and tokens[at].shape == LOWER and not is_counted:
            # Few common words are always capitalised, as "I" is.
            entry = &annotated.infos[at].entry
            if entry.prior > COMMON_PRIOR and (is_first or entry.capital > 230 and not annotated.has_capital_nouns):
                lowercase, is_counted = lowercase + 1, True
    return lowercase / <float>max(sentences, 1)
