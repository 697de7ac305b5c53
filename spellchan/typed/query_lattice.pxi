# The lattice of a query. Its first arcs are the words as written, one for each position.

# These are priors, since no log of queries with its catalogue was at hand to fit them on.
cdef double ABOUT_CATALOGUE = 0.7              # P that a query is
cdef double BIGRAMS = 0.5, NEARBY = 0.25       # their shares of the catalogue's part in such a query's mixture
cdef double LEAST_LANGUAGE = 0.05, MOST_LANGUAGE = 0.5  # the language's part, by how often a new word is to be expected
cdef double MIN_ASSOCIATION = 3                # times likelier after the word before it than anywhere
cdef float ACCENTS_COST = 0.3
cdef float ERROR_COST = 1.0, SPACE_COST = 1.5  # -log10 P of a misspelled word, and given that, of a wrong space
cdef float USUAL_EDIT_COST = 2.5               # stands in for the channel, to choose the words that it aligns
cdef float MAX_CHANNEL_COST = 9
cdef int MIN_LENGTH_FOR_TWO_EDITS = 4, MAX_ALIGNED = 12, MAX_NEIGHBOURS = 5

cdef struct Term:
    uint64_t key
    int count  # in the catalogue
    bint is_known, is_fixed
    unsigned int token
    float share

cdef struct QueryArc:
    int start, end
    Term first, last
    bint has_two_words
    bint is_general  # it is written, or the decoder's choice
    float channel
    double weight    # the channel's probability
    double forward, backward, probability

cdef struct NearWord:
    float score, channel
    int word, edits


cdef bint scores_higher(const NearWord& one, const NearWord& other) noexcept nogil:
    return one.score > other.score if one.score != other.score else one.word < other.word


@cython.final
@cython.internal
cdef class QueryLattice:
    cdef Vocabulary vocabulary
    cdef Channel channel
    cdef NgramModel model
    cdef CatalogueIndex index
    cdef Usage pairs
    cdef float real_word_channel
    cdef vector[WordSpan] spans
    cdef vector[QueryArc] arcs
    cdef list texts  # of the arcs
    cdef int size

    cdef tuple fill(self, str text, edits):
        """Returns the decoder's edits of one word, by position, and those of its other edits that stand."""
        cdef int at
        cdef double total
        find_words(text, self.spans)
        self.size, self.texts = self.spans.size(), []
        for at in range(self.size):
            self.add(at, at + 1, folded_word(text, self.spans[at]), -1, True)
        decoded, others = {}, []
        for edit in edits:
            start, end = edit.span
            inside = [at for at in range(self.size) if start < self.spans[at].end and self.spans[at].start < end]
            if len(inside) == 1 and self.span_of(inside[0], inside[0] + 1) == (start, end):
                decoded[inside[0]] = edit
            elif len(inside) != 2 or not self.are_adjacent(inside[0]):
                others.append(edit)
        for at in range(self.size):
            if not self.arcs[at].first.is_fixed and not self.is_confirmed(at):
                self.add_candidates(text, at, decoded.get(at))
        if <int>self.arcs.size() > self.size:
            total = self.weigh(True, ABOUT_CATALOGUE) + self.weigh(False, 1 - ABOUT_CATALOGUE)
            for at in range(<int>self.arcs.size()):
                self.arcs[at].probability = min(self.arcs[at].probability / total, 1) if total else at < self.size
        return decoded, others

    cdef tuple span_of(self, int start, int end):
        return self.spans[start].start, self.spans[end - 1].end

    cdef bint has_written(self, int at) noexcept:
        return self.arcs[at].first.count > 0

    cdef bint is_in_catalogue(self, int arc) noexcept:
        return self.arcs[arc].first.count > 0 and self.arcs[arc].last.count > 0

    cdef bint are_adjacent(self, int at) noexcept:
        """Whether the catalogue has this word and the next in a row."""
        return self.pairs.count(pair_key(self.arcs[at].first.key, self.arcs[at + 1].first.key)) > 0

    cdef bint is_confirmed(self, int at) noexcept:
        """Whether it is a word that belongs with both its neighbours, in the catalogue or in the language."""
        if not (self.has_written(at) or self.arcs[at].first.is_known and self.size > 1):
            return False
        return (at == 0 or self.belong_together(at - 1)) and (at + 1 == self.size or self.belong_together(at))

    cdef bint belong_together(self, int at) noexcept:
        cdef const Term* word = &self.arcs[at + 1].first
        if self.are_adjacent(at):
            return True
        return self.transition(&self.arcs[at].first, word, False) > MIN_ASSOCIATION * self.transition(NULL, word, False)

    cdef int best_at(self, int at) noexcept:
        """The likeliest edit that starts here, or -1 if the word is more likely right than not."""
        cdef int best = -1, arc
        if <int>self.arcs.size() == self.size or self.arcs[at].probability >= 0.5:
            return -1
        for arc in range(self.size, <int>self.arcs.size()):
            if self.arcs[arc].start == at and (best < 0 or self.arcs[arc].probability > self.arcs[best].probability):
                best = arc
        return best

    # Candidates

    cdef Term look_up(self, str text) except *:
        cdef Char chars[MAX_WORD]
        cdef TokenInfo info
        cdef int length = to_chars(text if len(text) <= MAX_WORD else text[:MAX_WORD], chars), meant = -1
        cdef int at = self.index.words.find(chars, length), count = self.index.counts[at] if at >= 0 else 0
        cdef Term word
        self.vocabulary.look_up(chars, length, &info)
        if count and self.vocabulary.lexicon.attestation(chars, length, &meant) == MISSPELLING:
            right = self.vocabulary.lexicon.meant_by(text)  # a catalogue has typos too
            at = self.index.words.index(right) if right else -1
            count *= at < 0 or self.index.counts[at] <= count
        word.key, word.count, word.token, word.share = text_key(text), count, info.entry.token, info.entry.share
        word.is_known = info.known and not info.entry.flags & DOUBTFUL
        word.is_fixed = info.entry.flags & FIXED or len(text) > MAX_WORD or not text.replace("'", "").isalpha()
        return word

    cdef int add(self, int start, int end, str text, float channel, bint is_general=False) except -1:
        """A `channel` cost below zero marks the word as written."""
        cdef QueryArc arc
        cdef int at
        for at in range(self.size, <int>self.arcs.size()):
            if self.arcs[at].start == start and self.arcs[at].end == end and self.texts[at] == text:
                return 0
        first, _, last = text.replace("-", " ").partition(" ")
        arc.start, arc.end, arc.has_two_words, arc.channel = start, end, bool(last), max(channel, 0)
        arc.first = self.look_up(first)
        arc.last = self.look_up(last) if last else arc.first
        arc.is_general = is_general
        if channel >= 0 and end == start + 1 and not last and self.arcs[start].first.is_known:
            channel *= self.real_word_channel  # a word attracts the fingers, so the slip that makes it matters less
        arc.weight = 1 if channel < 0 else 10.0 ** -(ERROR_COST + channel)
        arc.forward = arc.backward = arc.probability = 0
        self.arcs.push_back(arc)
        self.texts.append(text)
        return 0

    cdef int add_candidates(self, str text, int at, decoded) except -1:
        cdef str word = self.texts[at]
        cdef Char chars[MAX_WORD]
        cdef int length = to_chars(word, chars), cut
        cdef Observed observed
        self.channel.observe(chars, chars, length, &observed)
        for other in decoded.replacements if decoded is not None else ():
            self.add(at, at + 1, other.text, max(other.channel_cost, 0) + SPACE_COST * other.text.count(" "), True)
        self.add_neighbours(at, chars, length, &observed)
        for cut in range(1, length - 1 if not (self.has_written(at) or self.arcs[at].first.is_known) else 0):
            if self.index.words.find(chars, cut) >= 0 and self.index.words.find(chars + cut, length - cut) >= 0:
                if self.pairs.count(text_key(hyphenated := f"{word[:cut]}-{word[cut:]}")):
                    self.add(at, at + 1, hyphenated, 0)
                elif cut > 1 and self.pairs.count(pair_key(text_key(word[:cut]), text_key(word[cut:]))):
                    self.add(at, at + 1, f"{word[:cut]} {word[cut:]}", SPACE_COST)
        if at + 1 < self.size and not self.arcs[at + 1].first.is_fixed and not self.are_adjacent(at):
            if self.spans[at].end + 1 == self.spans[at + 1].start and text[self.spans[at].end] == " ":
                length = to_chars(word + self.texts[at + 1], chars)
                if length > 0 and self.index.words.find(chars, length) >= 0:
                    self.add(at, at + 2, word + self.texts[at + 1], SPACE_COST)
        return 0

    cdef int add_neighbours(self, int at, const Char* chars, int length, const Observed* observed) except -1:
        """A real word is replaced only by one that the catalogue has near another word of the query."""
        cdef vector[Match] matches
        cdef vector[NearWord] found
        cdef Match match
        cdef NearWord* one
        cdef bint is_word = self.has_written(at) or self.arcs[at].first.is_known
        cdef int edits = 1 if self.has_written(at) or length < MIN_LENGTH_FOR_TWO_EDITS + 2 * is_word else 2, rank
        cdef double support
        if is_word and self.size == 1:
            return 0
        self.index.deletes.search(chars, length, edits, edits, -99, matches)
        for match in matches:
            support = self.support(at, text_key(self.index.words.text(match.word))) if match.edits else 0
            if match.edits and (support or not is_word):
                support += self.index.counts[match.word] / self.index.total
                found.push_back(NearWord(log10(support) - USUAL_EDIT_COST * match.edits, 0, match.word, match.edits))
        sort(found.begin(), found.end(), &scores_higher)
        found.resize(min(<int>found.size(), MAX_ALIGNED))
        for rank in range(<int>found.size()):
            one = &found[rank]
            one.channel = self.channel.cost(
                observed, self.index.words.spelling(one.word), self.index.words.length(one.word), MAX_CHANNEL_COST
            )
            word = self.index.words.text(one.word)
            if not word.isascii() and lacks_accents(self.texts[at], word):
                one.channel = ACCENTS_COST
            one.score += USUAL_EDIT_COST * one.edits - one.channel
        sort(found.begin(), found.end(), &scores_higher)
        for rank in range(min(<int>found.size(), MAX_NEIGHBOURS)):
            word = self.index.words.text(found[rank].word)
            if not (is_word and is_plural(word, self.texts[at])):
                self.add(at, at + 1, word, found[rank].channel)
        return 0

    cdef double support(self, int at, uint64_t key) noexcept:
        """About the probability of this word beside the query's words on either side."""
        cdef double total = 0
        cdef int other
        for other in range(max(at - 1, 0), min(at + 2, self.size)):
            if other != at and self.has_written(other):
                total += self.pairs.count(near_key(key, self.arcs[other].first.key)) / self.arcs[other].first.count
        return total

    # Probabilities

    cdef double transition(self, const Term* previous, const Term* word, bint is_about) noexcept:
        """P(word | previous), which is NULL at the start, in a query that is about the catalogue or is not."""
        cdef State state = self.model.null_state  # a query seldom starts as a sentence does
        cdef double own = word.count / self.index.total, language, beside, near
        cdef double share = min(max(self.index.unseen_mass, LEAST_LANGUAGE), MOST_LANGUAGE)
        if previous != NULL:
            self.model.score(&state, previous.token, &state, NULL)
        language = 10.0 ** (self.model.score(&state, word.token, &state, NULL) + word.share)
        if not is_about:
            return language
        if previous != NULL and previous.count and word.count:
            near = self.pairs.count(near_key(previous.key, word.key))
            beside = self.pairs.count(pair_key(previous.key, word.key)) if near else 0
            own = (BIGRAMS * beside + NEARBY * near / REACH) / previous.count + (1 - BIGRAMS - NEARBY) * own
        return share * language + (1 - share) * own

    cdef double score_of(self, int arc) noexcept:
        """log10 P of the arc's first word, after the word that is written before it."""
        cdef int start = self.arcs[arc].start
        return log10(self.transition(&self.arcs[start - 1].last if start else NULL, &self.arcs[arc].first, True))

    cdef double step(self, const Term* previous, const QueryArc* arc, bint is_about) noexcept:
        if not (is_about or arc.is_general):
            return 0
        cdef double step = arc.weight * self.transition(previous, &arc.first, is_about)
        return step * self.transition(&arc.first, &arc.last, is_about) if arc.has_two_words else step

    cdef double weigh(self, bint is_about, double prior) except -1:
        """Add to each arc the joint probability of the paths through it, and return that of all paths.

        A dozen words cannot underflow a double.
        """
        cdef int count = self.arcs.size(), position, one, other
        cdef vector[double] steps = vector[double](count * count)
        cdef QueryArc* arcs = self.arcs.data()
        cdef double total = 0
        for position in range(self.size):
            for one in range(count):
                if arcs[one].start != position:
                    continue
                arcs[one].forward = 0 if position else prior * self.step(NULL, &arcs[one], is_about)
                for other in range(count):
                    if arcs[other].end == position and arcs[other].forward:
                        steps[other * count + one] = self.step(&arcs[other].last, &arcs[one], is_about)
                        arcs[one].forward += arcs[other].forward * steps[other * count + one]
                total += arcs[one].forward * (arcs[one].end == self.size)
        for position in range(self.size, 0, -1):
            for one in range(count):
                if arcs[one].end != position:
                    continue
                arcs[one].backward = position == self.size
                for other in range(count):
                    arcs[one].backward += steps[one * count + other] * arcs[other].backward
                arcs[one].probability += arcs[one].forward * arcs[one].backward
        return total


cdef bint is_plural(str one, str other) except -1:
    """One who asks for `lamps` has not misspelled the catalogue's `lamp`."""
    one, other = (one, other) if len(one) < len(other) else (other, one)
    return other in (one + "s", one + "es", one + "'s")
