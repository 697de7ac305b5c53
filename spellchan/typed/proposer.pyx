"""Lattices for typed text. An unknown word gets the speller's candidates, a known one its stored neighbours, and
two or three tokens in a row may be one word.
"""

cimport cython
from libc.string cimport memcmp, memcpy
from libcpp.vector cimport vector

from spellchan.channel.costs cimport Channel, Observed
from spellchan.decoding.foreign_spans cimport mark_foreign
from spellchan.decoding.casing cimport CASE_SILENT, HAS_CAPITAL, NO_CAPITAL, Casing, casing_of
from spellchan.decoding.lattice cimport (
    FIRST_LETTER, FROM_TEXT, HYPHENATED, LISTED, MERGE, NON_WORD, SAME_LETTERS, SAME_STEM, SPLIT,
    Lattice, AnnotatedText, Proposer, Candidate, CandidateList, TokenInfo, is_compound_word, one_word,
)
from spellchan.decoding.shortlist cimport Shortlist, new_shortlist, unigram_score
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.forms cimport Form
from spellchan.lexicon.lexicon cimport ACCENTS, CONFUSED, DOUBTFUL, INFORMAL, MISSPELLING, SUGGESTED, VERIFIED, Entry
from spellchan.lexicon.words cimport edit_distance
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport APOSTROPHE, LOWER, ONE_HYPHEN, ONE_SPACE, TITLE, UPPER, WORD, TokenizedText, Token
from spellchan.typed.real_words cimport RealWords, Written
from spellchan.typed.slips cimport Slips
from spellchan.typed.speller cimport Speller

from spellchan.text.accents import lacks_accents, without_accents

cdef enum:
    CACHE_SIZE = 50_000
    MOST_MERGED = 3

cdef float SUSPECT_LEAD = 0.5  # of a word's best candidate, for the word to count as an error of its text
cdef float BARE_WINDOW = 1.5  # queries run words together so often that the web has seen it all
cdef float COMMON_PRIOR = -4.5
cdef float FUNCTION_PRIOR = -3.5
cdef float USUAL_SLIP = 0.8  # the channel's cost of, say, a double letter written once
cdef float RAREST_PARTNER = -5.5
cdef float COMMONEST_MERGED = -1.2
cdef float HASTY = 0.5  # only then is the n of "si n est" likelier an elision than a variable
cdef float MERGE_HOPE = 1.0  # the most that context adds to the case for one word against two

cdef struct Costs:
    float non_word, name, merge
    float window, keep_window, suggest_window
    int most


@cython.final
cdef class TypedProposer(Proposer):
    cdef Vocabulary vocabulary
    cdef Speller speller
    cdef Channel channel
    cdef Costs costs
    cdef float hyphen_cost      # of a space written for a hyphen
    cdef RealWords real_words
    cdef Slips slips
    cdef frozenset folders
    cdef dict cache

    def __init__(self, Vocabulary vocabulary, Speller speller, RealWords real_words, Slips slips, costs, folders):
        """`folders` are the usual names of folders, which mark a pair of words with a slash as a path."""
        self.vocabulary, self.speller, self.channel, self.real_words = vocabulary, speller, speller.channel, real_words
        self.slips, self.folders, self.costs, self.cache = slips, frozenset(folders), costs, {}
        self.hyphen_cost = costs.get("hyphen", self.costs.merge)

    cdef int prepare(self, AnnotatedText annotated) except -1:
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
                # Such speech says nothing of how careful the writer is.
                token.locked, info.suspect = token.locked or touches_apostrophe(annotated.tokenized, token), False
            else:
                info.suspect = not info.known and not token.locked and self.looks_misspelled(annotated, at)
            annotated.suspect_count += info.suspect
            if self.vocabulary.has_accents and token.kind == WORD and not token.locked:
                self.count_accents(annotated, at)
        return 0

    cdef int count_accents(self, AnnotatedText annotated, int at) except -1:
        cdef str word = annotated.tokenized.word(&annotated.tokenized.tokens[at])
        cdef CandidateList candidates
        if without_accents(word) != word:
            annotated.accents_kept += 1
        elif annotated.infos[at].suspect:
            candidates = self.candidates_of(annotated, at)
            if candidates.items.size() and candidates.items[0].flags & ACCENTS:
                # Many who type every accent have no key for œ.
                annotated.accents_lost += len(self.vocabulary.candidate_text(&candidates.items[0], annotated)) == len(word)
        return 0

    cdef bint is_term(self, AnnotatedText annotated, int at) except -1:
        """A word of the writers' code is theirs, unless it is a slip so usual that code would have it too."""
        if annotated.infos[at].attestation == MISSPELLING:
            return False
        cdef CandidateList candidates = self.candidates_of(annotated, at)
        return not candidates.items.size() or candidates.items[0].channel > USUAL_SLIP

    cdef bint ends_compound(self, TokenizedText tokenized, const Token* token) except -1:
        """A usual compound takes an ending as a whole, though its last part would not: add-ons."""
        cdef Char chars[MAX_WORD]
        cdef int length, unused
        for stem, _ in self.vocabulary.affixes.stems(tokenized.word(token)):
            length = to_chars(f"{tokenized.word(token - 1)}-{stem}", chars)
            if length > 0 and self.vocabulary.lexicon.attestation(chars, length, &unused) == VERIFIED:
                return True
        return False

    cdef bint is_prose_word(self, AnnotatedText annotated, int at) except -1:
        cdef const TokenInfo* info = &annotated.infos[at]
        return (
            info.known and info.entry.prior > RAREST_PARTNER and info.entry.flags == SUGGESTED
            and annotated.tokenized.word(&annotated.tokenized.tokens[at]) not in self.folders
        )

    cdef bint looks_misspelled(self, AnnotatedText annotated, int at) except -1:
        """A text's terms are unknown too, but they must not make it look careless."""
        cdef const TokenInfo* info = &annotated.infos[at]
        if info.stem_length or info.in_code or is_compound_word(info):
            return False
        if casing_of(&annotated.tokenized.tokens[at]) == HAS_CAPITAL:
            return False
        if info.attestation == MISSPELLING:
            return True
        if info.attestation == VERIFIED or info.repeats > 2 or annotated.tokenized.tokens[at].shape == UPPER:
            return False
        cdef CandidateList candidates = self.candidates_of(annotated, at)
        return candidates.items.size() and unigram_score(&candidates.items[0]) > info.entry.prior + SUSPECT_LEAD

    cdef int propose(self, AnnotatedText annotated, Lattice lattice) except -1:
        cdef const Token* token
        cdef const TokenInfo* info
        cdef vector[Written] written = vector[Written](lattice.size + 1)
        cdef bint has_context = annotated.infos.size() > 1  # nothing speaks against a real word that stands alone
        cdef int at
        self.real_words.score_written(annotated, lattice, written.data())
        for at in range(lattice.size):
            token, info = &annotated.tokenized.tokens[lattice.start + at], &annotated.infos[lattice.start + at]
            lattice.keep(at, &info.entry, 0)
            if token.locked or token.shape == UPPER and self.is_right_in_capitals(annotated, lattice.start + at):
                continue
            if not info.known:
                self.add_candidates(annotated, lattice, at)
                self.add_local_words(annotated, lattice, at)
            elif info.word >= 0 and has_context and (token.shape != TITLE or token.initial):
                self.real_words.add_neighbours(annotated, lattice, at, written.data())
            self.slips.add_article(annotated, lattice, at)
            self.slips.add_capital(annotated, lattice, at)
            if self.vocabulary.has_elisions and annotated.lowercase_share > HASTY:
                self.speller.elisions.add_parted(annotated, lattice, at, annotated.tokenized.word(token), self.costs.merge)
            self.add_merges(annotated, lattice, at)
            self.slips.add_doubled(annotated, lattice, at)
        return 0

    cdef bint is_right_in_capitals(self, AnnotatedText annotated, int at) except -1:
        """They often go without their accents, and in Greek always."""
        cdef Candidate candidate
        if not self.vocabulary.has_accents or annotated.infos[at].known:
            return self.vocabulary.has_accents
        cdef CandidateList candidates = self.candidates_of(annotated, at)
        for candidate in candidates.items:
            if candidate.flags & ACCENTS:
                return True
        return False

    cdef CandidateList candidates_of(self, AnnotatedText annotated, int at):
        cdef const Token* token = &annotated.tokenized.tokens[at]
        cdef Casing casing = CASE_SILENT if annotated.is_query else casing_of(token)
        cdef Shortlist shortlist
        cdef float floor = annotated.infos[at].entry.prior + self.extra_cost(token) - self.costs.keep_window
        floor -= BARE_WINDOW * annotated.is_query
        key = (annotated.tokenized.word(token), <int>casing, floor)
        cdef CandidateList candidates = self.cache.get(key)
        if candidates is None:
            candidates = CandidateList.__new__(CandidateList)
            shortlist = new_shortlist(&candidates.items, floor, self.costs.window, self.costs.most)
            self.speller.search(
                &annotated.tokenized.folded[token.start], token.end - token.start, casing, &shortlist, candidates.forms
            )
            if self.vocabulary.has_accents:
                self.note_accents(key[0], candidates)
            drop_further(candidates, shortlist.blocked_edits)
            if len(self.cache) >= CACHE_SIZE:
                self.cache.clear()
            self.cache[key] = candidates
        return candidates

    cdef int note_accents(self, str written, CandidateList candidates) except -1:
        """However many accents change, it is one habit that changed them."""
        cdef size_t at
        for at in range(candidates.items.size()):
            if lacks_accents(written, self.vocabulary.candidate_text(&candidates.items[at], None)):
                candidates.items[at].flags = candidates.items[at].flags & ~FIRST_LETTER | ACCENTS
                candidates.items[at].edits = 1
        return 0

    cdef inline float extra_cost(self, const Token* token) noexcept:
        return self.costs.non_word + self.costs.name * (casing_of(token) == HAS_CAPITAL)

    cdef int add_candidates(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        cdef const Token* token = &annotated.tokenized.tokens[lattice.start + at]
        cdef CandidateList candidates = self.candidates_of(annotated, lattice.start + at)
        cdef int stem = annotated.infos[lattice.start + at].stem_length
        cdef bint may_be_meant = stem or touches_apostrophe(annotated.tokenized, token)
        cdef Candidate candidate
        if candidates.forms.size():
            annotated.retained.append(candidates)
        written = annotated.tokenized.word(token) if may_be_meant else None
        for candidate in candidates.items:
            if may_be_meant:
                if is_clipped(annotated.tokenized, token, written, self.vocabulary.candidate_text(&candidate, annotated)):
                    return 0
        for candidate in candidates.items:
            if self.speller.elisions.forbids(annotated, token, &candidate) or self.parts_a_compound(&candidate):
                continue
            if may_be_meant:
                meant = self.vocabulary.candidate_text(&candidate, annotated)
                if "'" in written and "'" not in meant and not candidate.flags & LISTED:
                    continue  # the apostrophe stands for letters that are left out on purpose: p'int
                if self.vocabulary.has_accents and self.changes_clitic(written, meant):
                    continue
                if stem and self.undoes_affix(written, meant):
                    continue
                if stem and candidate.sound_edits and meant[:stem] == written[:stem]:
                    candidate.flags |= SAME_STEM
            lattice.add(at, at + 1, &candidate, self.extra_cost(token))
        return 0

    cdef bint parts_a_compound(self, const Candidate* candidate) noexcept:
        """Where any words may be written as one, only a function word has lost its space."""
        cdef int part
        for part in range(candidate.count):
            if candidate.words[part].prior > FUNCTION_PRIOR:
                return False
        return candidate.count > 1 and self.vocabulary.compounds is not None

    cdef bint changes_clitic(self, str written, str meant) except -1:
        """Turkish hangs its cases on a name so, and another is another meaning."""
        clitic = written[written.rfind("'") :]
        return clitic in self.vocabulary.clitics and not meant.endswith(clitic)

    cdef bint undoes_affix(self, str written, str meant) except -1:
        """A well-formed word is no mistake for its own stem, nor for the stem with its prefix set apart."""
        for stem, ending_start in self.vocabulary.affixes.stems(written):
            prefix = written[: len(written) - len(stem)]
            if meant == stem or ending_start == len(written) and meant in (f"{prefix} {stem}", f"{prefix}-{stem}"):
                return True
        return False

    cdef int add_local_words(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        """Offer the text's own unknown words that are one edit away and better vouched for."""
        cdef const Token* token = &annotated.tokenized.tokens[lattice.start + at]
        cdef const Token* other
        cdef const Char* folded = annotated.tokenized.folded.data()
        cdef int length = token.end - token.start, other_length, lead
        cdef Observed observed
        cdef Candidate candidate
        cdef float cost
        cdef size_t meant
        for meant in range(annotated.local_tokens.size()):
            other = &annotated.tokenized.tokens[annotated.local_tokens[meant]]
            other_length = other.end - other.start
            lead = annotated.infos[annotated.local_tokens[meant]].repeats - annotated.infos[lattice.start + at].repeats
            if lead < (0 if token.shape == LOWER and other.shape == TITLE else 1):
                continue
            # One with a letter more or less at the end is a plural or a kindred name.
            if memcmp(folded + token.start, folded + other.start, 2 * min(length, other_length)) == 0:
                continue
            if edit_distance(folded + token.start, length, folded + other.start, other_length, 1) == 1:
                self.channel.observe(folded + token.start, folded + token.start, length, &observed)
                cost = self.channel.cost(&observed, folded + other.start, other_length, 99)
                candidate = one_word(&annotated.local_entries[meant], NON_WORD, cost, self.speller.weights.channel * cost)
                candidate.edits, candidate.sound_edits, candidate.flags = 1, 1, FROM_TEXT
                lattice.add(at, at + 1, &candidate, self.costs.non_word + self.speller.weights.edits)
        return 0

    cdef int add_merges(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
        cdef const TokenInfo* infos = &annotated.infos[lattice.start]
        cdef const Char* folded = annotated.tokenized.folded.data()
        cdef Char joined[2 * MAX_WORD + 1]
        cdef int length = tokens[at].end - tokens[at].start, first_length = length, last, more
        cdef bint all_known = infos[at].known
        memcpy(joined, folded + tokens[at].start, 2 * length)
        for last in range(at + 1, min(at + MOST_MERGED, lattice.size)):
            more = tokens[last].end - tokens[last].start
            all_known &= infos[last].known
            if tokens[last].locked or length + more >= MAX_WORD or tokens[last].shape == TITLE:
                return 0
            if last > at + 1 and all_known:
                return 0
            # A hyphen between two real words is the writer's choice: co-operate, to-day.
            if tokens[last].separator != ONE_SPACE and (tokens[last].separator != ONE_HYPHEN or all_known):
                return 0
            if last == at + 1 and tokens[last].separator == ONE_SPACE and self.vocabulary.hyphenated_words:
                joined[length] = ord("-")
                memcpy(joined + length + 1, folded + tokens[last].start, 2 * more)
                self.add_merge(annotated, lattice, at, last + 1, joined, length + 1 + more, HYPHENATED | CONFUSED)
            memcpy(joined + length, folded + tokens[last].start, 2 * more)
            length += more
            self.add_merge(annotated, lattice, at, last + 1, joined, length, 0)
            if last == at + 1 and not all_known and tokens[last].separator == ONE_SPACE:
                self.add_moved_space(lattice, at, joined, length, first_length - 1)
                self.add_moved_space(lattice, at, joined, length, first_length + 1)
        return 0

    cdef int add_merge(
        self, AnnotatedText annotated, Lattice lattice, int first, int last, const Char* word, int length, int flags
    ) except -1:
        cdef const Entry* entry
        cdef float cost = self.hyphen_cost if flags & HYPHENATED else self.costs.merge * (last - first - 1)
        cdef Candidate candidate
        cdef int start = annotated.tokenized.tokens[lattice.start + first].start, at, unused
        cdef int end = annotated.tokenized.tokens[lattice.start + last - 1].end
        cdef float apart = 0
        for at in range(first, last):
            apart += annotated.infos[lattice.start + at].entry.prior
        cdef float least_prior = apart + cost - MERGE_HOPE
        if least_prior > COMMONEST_MERGED:
            return 0
        entry = self.vocabulary.find(word, length)
        if entry == NULL or entry.flags & (SUGGESTED | DOUBTFUL) != SUGGESTED or entry.prior < least_prior:
            return 0
        if self.vocabulary.lexicon.attestation(&annotated.tokenized.folded[start], end - start, &unused) != VERIFIED:
            candidate = one_word(entry, MERGE, cost, cost)
            candidate.edits, candidate.flags = last - first - 1, SAME_LETTERS | flags
            lattice.add(first, last, &candidate, 0)
        return 0

    cdef int add_moved_space(self, Lattice lattice, int at, const Char* joined, int length, int cut) except -1:
        cdef const Entry* first = self.vocabulary.find(joined, cut)
        cdef const Entry* second = self.vocabulary.find(joined + cut, length - cut)
        cdef Candidate candidate
        if (
            first != NULL
            and second != NULL
            and first.flags & second.flags & SUGGESTED
            and min(first.prior, second.prior) > -6
        ):
            candidate = one_word(first, SPLIT, self.speller.weights.split, self.speller.weights.split)
            candidate.words[1], candidate.count, candidate.edits, candidate.flags = second, 2, 1, SAME_LETTERS
            lattice.add(at, at + 2, &candidate, self.costs.non_word)
        return 0

    def suggest(self, str word, bint capitalised, int most):
        """Readings of the folded `word` out of context, best first, each as (text, score)."""
        cdef Char chars[MAX_WORD]
        cdef vector[Candidate] candidates
        cdef vector[Form] forms
        # The fewer are asked for, the less far behind the best the search has to look.
        cdef Shortlist shortlist = new_shortlist(
            &candidates, -40, self.costs.suggest_window * min(most, 5), most + 3
        )
        cdef Candidate candidate
        cdef int length = to_chars(word, chars)
        if length > 0:
            self.speller.search(chars, length, CASE_SILENT if capitalised else NO_CAPITAL, &shortlist, forms)
        return [(self.vocabulary.candidate_text(&candidate, None), unigram_score(&candidate)) for candidate in candidates]


cdef int drop_further(CandidateList candidates, int edits) except -1:
    """What is nearer to a barred word than to any other is likely that word, and is left alone."""
    cdef int at
    for at in range(<int>candidates.items.size() - 1, -1, -1):
        if candidates.items[at].edits > edits and candidates.items[at].sound_edits:
            candidates.items.erase(candidates.items.begin() + at)
    return 0


cdef float lowercase_share_of(AnnotatedText annotated) noexcept:
    """Headings and list items may start small, so only what follows a full stop counts, and the very first word."""
    cdef const Token* tokens = annotated.tokenized.tokens.data()
    cdef const Entry* entry
    cdef int at, sentences = 0, hasty = 0
    cdef bint is_counted = False, is_first
    for at in range(<int>annotated.infos.size()):
        is_first = at == 0 or tokens[at].opens and tokens[at - 1].closes
        if is_first:
            sentences, is_counted = sentences + 1, False
        if tokens[at].kind == WORD and tokens[at].shape == LOWER and not is_counted:
            # Few common words are always capitalised, as "I" is.
            entry = &annotated.infos[at].entry
            if entry.prior > COMMON_PRIOR and (is_first or entry.capital > 230 and not annotated.has_capital_nouns):
                hasty, is_counted = hasty + 1, True
    return hasty / <float>max(sentences, 1)


cdef bint touches_apostrophe(TokenizedText tokenized, const Token* token) noexcept:
    cdef int at
    for at in range(max(token.start - (not token.elided), 0), token.end + 1):
        if tokenized.classes[at] == APOSTROPHE:
            return True
    return False


cdef bint is_clipped(TokenizedText tokenized, const Token* token, str written, str meant) except -1:
    """Whether an apostrophe beside the word stands for what `meant` has more: goin', 'bout."""
    if tokenized.classes[token.end] == APOSTROPHE and meant.startswith(written):
        return True
    cdef bint follows_one = token.start and not token.elided and tokenized.classes[token.start - 1] == APOSTROPHE
    return follows_one and meant.endswith(written)
