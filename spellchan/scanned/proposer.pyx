"""Lattices for OCR text. Any token may be a look-alike of a word, several words run together, one piece of a
broken word, or a speck read as a letter.
"""

cimport cython
from libc.string cimport memcpy
from libcpp.vector cimport vector

from spellchan.channel.costs cimport Channel
from spellchan.decoding.aliens cimport mark_foreign, mark_garbage
from spellchan.decoding.lattice cimport (
    FIRST_LETTER, FROM_TEXT, MERGE, NON_WORD, SAME_LETTERS, SPLIT, STRAY,
    Lattice, Passage, Proposer, Reading, Readings, Status, one_word,
)
from spellchan.decoding.shortlist cimport Shortlist, offer, plain_score
from spellchan.decoding.splitting cimport find_part, offer_splits
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport DOUBTFUL, SUGGESTED, VOUCHED, Entry
from spellchan.lexicon.trie cimport Trie
from spellchan.scanned.lookalikes cimport Bounds, Lookalike, LookalikeSearch
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport (
    APART, COMMA_SIGN, HYPHEN_LINE_END, HYPHEN_SPACE, LINE_END, LOWER, NUMBER, ONE_HYPHEN, ONE_SPACE, STOP,
    TECHNICAL, TITLE, WORD, Document, Token,
)

cdef enum:
    CACHE_SIZE = 100_000
    MOST_PIECES = 20
    MOST_DAMAGED_PIECES = 3     # or twice that, if the pieces are tiny
    MOST_CLINGING = 2
    SPARE_MERGES = 12
    SHORTEST_PART = 4           # of a compound

# Unless hyphens at line ends are often lost, only exact words are sought across a line end that has none.
cdef float COMMON_LINE_BREAK = 1.5

cdef struct Costs:
    float space_added, space_lost, hyphen_added, line_break, stray, further_space
    float sign, rare_sign, name, window, keep_window, merge_window, most_cost, most_cost_per_letter
    int most, breadth, side_breadth

cdef struct Pieces:             # some tokens put together, without the spaces between them
    Char chars[MAX_WORD]
    Char folded[MAX_WORD]
    int length


@cython.final
cdef class ScanProposer(Proposer):
    cdef Vocabulary vocabulary
    cdef Trie trie
    cdef list tries
    cdef LookalikeSearch search
    cdef Costs costs
    cdef frozenset labels
    cdef dict cache
    cdef int merges_left    # searches in this sentence, so that no text can ask for many for each token
    cdef vector[Lookalike] found

    def __init__(self, Vocabulary vocabulary, Channel channel, Trie trie, costs, labels=()):
        """`labels` are the nouns that a letter often follows, as in box B."""
        self.labels = frozenset(labels)
        self.vocabulary, self.trie, self.search = vocabulary, trie, LookalikeSearch(channel)
        self.tries = [*[extra.built(Trie) for extra in vocabulary.extras], trie]
        self.costs, self.cache = costs, {}

    cdef int prepare(self, Passage passage) except -1:
        cdef Token* token
        cdef Status* status
        cdef int at
        mark_foreign(passage, self.vocabulary)
        mark_garbage(passage)
        for at in range(<int>passage.statuses.size()):
            token, status = &passage.document.tokens[at], &passage.statuses[at]
            if token.kind != WORD:
                continue
            if not status.known:
                token.locked |= self.is_word_pair(passage.document.word(token))
            elif token.end - token.start == 1:
                token.locked |= self.is_label(passage, at)
            elif status.word < 0 and passage.document.word(token).startswith(("l'", "lt'")):
                token.locked = status.known = False  # a clitic vouches for its stem, but not for these
        return 0

    cdef bint is_word_pair(self, str word) except -1:
        """Such as and/or, on/off and c/o. A slash that is read for an l leaves one letter on one side only."""
        first, slash, second = word.partition("/")
        if not slash or (len(first) == 1) != (len(second) == 1):
            return False
        return self.vocabulary.knows(first) and self.vocabulary.knows(second)

    cdef bint is_label(self, Passage passage, int at) except -1:
        """A capital that stands alone after a noun such as Exhibit."""
        cdef const Token* token = &passage.document.tokens[at]
        if token.shape != TITLE or token.opens or token.joint != ONE_SPACE:
            return False
        noun = passage.document.word(token - 1)
        return noun in self.labels or noun.removesuffix("s") in self.labels

    cdef int propose(self, Passage passage, Lattice lattice) except -1:
        cdef const Token* tokens = &passage.document.tokens[lattice.start]
        cdef const Status* statuses = &passage.statuses[lattice.start]
        cdef vector[float] alone = vector[float](lattice.size)  # each token's best score by itself
        cdef list candidates = [None] * lattice.size
        cdef Readings readings
        cdef Reading reading
        cdef int at
        for at in range(lattice.size):
            alone[at] = statuses[at].entry.prior
            if not tokens[at].locked and not statuses[at].alien and not is_half(passage, lattice.start + at):
                readings = candidates[at] = self.readings_of(passage.document, &tokens[at], &statuses[at])
                if readings.items.size():
                    alone[at] = max(alone[at], plain_score(&readings.items[0]))
        self.merges_left = SPARE_MERGES + lattice.size
        for at in range(lattice.size):
            lattice.keep(at, &statuses[at].entry, 0)
            if candidates[at] is not None:
                for reading in (<Readings>candidates[at]).items:
                    lattice.add(
                        at, at + 1, &reading, self.costs.name * (tokens[at].shape == TITLE and not tokens[at].initial)
                    )
                self.add_stray(passage, lattice, at)
            if not tokens[at].locked or tokens[at].kind == NUMBER and tokens[at].end - tokens[at].start == 1:
                self.add_merges(passage, lattice, at, alone.data())
        return 0

    cdef Readings remember(self, key, Readings readings):
        if len(self.cache) >= CACHE_SIZE:
            self.cache.clear()
        self.cache[key] = readings
        return readings

    cdef Readings readings_of(self, Document document, const Token* token, const Status* status):
        cdef int length = token.end - token.start, size
        cdef bint is_sound = status.known and length > 3
        cdef int head = clinging(document, token.start - 1, -1, token.head, is_sound)
        cdef int tail = clinging(document, token.end, 1, token.tail, is_sound)
        key = document.text[token.start - head : token.end + tail]
        cdef Readings readings = self.cache.get(key)
        if readings is not None:
            return readings
        readings = Readings.__new__(Readings)
        cdef Shortlist shortlist = Shortlist(
            &readings.items, status.entry.prior - self.costs.keep_window, self.costs.window, self.costs.most
        )
        cdef const Char* chars = &document.chars[token.start]
        cdef const Char* folded = &document.folded[token.start]
        cdef Reading base = one_word(NULL, NON_WORD, 0, 0)
        base.count = 0
        offer_splits(self.vocabulary, folded, length, self.costs.space_lost, &shortlist)
        self.offer_lookalikes(chars, folded, length, base, NULL, &shortlist)
        for size in range(1, min(tail, MAX_WORD - length) + 1):
            base.tail, base.cost = size, base.cost - self.sign_cost(document, token.end + size - 1)
            self.offer_lookalikes(chars, folded, length + size, base, NULL, &shortlist)
        base.tail, base.cost = 0, 0
        for size in range(1, min(head, MAX_WORD - length) + 1):
            base.head, base.cost = size, base.cost - self.sign_cost(document, token.start - size)
            self.offer_lookalikes(chars - size, folded - size, length + size, base, NULL, &shortlist)
        if not status.known:
            self.offer_damaged_splits(chars, folded, length, &shortlist)
        return self.remember(key, readings)

    cdef inline float sign_cost(self, Document document, int at) noexcept:
        """What a sign would cost as punctuation, and so what a reading gains by explaining it."""
        return self.costs.rare_sign if document.classes[at] == TECHNICAL else self.costs.sign

    cdef void offer_lookalikes(
        self, const Char* chars, const Char* folded, int length, Reading base, const Entry* after, Shortlist* shortlist
    ) noexcept:
        """Offer `base`, continued by each look-alike of the string and then by `after`."""
        cdef float known = plain_score(&base) + (after.prior if after != NULL else 0)
        cdef float most_cost = self.costs.most_cost + self.costs.most_cost_per_letter * length
        cdef bint is_main = base.kind == NON_WORD and not base.cost
        cdef int breadth = self.costs.breadth if is_main else self.costs.side_breadth
        cdef int near_edits = 0 if length < 5 else 2 if is_main and length > 5 else 1
        cdef Lookalike lookalike
        cdef Reading reading
        cdef const Char* spelling
        cdef const Entry* entry
        cdef Trie trie
        self.search.observe(chars, folded, length)
        for trie in self.tries:
            self.search.run(
                trie, Bounds(shortlist.floor - known, shortlist.window, most_cost, near_edits, breadth), self.found
            )
            for lookalike in self.found:
                spelling, entry = trie.lexicon.words.spelling(lookalike.word), &trie.lexicon.entries[lookalike.word]
                if (
                    not lookalike.edits
                    or entry != self.vocabulary.find(spelling, trie.lexicon.words.length(lookalike.word))
                ):
                    continue
                # Dropping punctuation is no correction.
                if (
                    (base.head or base.tail)
                    and entry == self.vocabulary.find(folded + base.head, length - base.head - base.tail)
                ):
                    continue
                reading = base
                reading.words[reading.count], reading.words[reading.count + 1] = entry, after
                reading.count += 1 + (after != NULL)
                reading.cost += lookalike.cost
                reading.channel, reading.edits = reading.cost, base.edits + lookalike.edits
                reading.notes = FROM_TEXT * (trie is not self.trie) | FIRST_LETTER * (spelling[0] != folded[0])
                offer(shortlist, &reading)

    cdef void offer_damaged_splits(
        self, const Char* chars, const Char* folded, int length, Shortlist* shortlist
    ) noexcept:
        """Two words run together, of which one is misread, or with a mark read for the space between them."""
        cdef Reading base = one_word(NULL, SPLIT, self.costs.space_lost, self.costs.space_lost)
        cdef const Entry* first
        cdef const Entry* second
        cdef int cut
        base.edits = 1
        for cut in range(2, length - 1):
            first = find_part(self.vocabulary, folded, cut)
            second = find_part(self.vocabulary, folded + cut, length - cut)
            if second != NULL:
                base.count = 0
                self.offer_lookalikes(chars, folded, cut, base, second, shortlist)
            if first != NULL:
                base.words[0], base.count = first, 1
                self.offer_lookalikes(chars + cut, folded + cut, length - cut, base, NULL, shortlist)

    cdef void add_stray(self, Passage passage, Lattice lattice, int at) noexcept:
        cdef const Token* token = &passage.document.tokens[lattice.start + at]
        cdef int length = token.end - token.start
        cdef Reading reading
        if passage.document.classes[token.start] == TECHNICAL or at and (token - 1).kind == NUMBER and length == 2:
            return  # punctuation stays, and so does a unit
        if length <= 2 and at + 1 < lattice.size and (token + 1).joint == ONE_SPACE and not token.head:
            # A capital before a name is an initial.
            if token.joint != ONE_HYPHEN and token.joint != HYPHEN_LINE_END and (
                token.shape == LOWER or length == 1 and (token + 1).shape == LOWER
            ):
                reading = one_word(NULL, STRAY, self.costs.stray + 1.3 * length, self.costs.stray + 1.3 * length)
                reading.count, reading.edits = 0, length
                lattice.add(at, at + 1, &reading, 0)

    cdef int add_merges(self, Passage passage, Lattice lattice, int at, const float* alone) except -1:
        cdef Document document = passage.document
        cdef const Token* tokens = &document.tokens[lattice.start]
        cdef const Status* statuses = &passage.statuses[lattice.start]
        cdef Pieces letters, written
        cdef const Entry* entry
        cdef Reading reading
        cdef int last, node = 1, spaces = 0, place, suspects = is_suspect(&tokens[at], &statuses[at])
        cdef float cost = 0, hyphens = 0, apart = alone[at]
        cdef bint alien = statuses[at].alien
        letters.length = written.length = 0
        append(&letters, document, tokens[at].start, tokens[at].end)
        append(&written, document, tokens[at].start, tokens[at].end)
        for last in range(at + 1, min(at + MOST_PIECES, lattice.size)):
            if tokens[last].locked or tokens[last].joint == APART or tokens[last].end - tokens[at].start >= MAX_WORD:
                return 0
            if tokens[last].joint == ONE_SPACE:
                cost += self.costs.further_space if spaces else self.costs.space_added
                spaces += 1
            elif tokens[last].joint == ONE_HYPHEN:
                hyphens += self.costs.hyphen_added
            elif tokens[last].joint == HYPHEN_SPACE:
                cost += self.costs.further_space
            elif tokens[last].joint == LINE_END:
                cost += self.costs.line_break
                alien |= self.costs.line_break > COMMON_LINE_BREAK
            if tokens[last].joint >= LINE_END and min(letters.length, tokens[last].end - tokens[last].start) < 2:
                return 0
            if last == at + 1:
                node = self.walk(1, letters.folded, letters.length)
            place = letters.length
            append(&letters, document, tokens[last].start, tokens[last].end)
            append(&written, document, tokens[last].start - (tokens[last].joint == ONE_HYPHEN), tokens[last].end)
            node = self.walk(node, letters.folded + place, letters.length - place)
            suspects += is_suspect(&tokens[last], &statuses[last])
            alien |= statuses[last].alien
            apart += alone[last]
            entry = self.vocabulary.find(letters.folded, letters.length)
            if entry != NULL and self.is_rightly_apart(document, &tokens[at], &tokens[last]):
                continue
            if (
                entry != NULL
                and (entry.flags & SUGGESTED or not cost + hyphens)
                and not (alien and entry.flags & DOUBTFUL)
            ):
                reading = one_word(entry, MERGE, cost + hyphens, cost + hyphens)
                reading.edits, reading.notes = 1, SAME_LETTERS
                lattice.add(at, last + 1, &reading, 0)
            elif not alien and may_be_one_word(last + 1 - at, letters.length, suspects, tokens[last].joint):
                self.merges_left -= 1
                if self.merges_left < 0:
                    continue
                key = (document.text[tokens[at].start : tokens[last].end], apart)
                for reading in self.damaged_merges(key, &written, cost, apart).items:
                    lattice.add(at, last + 1, &reading, 0)
            if node < 0 and not is_short_run(last + 2 - at, letters.length + 1):
                return 0
        return 0

    cdef inline bint is_rightly_apart(self, Document document, const Token* first, const Token* last) noexcept:
        cdef int unused, length = last.end - first.start
        return self.vocabulary.lexicon.sighting(&document.folded[first.start], length, &unused) == VOUCHED

    cdef int walk(self, int node, const Char* letters, int length) noexcept:
        cdef int at
        for at in range(length):
            node = self.trie.child(node, letters[at]) if node >= 0 else node
        return node

    cdef Readings damaged_merges(self, key, Pieces* written, float cost, float apart):
        """Look-alikes of the pieces taken together that come near the score of the pieces `apart`."""
        cdef Readings readings = self.cache.get(key)
        if readings is not None:
            return readings
        readings = Readings.__new__(Readings)
        cdef Shortlist shortlist = Shortlist(&readings.items, apart - self.costs.merge_window, self.costs.window, 3)
        cdef Reading base = one_word(NULL, MERGE, cost, cost)
        base.count, base.edits = 0, 1
        self.offer_lookalikes(written.chars, written.folded, written.length, base, NULL, &shortlist)
        return self.remember(key, readings)

    def suggest(self, str word, bint capitalised, int most, float floor=-25):
        """Readings of the folded `word` out of context, best first, each as (text, score)."""
        cdef Char chars[MAX_WORD]
        cdef Readings readings = Readings.__new__(Readings)
        cdef Shortlist shortlist = Shortlist(&readings.items, floor, 2 * self.costs.window, most)
        cdef Reading reading = one_word(NULL, NON_WORD, 0, 0)
        cdef int length = to_chars(word, chars)
        reading.count = 0
        if length > 0:
            offer_splits(self.vocabulary, chars, length, self.costs.space_lost, &shortlist)
            self.offer_lookalikes(chars, chars, length, reading, NULL, &shortlist)
        return [(self.vocabulary.reading_text(&reading, None), plain_score(&reading)) for reading in readings.items]


cdef inline int clinging(Document document, int at, int step, int available, bint is_sound) noexcept:
    """How many of the signs beside a word could be misread letters. Commas and full stops are taken for what they are,
    and so is all ordinary punctuation beside a word that `is_sound` without it.
    """
    cdef int count = 0
    while count < min(available, <int>MOST_CLINGING):
        if document.classes[at] == COMMA_SIGN or document.chars[at] == ord("."):
            break
        if is_sound and document.classes[at] == STOP or is_sound and chr(document.chars[at]) in ";:\"“”’":
            break
        at, count = at + step, count + 1
    return count


cdef bint is_half(Passage passage, int at) noexcept:
    """Whether a token is corrected only with the one across a line's end. A compound's parts stand alone."""
    cdef const Token* tokens = passage.document.tokens.data()
    cdef int other = at - 1
    if at + 1 < <int>passage.statuses.size() and tokens[at + 1].joint == HYPHEN_LINE_END:
        other = at + 1
    elif tokens[at].joint != HYPHEN_LINE_END:
        return False
    return (
        passage.statuses[at].known or not passage.statuses[other].known
        or min(tokens[other].end - tokens[other].start, tokens[at].end - tokens[at].start) < SHORTEST_PART
    )


cdef inline bint is_suspect(const Token* token, const Status* status) noexcept:
    return not status.known or token.end - token.start <= 2 and status.entry.prior < -3.2 or token.kind == NUMBER


cdef inline bint may_be_one_word(int pieces, int length, int suspects, int last_joint) noexcept:
    if pieces == 2:
        return suspects or last_joint == HYPHEN_LINE_END or last_joint == HYPHEN_SPACE
    return 2 * suspects >= pieces and is_short_run(pieces, length)


cdef inline bint is_short_run(int pieces, int length) noexcept:
    return pieces <= MOST_DAMAGED_PIECES or pieces <= 2 * MOST_DAMAGED_PIECES and length <= 3 * pieces


cdef inline void append(Pieces* pieces, Document document, int start, int end) noexcept:
    memcpy(pieces.chars + pieces.length, &document.chars[start], 2 * (end - start))
    memcpy(pieces.folded + pieces.length, &document.folded[start], 2 * (end - start))
    pieces.length += end - start
