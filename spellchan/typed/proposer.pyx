"""Lattices for typed text. An unknown word gets the speller's candidates, a known one its stored neighbours, and
two or three tokens in a row may be one word.
"""

cimport cython
from libc.string cimport memcmp, memcpy
from libcpp.vector cimport vector

from spellchan.channel.costs cimport Channel, Observed
from spellchan.decoding.aliens cimport mark_foreign
from spellchan.decoding.casing cimport CASE_SILENT, HAS_CAPITAL, NO_CAPITAL, Casing, casing_of
from spellchan.decoding.lattice cimport (
    FIRST_LETTER, FROM_TEXT, HYPHENATED, LISTED, MERGE, NON_WORD, SAME_LETTERS, SAME_STEM, SPLIT,
    Lattice, Passage, Proposer, Reading, Readings, Status, is_compound_word, one_word,
)
from spellchan.decoding.shortlist cimport Shortlist, new_shortlist, plain_score
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.deletes cimport edit_distance
from spellchan.lexicon.forms cimport Form
from spellchan.lexicon.lexicon cimport ACCENTS, CONFUSED, DOUBTFUL, INFORMAL, MISSPELLING, SUGGESTED, VOUCHED, Entry
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport APOSTROPHE, LOWER, ONE_HYPHEN, ONE_SPACE, TITLE, UPPER, WORD, Document, Token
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

    cdef int prepare(self, Passage passage) except -1:
        cdef Token* token
        cdef Status* status
        cdef int at
        passage.borrowed, passage.suspect_count = [], 0
        passage.haste = haste_of(passage)
        mark_foreign(passage, self.vocabulary)
        for at in range(<int>passage.statuses.size()):
            token, status = &passage.document.tokens[at], &passage.statuses[at]
            if status.alien or status.entry.flags & INFORMAL or status.in_code and self.is_term(passage, at):
                token.locked = True
            elif token.joint == ONE_HYPHEN and not status.known and self.ends_compound(passage.document, token):
                token.locked = True
            elif token.glued:
                token.locked |= status.known or not self.is_prose_word(passage, at + 2 * token.glued)
            if token.quoted and not status.known and passage.usage().shows_dialect():
                # Such speech says nothing of how careful the writer is.
                token.locked, status.suspect = token.locked or touches_apostrophe(passage.document, token), False
            else:
                status.suspect = not status.known and not token.locked and self.looks_misspelled(passage, at)
            passage.suspect_count += status.suspect
            if self.vocabulary.has_accents and token.kind == WORD and not token.locked:
                self.count_accents(passage, at)
        return 0

    cdef int count_accents(self, Passage passage, int at) except -1:
        cdef str word = passage.document.word(&passage.document.tokens[at])
        cdef Readings readings
        if without_accents(word) != word:
            passage.accents_kept += 1
        elif passage.statuses[at].suspect:
            readings = self.candidates(passage, at)
            if readings.items.size() and readings.items[0].notes & ACCENTS:
                # Many who type every accent have no key for œ.
                passage.accents_lost += len(self.vocabulary.reading_text(&readings.items[0], passage)) == len(word)
        return 0

    cdef bint is_term(self, Passage passage, int at) except -1:
        """A word of the writers' code is theirs, unless it is a slip so usual that code would have it too."""
        if passage.statuses[at].sighting == MISSPELLING:
            return False
        cdef Readings readings = self.candidates(passage, at)
        return not readings.items.size() or readings.items[0].channel > USUAL_SLIP

    cdef bint ends_compound(self, Document document, const Token* token) except -1:
        """A usual compound takes an ending as a whole, though its last part would not: add-ons."""
        cdef Char chars[MAX_WORD]
        cdef int length, unused
        for stem, _ in self.vocabulary.affixes.stems(document.word(token)):
            length = to_chars(f"{document.word(token - 1)}-{stem}", chars)
            if length > 0 and self.vocabulary.lexicon.sighting(chars, length, &unused) == VOUCHED:
                return True
        return False

    cdef bint is_prose_word(self, Passage passage, int at) except -1:
        cdef const Status* status = &passage.statuses[at]
        return (
            status.known and status.entry.prior > RAREST_PARTNER and status.entry.flags == SUGGESTED
            and passage.document.word(&passage.document.tokens[at]) not in self.folders
        )

    cdef bint looks_misspelled(self, Passage passage, int at) except -1:
        """A text's terms are unknown too, but they must not make it look careless."""
        cdef const Status* status = &passage.statuses[at]
        if status.stem or status.in_code or is_compound_word(status):
            return False
        if casing_of(&passage.document.tokens[at]) == HAS_CAPITAL:
            return False
        if status.sighting == MISSPELLING:
            return True
        if status.sighting == VOUCHED or status.repeats > 2 or passage.document.tokens[at].shape == UPPER:
            return False
        cdef Readings readings = self.candidates(passage, at)
        return readings.items.size() and plain_score(&readings.items[0]) > status.entry.prior + SUSPECT_LEAD

    cdef int propose(self, Passage passage, Lattice lattice) except -1:
        cdef const Token* token
        cdef const Status* status
        cdef vector[Written] written = vector[Written](lattice.size + 1)
        cdef bint has_context = passage.statuses.size() > 1  # nothing speaks against a real word that stands alone
        cdef int at
        self.real_words.score_written(passage, lattice, written.data())
        for at in range(lattice.size):
            token, status = &passage.document.tokens[lattice.start + at], &passage.statuses[lattice.start + at]
            lattice.keep(at, &status.entry, 0)
            if token.locked or token.shape == UPPER and self.is_right_in_capitals(passage, lattice.start + at):
                continue
            if not status.known:
                self.add_candidates(passage, lattice, at)
                self.add_meant_words(passage, lattice, at)
            elif status.word >= 0 and has_context and (token.shape != TITLE or token.initial):
                self.real_words.add_neighbours(passage, lattice, at, written.data())
            self.slips.add_article(passage, lattice, at)
            self.slips.add_capital(passage, lattice, at)
            if self.vocabulary.has_elisions and passage.haste > HASTY:
                self.speller.elisions.add_parted(passage, lattice, at, passage.document.word(token), self.costs.merge)
            self.add_merges(passage, lattice, at)
            self.slips.add_doubled(passage, lattice, at)
        return 0

    cdef bint is_right_in_capitals(self, Passage passage, int at) except -1:
        """They often go without their accents, and in Greek always."""
        cdef Reading reading
        if not self.vocabulary.has_accents or passage.statuses[at].known:
            return self.vocabulary.has_accents
        cdef Readings readings = self.candidates(passage, at)
        for reading in readings.items:
            if reading.notes & ACCENTS:
                return True
        return False

    cdef Readings candidates(self, Passage passage, int at):
        cdef const Token* token = &passage.document.tokens[at]
        cdef Casing casing = CASE_SILENT if passage.is_bare else casing_of(token)
        cdef Shortlist shortlist
        cdef float floor = passage.statuses[at].entry.prior + self.extra_cost(token) - self.costs.keep_window
        floor -= BARE_WINDOW * passage.is_bare
        key = (passage.document.word(token), <int>casing, floor)
        cdef Readings readings = self.cache.get(key)
        if readings is None:
            readings = Readings.__new__(Readings)
            shortlist = new_shortlist(&readings.items, floor, self.costs.window, self.costs.most)
            self.speller.search(
                &passage.document.folded[token.start], token.end - token.start, casing, &shortlist, readings.forms
            )
            if self.vocabulary.has_accents:
                self.note_accents(key[0], readings)
            drop_further(readings, shortlist.barred_edits)
            if len(self.cache) >= CACHE_SIZE:
                self.cache.clear()
            self.cache[key] = readings
        return readings

    cdef int note_accents(self, str written, Readings readings) except -1:
        """However many accents change, it is one habit that changed them."""
        cdef size_t at
        for at in range(readings.items.size()):
            if lacks_accents(written, self.vocabulary.reading_text(&readings.items[at], None)):
                readings.items[at].notes = readings.items[at].notes & ~FIRST_LETTER | ACCENTS
                readings.items[at].edits = 1
        return 0

    cdef inline float extra_cost(self, const Token* token) noexcept:
        return self.costs.non_word + self.costs.name * (casing_of(token) == HAS_CAPITAL)

    cdef int add_candidates(self, Passage passage, Lattice lattice, int at) except -1:
        cdef const Token* token = &passage.document.tokens[lattice.start + at]
        cdef Readings readings = self.candidates(passage, lattice.start + at)
        cdef int stem = passage.statuses[lattice.start + at].stem
        cdef bint may_be_meant = stem or touches_apostrophe(passage.document, token)
        cdef Reading reading
        if readings.forms.size():
            passage.borrowed.append(readings)
        written = passage.document.word(token) if may_be_meant else None
        for reading in readings.items:
            if may_be_meant:
                if is_clipped(passage.document, token, written, self.vocabulary.reading_text(&reading, passage)):
                    return 0
        for reading in readings.items:
            if self.speller.elisions.forbids(passage, token, &reading) or self.parts_a_compound(&reading):
                continue
            if may_be_meant:
                meant = self.vocabulary.reading_text(&reading, passage)
                if "'" in written and "'" not in meant and not reading.notes & LISTED:
                    continue  # the apostrophe stands for letters that are left out on purpose: p'int
                if self.vocabulary.has_accents and self.changes_clitic(written, meant):
                    continue
                if stem and self.undoes_affix(written, meant):
                    continue
                if stem and reading.sound_edits and meant[:stem] == written[:stem]:
                    reading.notes |= SAME_STEM
            lattice.add(at, at + 1, &reading, self.extra_cost(token))
        return 0

    cdef bint parts_a_compound(self, const Reading* reading) noexcept:
        """Where any words may be written as one, only a function word has lost its space."""
        cdef int part
        for part in range(reading.count):
            if reading.words[part].prior > FUNCTION_PRIOR:
                return False
        return reading.count > 1 and self.vocabulary.compounds is not None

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

    cdef int add_meant_words(self, Passage passage, Lattice lattice, int at) except -1:
        """Offer the text's own unknown words that are one edit away and better vouched for."""
        cdef const Token* token = &passage.document.tokens[lattice.start + at]
        cdef const Token* other
        cdef const Char* folded = passage.document.folded.data()
        cdef int length = token.end - token.start, other_length, lead
        cdef Observed observed
        cdef Reading reading
        cdef float cost
        cdef size_t meant
        for meant in range(passage.meant_tokens.size()):
            other = &passage.document.tokens[passage.meant_tokens[meant]]
            other_length = other.end - other.start
            lead = passage.statuses[passage.meant_tokens[meant]].repeats - passage.statuses[lattice.start + at].repeats
            if lead < (0 if token.shape == LOWER and other.shape == TITLE else 1):
                continue
            # One with a letter more or less at the end is a plural or a kindred name.
            if memcmp(folded + token.start, folded + other.start, 2 * min(length, other_length)) == 0:
                continue
            if edit_distance(folded + token.start, length, folded + other.start, other_length, 1) == 1:
                self.channel.observe(folded + token.start, folded + token.start, length, &observed)
                cost = self.channel.cost(&observed, folded + other.start, other_length, 99)
                reading = one_word(&passage.meant_entries[meant], NON_WORD, cost, self.speller.weights.channel * cost)
                reading.edits, reading.sound_edits, reading.notes = 1, 1, FROM_TEXT
                lattice.add(at, at + 1, &reading, self.costs.non_word + self.speller.weights.edits)
        return 0

    cdef int add_merges(self, Passage passage, Lattice lattice, int at) except -1:
        cdef const Token* tokens = &passage.document.tokens[lattice.start]
        cdef const Status* statuses = &passage.statuses[lattice.start]
        cdef const Char* folded = passage.document.folded.data()
        cdef Char joined[2 * MAX_WORD + 1]
        cdef int length = tokens[at].end - tokens[at].start, first_length = length, last, more
        cdef bint all_known = statuses[at].known
        memcpy(joined, folded + tokens[at].start, 2 * length)
        for last in range(at + 1, min(at + MOST_MERGED, lattice.size)):
            more = tokens[last].end - tokens[last].start
            all_known &= statuses[last].known
            if tokens[last].locked or length + more >= MAX_WORD or tokens[last].shape == TITLE:
                return 0
            if last > at + 1 and all_known:
                return 0
            # A hyphen between two real words is the writer's choice: co-operate, to-day.
            if tokens[last].joint != ONE_SPACE and (tokens[last].joint != ONE_HYPHEN or all_known):
                return 0
            if last == at + 1 and tokens[last].joint == ONE_SPACE and self.vocabulary.hyphenated_words:
                joined[length] = ord("-")
                memcpy(joined + length + 1, folded + tokens[last].start, 2 * more)
                self.add_merge(passage, lattice, at, last + 1, joined, length + 1 + more, HYPHENATED | CONFUSED)
            memcpy(joined + length, folded + tokens[last].start, 2 * more)
            length += more
            self.add_merge(passage, lattice, at, last + 1, joined, length, 0)
            if last == at + 1 and not all_known and tokens[last].joint == ONE_SPACE:
                self.add_moved_space(lattice, at, joined, length, first_length - 1)
                self.add_moved_space(lattice, at, joined, length, first_length + 1)
        return 0

    cdef int add_merge(
        self, Passage passage, Lattice lattice, int first, int last, const Char* word, int length, int notes
    ) except -1:
        cdef const Entry* entry
        cdef float cost = self.hyphen_cost if notes & HYPHENATED else self.costs.merge * (last - first - 1)
        cdef Reading reading
        cdef int start = passage.document.tokens[lattice.start + first].start, at, unused
        cdef int end = passage.document.tokens[lattice.start + last - 1].end
        cdef float apart = 0
        for at in range(first, last):
            apart += passage.statuses[lattice.start + at].entry.prior
        cdef float least_prior = apart + cost - MERGE_HOPE
        if least_prior > COMMONEST_MERGED:
            return 0
        entry = self.vocabulary.find(word, length)
        if entry == NULL or entry.flags & (SUGGESTED | DOUBTFUL) != SUGGESTED or entry.prior < least_prior:
            return 0
        if self.vocabulary.lexicon.sighting(&passage.document.folded[start], end - start, &unused) != VOUCHED:
            reading = one_word(entry, MERGE, cost, cost)
            reading.edits, reading.notes = last - first - 1, SAME_LETTERS | notes
            lattice.add(first, last, &reading, 0)
        return 0

    cdef int add_moved_space(self, Lattice lattice, int at, const Char* joined, int length, int cut) except -1:
        cdef const Entry* first = self.vocabulary.find(joined, cut)
        cdef const Entry* second = self.vocabulary.find(joined + cut, length - cut)
        cdef Reading reading
        if (
            first != NULL
            and second != NULL
            and first.flags & second.flags & SUGGESTED
            and min(first.prior, second.prior) > -6
        ):
            reading = one_word(first, SPLIT, self.speller.weights.split, self.speller.weights.split)
            reading.words[1], reading.count, reading.edits, reading.notes = second, 2, 1, SAME_LETTERS
            lattice.add(at, at + 2, &reading, self.costs.non_word)
        return 0

    def suggest(self, str word, bint capitalised, int most):
        """Readings of the folded `word` out of context, best first, each as (text, score)."""
        cdef Char chars[MAX_WORD]
        cdef vector[Reading] readings
        cdef vector[Form] forms
        # The fewer are asked for, the less far behind the best the search has to look.
        cdef Shortlist shortlist = new_shortlist(
            &readings, -40, self.costs.suggest_window * min(most, 5), most + 3
        )
        cdef Reading reading
        cdef int length = to_chars(word, chars)
        if length > 0:
            self.speller.search(chars, length, CASE_SILENT if capitalised else NO_CAPITAL, &shortlist, forms)
        return [(self.vocabulary.reading_text(&reading, None), plain_score(&reading)) for reading in readings]


cdef int drop_further(Readings readings, int edits) except -1:
    """What is nearer to a barred word than to any other is likely that word, and is left alone."""
    cdef int at
    for at in range(<int>readings.items.size() - 1, -1, -1):
        if readings.items[at].edits > edits and readings.items[at].sound_edits:
            readings.items.erase(readings.items.begin() + at)
    return 0


cdef float haste_of(Passage passage) noexcept:
    """Headings and list items may start small, so only what follows a full stop counts, and the very first word."""
    cdef const Token* tokens = passage.document.tokens.data()
    cdef const Entry* entry
    cdef int at, sentences = 0, hasty = 0
    cdef bint is_counted = False, is_first
    for at in range(<int>passage.statuses.size()):
        is_first = at == 0 or tokens[at].opens and tokens[at - 1].closes
        if is_first:
            sentences, is_counted = sentences + 1, False
        if tokens[at].kind == WORD and tokens[at].shape == LOWER and not is_counted:
            # Few common words are always capitalised, as "I" is.
            entry = &passage.statuses[at].entry
            if entry.prior > COMMON_PRIOR and (is_first or entry.capital > 230 and not passage.has_capital_nouns):
                hasty, is_counted = hasty + 1, True
    return hasty / <float>max(sentences, 1)


cdef bint touches_apostrophe(Document document, const Token* token) noexcept:
    cdef int at
    for at in range(max(token.start - (not token.elided), 0), token.end + 1):
        if document.classes[at] == APOSTROPHE:
            return True
    return False


cdef bint is_clipped(Document document, const Token* token, str written, str meant) except -1:
    """Whether an apostrophe beside the word stands for what `meant` has more: goin', 'bout."""
    if document.classes[token.end] == APOSTROPHE and meant.startswith(written):
        return True
    cdef bint follows_one = token.start and not token.elided and document.classes[token.start - 1] == APOSTROPHE
    return follows_one and meant.endswith(written)
