"""What one token of OCR text may stand for: a look-alike word, sound words run together, or a number."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from spellchan.channel.costs cimport MAX_SIDE, Channel, Observed, Rule, RuleGroup
from spellchan.orthography.elisions cimport Elisions
from spellchan.decoding.lattice cimport (
    FIRST_LETTER, FROM_TEXT, NON_WORD, SAME_LETTERS, SPLIT, HOMOGLYPHS, Candidate, CandidateList, TokenInfo, one_word,
)
from spellchan.decoding.shortlist cimport Shortlist, new_shortlist, offer, unigram_score
from spellchan.decoding.splitting cimport find_part, offer_splits
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.forms cimport Form
from spellchan.lexicon.lexicon cimport ATTESTED, DOUBTFUL, RARE, SUGGESTED, Entry
from spellchan.lexicon.trie cimport Trie
from spellchan.lexicon.words cimport edit_distance
from spellchan.scanned.lookalikes cimport Bounds, Lookalike, LookalikeSearch
from spellchan.text.chars cimport MAX_WORD, Char, to_chars, to_str
from spellchan.text.tokens cimport COMMA_SIGN, PAUSE, STOP, TECHNICAL, WORD, TokenizedText, Token

import re
import unicodedata

cdef enum:
    CACHE_SIZE = 100_000
    MOST_CLINGING = 2
    MOST_FORMS = 12
    SHORTEST_RARE = 5
    SHORT = 4           # letters; context decides among the readings of such a token, so they need a wider window
    SOFT_HYPHEN = 0xAD

cdef float POSSESSIVE_COST = 2, OLD_ENDING_COST = 0.3, LIGATURE_COST = 0.1, SEMICOLON_COST = 3, SUFFIX_COST = 4.5
cdef float RAREST_GLUED = -4.2, RAREST_SOUND = -6.5, COMMONEST_FORM = -6, DEAREST_ELISION = 2.5
cdef object GLUED_NUMBER = re.compile(r"(\d+(?:st|nd|rd|th)?)([^\W\d]{3,})|([^\W\d]{3,})(\d{2,})").fullmatch
cdef object HAS_LIGATURE = re.compile("[ﬀ-ﬆſ]").search


@cython.final
cdef class TokenReader:
    def __init__(
        self, Vocabulary vocabulary, Channel channel, list tries, Numbers numbers, OldSpelling old_spelling,
        Elisions elisions, costs,
    ):
        # The largest first: what it finds spares most of the search in the others.
        self.vocabulary, self.tries, self.search = vocabulary, tries[::-1], LookalikeSearch(channel)
        self.numbers, self.old_spelling, self.elisions, self.elided = numbers, old_spelling, elisions, {}
        self.costs, self.cache, self.old_cache = costs, {}, {}

    cdef CandidateList candidates_of(self, TokenizedText tokenized, const Token* token, const TokenInfo* info):
        cdef bint is_sound = info.known and token.end - token.start > 3
        cdef Written written
        written.head = clinging(tokenized, token.start - 1, -1, token.head, is_sound)
        written.tail = clinging(tokenized, token.end, 1, token.tail, is_sound)
        key = tokenized.text[token.start - written.head : token.end + written.tail]
        cdef dict cache = self.old_cache if info.archaic else self.cache
        cdef CandidateList candidates = cache.get(key)
        if candidates is not None:
            return candidates
        candidates = CandidateList.__new__(CandidateList)
        gather(tokenized, token, &written)
        cdef float floor = info.entry.prior - (self.costs.known_window if info.known else self.costs.keep_window)
        cdef float window = self.costs.short_window if written.length <= SHORT else self.costs.window
        if info.known and written.length > SHORT:
            floor = info.entry.prior - self.costs.sound_window
        cdef Shortlist shortlist = new_shortlist(&candidates.items, floor, window, self.costs.most)
        cdef str text = tokenized.text[token.start : token.end]
        self.offer_words(tokenized, token, &written, &shortlist)
        if not info.known and text.endswith(("'s", "’s")):
            self.offer_with_ending(&written, "'s", POSSESSIVE_COST, candidates, &shortlist)
        if not info.known and info.archaic and text.endswith("e"):
            keep_ending(self.vocabulary, candidates, "e")
            shortlist.threshold = floor
            self.offer_with_ending(&written, "e", OLD_ENDING_COST, candidates, &shortlist)
        self.offer_number(text, candidates, &shortlist)
        if not info.known and (glued := GLUED_NUMBER(text)) is not None:
            number, word = glued[1] or glued[4], (glued[2] or glued[3]).lower()
            self.offer_glued(number, word, glued[1] is not None, candidates, &shortlist)
        if not info.known and token.kind == WORD:
            self.offer_unlisted(text, candidates, &shortlist)
            self.offer_rare_parts(&written, candidates, &shortlist)
            self.offer_rare_words(&written, info.entry.prior, candidates, &shortlist)
            if self.vocabulary.scans_search_forms and shortlist.threshold < COMMONEST_FORM - self.costs.burst:
                self.offer_forms(&written, candidates, &shortlist)
                self.offer_compounds(&written, candidates, &shortlist)
            if self.vocabulary.has_elisions:
                self.offer_elided(tokenized.word(token), &shortlist)
        if len(cache) >= CACHE_SIZE:
            cache.clear()
        cache[key] = candidates
        return candidates

    cdef int offer_words(self, TokenizedText tokenized, const Token* token, Written* written, Shortlist* shortlist) except -1:
        cdef const Char* chars = written.chars + written.head
        cdef const Char* folded = written.folded + written.head
        cdef Candidate base = one_word(NULL, NON_WORD, 0, 0)
        cdef int size, length = written.length
        if token.kind == WORD:
            offer_splits(self.vocabulary, folded, length, self.costs.space_lost, shortlist)
        self.offer_lookalikes(chars, folded, length, base, shortlist)
        for size in range(1, min(written.tail, MAX_WORD - length) + 1):
            base.tail, base.cost = size, base.cost - sign_cost(&self.costs, tokenized, token.end + size - 1)
            self.offer_lookalikes(chars, folded, length + size, base, shortlist)
        base.tail, base.cost = 0, 0
        for size in range(1, min(written.head, MAX_WORD - length) + 1):
            base.head, base.cost = size, base.cost - sign_cost(&self.costs, tokenized, token.start - size)
            self.offer_lookalikes(chars - size, folded - size, length + size, base, shortlist)
        return 0

    cdef int offer_lookalikes(
        self, const Char* chars, const Char* folded, int length, Candidate base, Shortlist* shortlist
    ) except -1:
        """`base` says which clinging signs the string takes in, and what that gains."""
        cdef int breadth = self.costs.side_breadth if base.cost else self.costs.breadth, size
        cdef int near_edits = 0 if length < 5 else 2 if length > 5 and not base.cost else 1
        cdef const Entry* bare = self.vocabulary.find(folded + base.head, length - base.head - base.tail)
        cdef float most_cost = self.costs.most_cost + self.costs.most_cost_per_letter * length
        if bare != NULL and length > SHORT and bare.prior > RAREST_SOUND and not bare.flags & DOUBTFUL:
            most_cost, near_edits = self.costs.most_sound_cost - base.cost, 0  # heavy damage seldom makes a long word
        cdef Bounds bounds
        cdef Lookalike lookalike
        cdef Candidate candidate = base
        cdef const Char* spelling
        cdef const Entry* entry
        cdef Trie trie
        self.search.observe(chars, folded, length)
        for trie in self.tries:
            bounds = Bounds(
                shortlist.threshold + base.cost + self.costs.burst, shortlist.width, most_cost, self.costs.mismatch,
                self.costs.beam, self.costs.slack, near_edits, breadth,
            )
            self.search.run(trie, bounds, self.found)
            for lookalike in self.found:
                spelling, entry = trie.lexicon.words.spelling(lookalike.word), &trie.lexicon.entries[lookalike.word]
                size = trie.lexicon.words.length(lookalike.word)
                # Dropping punctuation is no correction.
                if not lookalike.edits or entry == bare:
                    continue
                if entry == self.vocabulary.find(spelling, size):
                    candidate.words[0], candidate.edits = entry, lookalike.edits
                    candidate.cost = candidate.channel = base.cost + lookalike.cost + self.costs.burst
                    candidate.flags = FROM_TEXT * (trie.lexicon is not self.vocabulary.lexicon)
                    candidate.flags |= FIRST_LETTER * (spelling[0] != folded[0])
                    candidate.flags |= HOMOGLYPHS * (size == length and differ_in_strokes(spelling, chars, folded, size))
                    offer(self.vocabulary, shortlist, &candidate)
        return 0

    cdef int offer_with_ending(
        self, Written* written, str ending, float cost, CandidateList candidates, Shortlist* shortlist
    ) except -1:
        """Look-alikes of the token without its ending, which then goes back on: the lexicon lacks most such forms."""
        cdef vector[Candidate] stems
        cdef Shortlist stem_list = new_shortlist(&stems, shortlist.threshold + cost, shortlist.width, 3)
        cdef Candidate stem
        cdef Entry entry
        cdef int length = written.length - len(ending)
        if length > 2:
            self.offer_lookalikes(
                written.chars + written.head, written.folded + written.head, length, one_word(NULL, NON_WORD, 0, 0),
                &stem_list,
            )
        for stem in stems:
            word, entry = self.vocabulary.text(stem.words[0], None) + ending, stem.words[0][0]
            if not self.vocabulary.knows(word) or self.old_spelling.by_ending(word) == stem.words[0]:
                entry.prior, entry.share = entry.prior - cost, entry.share - cost
                self.offer_spelled_out(word, &entry, stem.cost, stem.edits, candidates, shortlist)
        return 0

    cdef int offer_rare_words(self, Written* written, float prior, CandidateList candidates, Shortlist* shortlist) except -1:
        """Names and terms that have been met in texts, but that no trie has. They are one cheap rule away."""
        cdef Observed observed  # not the search's: another thread may use that while a string is made here
        cdef const RuleGroup* group
        cdef const Rule* rule
        cdef Char word[MAX_WORD + 2 * MAX_SIDE]
        cdef TokenInfo info
        cdef int at, span, size, unused
        cdef uint32_t index
        cdef uint64_t meant
        if written.length < SHORTEST_RARE or shortlist.threshold + shortlist.width > prior + self.costs.unlisted_lead:
            return 0
        self.search.channel.observe(
            written.chars + written.head, written.folded + written.head, written.length, &observed
        )
        for at in range(observed.length):
            for span in range(1, MAX_SIDE + 1):
                group = observed.groups[at][span]
                for index in range(group.start if group != NULL else 0, group.end if group != NULL else 0):
                    rule = &self.search.channel.rules[index]
                    if rule.cost > self.costs.unlisted_rule:
                        break
                    memcpy(word, observed.folded, 2 * at)
                    size, meant = at, rule.meant
                    while meant:
                        word[size], size, meant = meant & 0xFFFF, size + 1, meant >> 16
                    memcpy(word + size, observed.folded + at + span, 2 * (observed.length - at - span))
                    size += observed.length - at - span - 2
                    if size > MAX_WORD or size < SHORTEST_RARE - 1 or not rule.meant:
                        continue
                    if not self.vocabulary.lexicon.attestation(word + 1, size, &unused) & ATTESTED:
                        if self.vocabulary.find(word + 1, size) == NULL:
                            continue
                    self.vocabulary.look_up(word + 1, size, &info)
                    if info.entry.flags & SUGGESTED or info.entry.prior <= prior:
                        continue
                    self.offer_spelled_out(
                        to_str(word + 1, size), &info.entry, rule.cost + self.costs.burst, 1, candidates, shortlist
                    )
        return 0

    cdef int offer_forms(self, Written* written, CandidateList candidates, Shortlist* shortlist) except -1:
        """Rare forms and compounds, which no trie has. They are an edit or two away."""
        cdef const Char* folded = written.folded + written.head
        cdef vector[Form] near
        cdef list ranked = []
        cdef Observed observed
        cdef Form* form
        cdef size_t at
        self.vocabulary.search_forms(folded, written.length, near)
        self.search.channel.observe(written.chars + written.head, folded, written.length, &observed)
        for at in range(near.size()):
            form = &near[at]
            if form.entry.flags & SUGGESTED and form.entry.prior - self.costs.burst > shortlist.threshold:
                cost = self.search.channel.cost(&observed, form.chars, form.length, 99) + self.costs.burst
                edits = edit_distance(folded, written.length, form.chars, form.length, 3)
                if edits and self.vocabulary.find(form.chars, form.length) == NULL:
                    ranked.append((cost - form.entry.prior, at, cost, edits))
        for _, at, cost, edits in sorted(ranked)[:3]:
            word = to_str(near[at].chars, near[at].length)
            self.offer_spelled_out(word, &near[at].entry, cost, edits, candidates, shortlist)
        return 0

    cdef int offer_compounds(self, Written* written, CandidateList candidates, Shortlist* shortlist) except -1:
        """A compound whose front is sound, however damaged its last part is. The two longest fronts are tried."""
        cdef const Char* folded = written.folded + written.head
        cdef float fronts[MAX_WORD + 1]
        cdef Char chars[MAX_WORD]
        cdef vector[Candidate] heads
        cdef Shortlist head_list
        cdef Candidate head
        cdef Entry entry
        cdef int cut, tried = 0, length
        if self.vocabulary.compounds is None:
            return 0
        self.vocabulary.compounds.score_modifiers(folded, written.length, fronts)
        for cut in range(written.length - SHORT, SHORT - 1, -1):
            if fronts[cut] == -INFINITY or (tried := tried + 1) > 2:
                continue
            heads.clear()
            head_list = new_shortlist(&heads, shortlist.threshold - fronts[cut], shortlist.width, 2)
            self.offer_lookalikes(
                written.chars + written.head + cut, folded + cut, written.length - cut, one_word(NULL, NON_WORD, 0, 0),
                &head_list,
            )
            for head in heads:
                word = to_str(folded, cut) + self.vocabulary.text(head.words[0], None)
                if (length := to_chars(word, chars)) > 0 and self.vocabulary.find_compound(chars, length, &entry):
                    self.offer_spelled_out(word, &entry, head.cost, head.edits, candidates, shortlist)
        return 0

    cdef int offer_elided(self, str word, Shortlist* shortlist) except -1:
        """An elision that has lost its apostrophe (lhomme), or that is misread (1'homme)."""
        cdef Candidate candidate
        seen, _, rest = word.partition("'")
        self.elisions.offer_joined(word, self.costs.space_lost, shortlist)
        for elided, cost in self.elisions_for(seen) if rest and len(seen) <= 2 else ():
            if self.elisions.read(elided, rest, cost - self.costs.space_lost, &candidate):
                offer(self.vocabulary, shortlist, &candidate)
        return 0

    cdef list elisions_for(self, str seen):
        """Those that may be read as a letter or two, each with the cost of that and of a lost apostrophe."""
        if seen not in self.elided:
            costs = [(word, self.search.channel.distance(word, seen)) for word in sorted(self.elisions.words)]
            self.elided[seen] = [
                (word, self.costs.space_lost + cost + self.costs.burst * (cost > 0))
                for word, cost in costs if cost <= DEAREST_ELISION
            ]
        return self.elided[seen]

    cdef int offer_rare_parts(self, Written* written, CandidateList candidates, Shortlist* shortlist) except -1:
        """A common word run together with a term that has only been met in texts."""
        cdef const Char* folded = written.folded + written.head
        cdef Candidate candidate = one_word(NULL, SPLIT, self.costs.space_lost, self.costs.space_lost)
        cdef const Entry* common
        cdef TokenInfo term
        cdef int size, side, start, length
        candidate.count, candidate.edits, candidate.flags = 2, 1, SAME_LETTERS
        for size in range(2, written.length - SHORTEST_RARE):
            for side in range(2):
                start, length = 0 if side else size, written.length - size
                common = find_part(self.vocabulary, folded + side * length, size)
                if common == NULL or find_part(self.vocabulary, folded + start, length) != NULL:
                    continue
                self.vocabulary.look_up(folded + start, length, &term)
                score = common.prior + term.entry.prior - candidate.cost
                if (term.known or term.attestation & ATTESTED) and score > shortlist.threshold:
                    candidate.words[side] = common
                    candidate.words[1 - side] = spelled_out(to_str(folded + start, length), &term.entry, candidates)
                    if candidate.words[1 - side] != NULL:
                        offer(self.vocabulary, shortlist, &candidate)
        return 0

    cdef int offer_number(self, str text, CandidateList candidates, Shortlist* shortlist) except -1:
        """Or the semicolon that a lone digit may be, as old books set it apart."""
        cdef Entry entry
        if text in ("3", "5"):
            entry = self.vocabulary.placeholders[<int>PAUSE]
            return self.offer_spelled_out(";", &entry, SEMICOLON_COST, 1, candidates, shortlist)
        for digits, twins, seen, ending in self.numbers.twins_of(text):
            cost = self.costs.digit_twin * twins
            if seen != ending:
                cost += self.search.channel.distance(ending, seen, SUFFIX_COST) + self.costs.burst
            entry = self.numbers.entry(digits + ending, self.vocabulary)
            self.offer_spelled_out(digits + ending, &entry, cost, twins + (seen != ending), candidates, shortlist)
        return 0

    cdef int offer_glued(
        self, str number, str word, bint number_first, CandidateList candidates, Shortlist* shortlist
    ) except -1:
        """A number and a common word with no space between them."""
        cdef Char chars[MAX_WORD]
        cdef const Entry* entry = self.vocabulary.find(chars, to_chars(word, chars))
        cdef Entry placeholder = self.numbers.entry(number, self.vocabulary)
        cdef Candidate candidate = one_word(entry, SPLIT, self.costs.space_lost, self.costs.space_lost)
        if entry != NULL and entry.prior > RAREST_GLUED and word not in self.numbers.suffixes:
            candidate.words[number_first] = entry
            candidate.words[not number_first] = spelled_out(number, &placeholder, candidates)
            candidate.count, candidate.edits, candidate.flags = 2, 1, SAME_LETTERS
            if candidate.words[not number_first] != NULL:
                offer(self.vocabulary, shortlist, &candidate)
        return 0

    cdef int offer_unlisted(self, str text, CandidateList candidates, Shortlist* shortlist) except -1:
        """A word that the lexicon lacks, and that only needs its ligatures written out."""
        cdef Entry entry
        if HAS_LIGATURE(text) and not self.vocabulary.knows(word := unicodedata.normalize("NFKC", text).lower()):
            entry = self.vocabulary.entry(word)
            self.offer_spelled_out(word, &entry, LIGATURE_COST, 1, candidates, shortlist)
        return 0

    cdef int offer_spelled_out(
        self, str word, const Entry* entry, float cost, int edits, CandidateList candidates, Shortlist* shortlist
    ) except -1:
        if entry.prior - cost <= shortlist.threshold:
            return 0
        for at in range(candidates.items.size()):
            if self.vocabulary.candidate_text(&candidates.items[at], None) == word:
                return 0
        cdef Candidate candidate = one_word(spelled_out(word, entry, candidates), NON_WORD, cost, cost)
        candidate.edits = edits
        if candidate.words[0] != NULL:
            offer(self.vocabulary, shortlist, &candidate)
        return 0

    def suggest(self, str word, bint capitalised, int most, float floor=-25):
        """Readings of the folded `word` out of context, best first, each as (text, score)."""
        cdef Char chars[MAX_WORD]
        cdef CandidateList candidates = CandidateList.__new__(CandidateList)
        cdef Shortlist shortlist = new_shortlist(&candidates.items, floor, 2 * self.costs.window, most)
        cdef Candidate candidate
        cdef int length = to_chars(word, chars)
        if length > 0:
            offer_splits(self.vocabulary, chars, length, self.costs.space_lost, &shortlist)
            self.offer_lookalikes(chars, chars, length, one_word(NULL, NON_WORD, 0, 0), &shortlist)
        return [(self.vocabulary.candidate_text(&candidate, None), unigram_score(&candidate)) for candidate in candidates.items]


cdef const Entry* spelled_out(str word, const Entry* entry, CandidateList candidates) except? NULL:
    """An entry that carries its spelling, for as long as `readings` last. NULL if there is no room."""
    cdef Form form
    form.entry, form.length = entry[0], to_chars(word, form.chars)
    form.entry.flags = RARE
    if form.length < 0 or candidates.forms.size() == MOST_FORMS:
        return NULL
    candidates.forms.reserve(MOST_FORMS)  # readings point into it
    candidates.forms.push_back(form)
    return &candidates.forms.back().entry


cdef void gather(TokenizedText tokenized, const Token* token, Written* written) noexcept:
    """Soft hyphens are left out: they are no letters, and no errors."""
    cdef int at, size = 0
    for at in range(token.start - written.head, token.end + written.tail):
        written.chars[size], written.folded[size] = tokenized.chars[at], tokenized.folded[at]
        size += tokenized.chars[at] != SOFT_HYPHEN or not token.start <= at < token.end
    written.length = size - written.head - written.tail


cdef int keep_ending(Vocabulary vocabulary, CandidateList candidates, str ending) except -1:
    cdef int at
    for at in range(<int>candidates.items.size() - 1, -1, -1):
        if not vocabulary.candidate_text(&candidates.items[at], None).endswith(ending):
            candidates.items.erase(candidates.items.begin() + at)
    return 0


cdef inline float sign_cost(const Costs* costs, TokenizedText tokenized, int at) noexcept:
    """What a sign would cost as punctuation, and so what a reading gains by explaining it."""
    return costs.rare_sign if tokenized.classes[at] == TECHNICAL else costs.sign


cdef inline int clinging(TokenizedText tokenized, int at, int step, int available, bint is_sound) noexcept:
    """How many of the signs beside a word could be misread letters. Commas and full stops are taken for what they are,
    and so is all ordinary punctuation beside a word that `is_sound` without it.
    """
    cdef int count = 0
    while count < min(available, <int>MOST_CLINGING):
        if tokenized.classes[at] == COMMA_SIGN or tokenized.chars[at] == ord("."):
            break
        if is_sound and (tokenized.classes[at] == STOP or <Py_UCS4>tokenized.chars[at] in ";:\"“”’"):
            break
        at, count = at + step, count + 1
    return count


cdef inline bint differ_in_strokes(const Char* word, const Char* chars, const Char* folded, int length) noexcept:
    """Whether all that changes is one upright stroke for another. Many typefaces draw them the same."""
    cdef int at
    for at in range(length):
        if word[at] != folded[at] and not (<Py_UCS4>word[at] in "il" and <Py_UCS4>chars[at] in "lI1|"):
            return False
    return True
