# Candidates for an unknown word: those of the candidate search, which are cached, and the text's own unknown words.

cimport cython
from libc.string cimport memcmp
from libcpp.vector cimport vector

from spellchan.channel.costs cimport Observed
from spellchan.decoding.lattice cimport (
    CASE_UNINFORMATIVE, FIRST_LETTER, FROM_TEXT, HAS_CAPITAL, LISTED, MAY_HYPHENATE, NO_CAPITAL, NON_WORD, SAME_STEM,
    AnnotatedText, Candidate, CandidateList, Casing, Lattice, casing_of, is_compound_word, one_word,
)
from spellchan.decoding.shortlist cimport Shortlist, new_shortlist, unigram_score
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.forms cimport Form
from spellchan.lexicon.lexicon cimport ACCENTS, Entry
from spellchan.lexicon.words cimport edit_distance
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport APOSTROPHE as APOSTROPHE_SIGN
from spellchan.text.tokens cimport LOWER, TITLE, Token, TokenizedText

from spellchan.lexicon.confusables import Endings
from spellchan.orthography.hyphenation import Hyphenation
from spellchan.orthography.loans import LoanVerbs
from spellchan.text.accents import lacks_accents, without_accents

cdef int CACHE_SIZE = 50_000
cdef float QUERY_WIDENING = 1.5  # queries run words together so often that the result is usually attested on the web
cdef float FUNCTION_PRIOR = -3.5
cdef int ACCENTS_KEPT = 30  # for each one that is lost


@cython.final
@cython.internal
cdef class NonWords:
    cdef Vocabulary vocabulary
    cdef CandidateSearch search
    cdef float non_word_cost, name_cost
    cdef float width, suggest_width     # how far a candidate may trail the best one
    cdef float near_width               # the same for a candidate of one edit, if it is more
    cdef float keep_width               # how far it may trail the word as written
    cdef int max_candidates
    cdef dict cache
    cdef object endings                 # None unless a rare word's other endings count as grammar
    cdef object hyphenation             # None unless the judge has a weight for lost hyphens
    cdef object loans

    def __init__(self, CandidateSearch search, costs, language):
        self.vocabulary, self.search, self.cache = search.vocabulary, search, {}
        self.non_word_cost, self.name_cost, self.max_candidates = costs["non_word"], costs["name"], costs["most"]
        self.width, self.suggest_width, self.keep_width = costs["window"], costs["suggest_window"], costs["keep_window"]
        self.near_width = costs.get("near_window", 0)
        self.endings = Endings(language) if costs.get("rare_forms") else None
        self.hyphenation = Hyphenation(self.vocabulary, language) if costs.get("hyphens") else None
        self.loans = LoanVerbs(language["language"], language.get("loan_affixes", ()))

    cdef CandidateList candidates_of(self, AnnotatedText annotated, int at):
        cdef const Token* token = &annotated.tokenized.tokens[at]
        cdef Casing casing = CASE_UNINFORMATIVE if annotated.is_query else casing_of(token)
        cdef Shortlist shortlist
        cdef float floor = annotated.infos[at].entry.prior + self.extra_cost(token) - self.keep_width
        floor -= QUERY_WIDENING * annotated.is_query
        key = (annotated.tokenized.word(token), <int>casing, floor)
        cdef CandidateList candidates = self.cache.get(key)
        if candidates is None:
            candidates = CandidateList.__new__(CandidateList)
            shortlist = new_shortlist(&candidates.items, floor, self.width, self.max_candidates)
            self.search.run(
                &annotated.tokenized.folded[token.start], token.end - token.start, casing, &shortlist, candidates.forms,
                self.near_width,
            )
            if self.vocabulary.has_accents:
                self.flag_accent_changes(key[0], candidates)
            if self.hyphenation is not None:
                self.flag_lost_hyphens(key[0], candidates)
            drop_beyond_blocked(candidates, shortlist.blocked_edits)
            if len(self.cache) >= CACHE_SIZE:
                self.cache.clear()
            self.cache[key] = candidates
        return candidates

    cdef int flag_accent_changes(self, str written, CandidateList candidates) except -1:
        """Missing accents count as one edit, however many there are."""
        cdef size_t at
        for at in range(candidates.items.size()):
            if lacks_accents(written, self.vocabulary.candidate_text(&candidates.items[at], None)):
                candidates.items[at].flags = candidates.items[at].flags & ~FIRST_LETTER | ACCENTS
                candidates.items[at].edits = 1
        return 0

    cdef int flag_lost_hyphens(self, str written, CandidateList candidates) except -1:
        """Flag the candidates that may be written as the same letters with a hyphen."""
        cdef Candidate* candidate
        cdef size_t at
        for at in range(candidates.items.size()):
            candidate = &candidates.items[at]
            text = self.vocabulary.candidate_text(candidate, None)
            if candidate.count == 1 and self.hyphenation.restored(written, text, "", ""):
                candidate.flags |= MAY_HYPHENATE
            elif candidate.count == 2 and "-" in self.hyphenation.hyphenated(text):
                candidate.flags |= MAY_HYPHENATE
        return 0

    cdef inline float extra_cost(self, const Token* token) noexcept:
        return self.non_word_cost + self.name_cost * (casing_of(token) == HAS_CAPITAL)

    cdef int add_candidates(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        cdef const Token* token = &annotated.tokenized.tokens[lattice.start + at]
        cdef CandidateList candidates = self.candidates_of(annotated, lattice.start + at)
        cdef int stem = annotated.infos[lattice.start + at].stem_length
        cdef bint keeps_ending = self.endings is not None and is_compound_word(&annotated.infos[lattice.start + at])
        cdef bint may_be_intended = stem or keeps_ending or touches_apostrophe(annotated.tokenized, token)
        cdef Candidate candidate
        if candidates.forms.size():
            annotated.retained.append(candidates)
        written = annotated.tokenized.word(token) if may_be_intended else None
        for candidate in candidates.items:
            if may_be_intended:
                intended = self.vocabulary.candidate_text(&candidate, annotated)
                if is_clipped(annotated.tokenized, token, written, intended):
                    return 0
        for candidate in candidates.items:
            if self.search.elisions.forbids(annotated, token, &candidate) or self.splits_a_compound(&candidate):
                continue
            if may_be_intended:
                intended = self.vocabulary.candidate_text(&candidate, annotated)
                if "'" in written and "'" not in intended and not candidate.flags & LISTED:
                    continue  # the apostrophe stands for letters that are left out on purpose: p'int
                if self.vocabulary.has_accents and self.changes_clitic(written, intended):
                    continue
                if stem and self.undoes_affix(written, intended):
                    continue
                if keeps_ending and self.is_other_form(annotated, written, intended):
                    continue  # the compound is well formed, so which form it needs is a matter of grammar
                if stem and candidate.sound_edits and intended[:stem] == written[:stem]:
                    candidate.flags |= SAME_STEM
            lattice.add(at, at + 1, &candidate, self.extra_cost(token))
        return 0

    cdef bint is_other_form(self, AnnotatedText annotated, str written, str intended) except -1:
        """By its ending, or by an umlaut in a long text that has its accents: Bindebogen, Bindebögen."""
        cdef bint has_accents = annotated.accents_kept > ACCENTS_KEPT * (annotated.accents_lost + 1)
        if has_accents and self.vocabulary.has_capital_nouns and without_accents(written) == without_accents(intended):
            return True
        return bool(self.endings.relation(written, intended))

    cdef bint splits_a_compound(self, const Candidate* candidate) noexcept:
        """In a language with free compounding, a split must have a function word among its parts."""
        cdef int part
        for part in range(candidate.count):
            if candidate.words[part].prior > FUNCTION_PRIOR:
                return False
        return candidate.count > 1 and self.vocabulary.compounds is not None

    cdef bint changes_clitic(self, str written, str intended) except -1:
        """Turkish attaches case endings to a name with an apostrophe, and another ending has another meaning."""
        clitic = written[written.rfind("'") :]
        return clitic in self.vocabulary.clitics and not intended.endswith(clitic)

    cdef bint undoes_affix(self, str written, str intended) except -1:
        """A regularly derived word is not an error for its own stem, nor for its prefix and stem written apart."""
        for stem, ending_start in self.vocabulary.affixes.stems(written):
            prefix = written[: len(written) - len(stem)]
            if intended == stem:
                return True
            if ending_start == len(written) and intended in (f"{prefix} {stem}", f"{prefix}-{stem}"):
                return True
        return False

    cdef int add_local_words(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        """Offer the text's own unknown words that are one edit away, and more frequent in it or capitalised."""
        cdef const Token* token = &annotated.tokenized.tokens[lattice.start + at]
        cdef const Token* other
        cdef const Char* folded = annotated.tokenized.folded.data()
        cdef int length = token.end - token.start, other_length, lead
        cdef const Entry* entry
        cdef Observed observed
        cdef Candidate candidate
        cdef float cost
        cdef size_t local
        for local in range(annotated.local_tokens.size()):
            other = &annotated.tokenized.tokens[annotated.local_tokens[local]]
            other_length = other.end - other.start
            lead = annotated.infos[annotated.local_tokens[local]].repeats - annotated.infos[lattice.start + at].repeats
            if lead < (0 if token.shape == LOWER and other.shape == TITLE else 1):
                continue
            # One with a letter more or less at the end is a plural or a related name.
            if memcmp(folded + token.start, folded + other.start, 2 * min(length, other_length)) == 0:
                continue
            if edit_distance(folded + token.start, length, folded + other.start, other_length, 1) == 1:
                if self.endings is not None and self.is_other_form(
                    annotated, annotated.tokenized.word(token), annotated.local_words[local]
                ):
                    continue
                self.search.channel.observe(folded + token.start, folded + token.start, length, &observed)
                cost = self.search.channel.cost(&observed, folded + other.start, other_length, 99)
                entry = &annotated.local_entries[local]
                candidate = one_word(entry, NON_WORD, cost, self.search.weights.channel * cost)
                candidate.edits, candidate.sound_edits, candidate.flags = 1, 1, FROM_TEXT
                lattice.add(at, at + 1, &candidate, self.non_word_cost)
        return 0

    cdef list suggest(self, str word, bint capitalised, int max_count):
        cdef Char chars[MAX_WORD]
        cdef vector[Candidate] candidates
        cdef vector[Form] forms
        # The fewer are asked for, the narrower the search can be.
        cdef float width = self.suggest_width * min(max_count, 5)
        cdef Shortlist shortlist = new_shortlist(&candidates, -40, width, max_count + 3)
        cdef Candidate one
        cdef int length = to_chars(word, chars)
        if length > 0:
            self.search.run(chars, length, CASE_UNINFORMATIVE if capitalised else NO_CAPITAL, &shortlist, forms)
        return [(self.vocabulary.candidate_text(&one, None), unigram_score(&one)) for one in candidates]


cdef int drop_beyond_blocked(CandidateList candidates, int edits) except -1:
    """Drop the candidates further away than a blocked word, which is probably what was intended."""
    cdef int at
    for at in range(<int>candidates.items.size() - 1, -1, -1):
        if candidates.items[at].edits > edits and candidates.items[at].sound_edits:
            candidates.items.erase(candidates.items.begin() + at)
    return 0


cdef bint touches_apostrophe(TokenizedText tokenized, const Token* token) noexcept:
    cdef int at
    for at in range(max(token.start - (not token.elided), 0), token.end + 1):
        if tokenized.classes[at] == APOSTROPHE_SIGN:
            return True
    return False


cdef bint is_clipped(TokenizedText tokenized, const Token* token, str written, str intended) except -1:
    """Whether an apostrophe beside the word stands for the letters that `intended` adds: goin', 'bout."""
    if tokenized.classes[token.end] == APOSTROPHE_SIGN and intended.startswith(written):
        return True
    cdef bint follows_one = token.start and not token.elided and tokenized.classes[token.start - 1] == APOSTROPHE_SIGN
    return follows_one and intended.endswith(written)
