"""The probability that each change of a character is right.

The lattice's arcs are words, and several of them may make the same change. Each change is scored by its best arc,
against the best arc that keeps the character; the difference of their margins is the language model's preference.
The change is then added to the lattice as a short arc of its own, so that an edit covers only what changes.
Where doubt remains, the sentence model scores the characters, and the change gets new odds from other weights.
"""

cimport cython
from libc.math cimport log2
from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from spellchan.chinese.confusions cimport (
    FIRST_HAN, HAN_COUNT, LOOKS_ALIKE, MINED, NOTORIOUS, SAME_PHONETIC, Confusions,
)
from spellchan.decoding.judge cimport NON_WORD_GROUP, REAL_WORD_GROUP, EntryPointer, Judge, ScoredArc, Weights
from spellchan.decoding.lattice cimport (
    KEEP, MAX_WORDS, NON_WORD, AnnotatedText, Arc, Candidate, Lattice, ends_sentence, one_word,
)
from spellchan.decoding.usage cimport pair_key
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport ATTESTED, Entry, Lexicon
from spellchan.lm.sentence cimport SentenceStates
from spellchan.lm.symbols cimport BEGIN_ROW, RowIndex, Symbol, end_symbol, token_symbol, word_row
from spellchan.text.chars cimport Char, address, to_str
from spellchan.text.tokens cimport APART, NUMBER, OPAQUE, WORD, Token

from spellchan.chinese.pinyin import syllable_distance

# They replace the common features. As there, a field's name is the key of its weight, and every field is a float.
cdef struct HanFeatures:
    float bias              # always 1
    float gain              # the best path's language-model score with the change, minus that without
    float great_gain        # the part of that above 4
    float margin            # how far the best path with the change trails the best of all
    float channel           # the channel's cost
    float distance          # between the syllables, as pronounced in their words, up to 2
    float typed_alike       # the syllables differ in tone at most
    float looks_alike       # the characters have nearly the same shape
    float same_phonetic     # they share their phonetic component
    float notorious         # they are among the most often confused
    float mined             # log2 of the number of misspelled words known to have this substitution
    float two_changes       # two characters of one word change
    float single_new        # the new character is a word by itself
    float long_new          # the new word has three characters or more
    float idiom_new         # four or more, as a set phrase has, in which the other characters leave no choice
    float same_span         # the new word covers the same characters as the old
    float prior_new         # log10 frequency of the new word
    float prior_old         # the same for the word as written
    float rarity_new        # negative log10 frequency of the new character, in any word
    float rarity_old        # the same for the character as written
    float attested_new      # how frequent a word outside the lexicon is that the change would make
    float attested_old      # the same for one that it would break
    float in_name           # follows a surname that stands alone, or is one
    float in_foreign_name   # how many of it and its two neighbours are used to transcribe foreign names, beyond one
    float beside_latin      # touches Latin letters or digits
    float repeats           # the character recurs nearby with the same neighbour
    float echoes            # the new character occurs nearby with that neighbour
    float unpunctuated      # the text is a phrase without punctuation, which nobody proofreads
    float engine_doubt      # the OCR engine's usual confidence, minus its confidence in this character
    float drift_new         # how much more frequent the new word is today than in the language model's corpus
    float drift_old         # the same for the word as written
    float pairs_old         # log2 of the counts of its two bigrams in the rest of the text, or of its project
    float jargon            # from 0 to 1, how much of the text nearby is code or Latin words, as in a manual
    float notorious_mined   # notorious * mined: both tell of the same errors
    float rare_lookalike    # looks_alike * rarity_old: a rare character is more often picked for its shape
    float phrase_name       # unpunctuated * in_foreign_name
    float typed_lookalike   # typed_alike * looks_alike
    float noise             # log10 of a collection's rate of errors, over the usual one
    # From here on, they are computed only where the sentence model is asked.
    float earlier           # the log odds that the change had before
    float sentence_new      # log10 P(new character | the rest of the sentence)
    float sentence_old      # the same for the character as written
    float sentence_likely   # how far sentence_new is above -2
    float sentence_usual    # the same for sentence_old
    float sentence_lead     # sentence_new - sentence_old, clipped
    float phrase_lead       # unpunctuated * sentence_lead: a query gives the model less to go by
    float both_agree        # the lesser of the gains under the n-gram model and under the sentence model

cdef HanFeatures NO_FEATURES
FEATURES = tuple(NO_FEATURES)

cdef enum:
    NEARBY = 300            # characters each way
    MAX_ATTESTED_LENGTH = 4
    MAX_REPEATS = 8
    MAX_PHRASE_LENGTH = 40     # tokens

# Frequencies are centred on a usual value, so that their weights are independent of the bias.
cdef float USUAL_PRIOR = -4.5, USUAL_RARITY = 3.3, ATTESTED_FLOOR = 8.5, USUAL_ENGINE_CONFIDENCE = 0.7
cdef float MAX_LEAD = 7  # of a change over the text as written; beyond it, the beam has pruned the latter

cdef float MANUAL_JARGON = 0.06  # the share of tokens that are not Chinese
cdef float LIKELY_SCORE = -2, MIN_SCORE = -8, MAX_SENTENCE_LEAD = 1.5

cdef struct Change:
    int first, last         # tokens
    Char intended[<int>MAX_WORDS]
    int arc
    float margin


cdef bint comes_before(const Change& a, const Change& b) noexcept nogil:
    if a.first != b.first or a.last != b.last:
        return a.first < b.first or a.first == b.first and a.last < b.last
    return a.margin > b.margin or a.margin == b.margin and a.arc < b.arc


@cython.final
cdef class HanWeights(Weights):
    """The weights, and the tables from which the judge computes the features."""

    cdef Vocabulary vocabulary
    cdef Confusions confusions
    cdef object pronunciations, rarity_table
    cdef const uint8_t* rarities
    cdef frozenset surnames, name_syllables, standard_forms
    cdef float noise

    def __init__(
        self, Vocabulary vocabulary, Confusions confusions, pronunciations, rarities, language, float noise=0, **weights
    ):
        """`rarities` has a byte for each Han code point: -10 log10 of its frequency."""
        super().__init__(names=FEATURES, **weights)
        if len(rarities) != HAN_COUNT:
            raise ValueError("the table of rarities has the wrong size")
        self.vocabulary, self.confusions, self.pronunciations = vocabulary, confusions, pronunciations
        self.rarity_table, self.rarities = rarities, <const uint8_t*>address(rarities)
        self.noise = noise
        self.surnames = frozenset(map(ord, language["surnames"]))
        self.name_syllables = frozenset(map(ord, language["name_syllables"]))
        self.standard_forms = frozenset(language.get("standard_forms", ()))

    cdef Judge new_judge(self):
        cdef HanJudge judge = HanJudge()
        judge.tables = self
        return judge


@cython.final
@cython.internal
cdef class HanJudge(Judge):
    cdef HanWeights tables
    cdef vector[Change] changes
    cdef vector[int] as_written  # for each token, the best arc that covers it and changes nothing
    cdef vector[Char] seen
    cdef SentenceStates states
    cdef float jargon

    cdef int score_arcs(self, AnnotatedText annotated, Lattice lattice) except -1:
        cdef int at
        self.scored.clear()
        self.collect_changes(annotated, lattice)
        self.expand_best_path(lattice)
        self.jargon = jargon_share(annotated, lattice)
        sort(self.changes.begin(), self.changes.end(), &comes_before)
        for at in range(<int>self.changes.size()):
            if self.is_best_of_its_kind(at):
                self.score_change(annotated, lattice, &self.changes[at])
        if self.weights.sentence_reach and self.sentence_model is not None and self.sentence_model.index is not None:
            self.ask_about_characters(annotated, lattice)
        if self.scored.size():
            self.penalise_runners_up(lattice)
            self.compute_posteriors(lattice)
        return 0

    cdef int ask_about_characters(self, AnnotatedText annotated, Lattice lattice) except -1:
        """Score the changes that are not hopeless again, with the weights of the last stage."""
        cdef ScoredArc* edit
        cdef HanFeatures* features
        cdef const Arc* arc
        cdef const Arc* previous = NULL
        cdef const Entry* written[<int>MAX_WORDS]
        cdef float old = 0, new
        cdef size_t index
        cdef int at
        for index in range(self.scored.size()):
            edit = &self.scored[index]
            if not self.is_in_doubt(edit):
                continue
            arc, features = &lattice.arcs[edit.arc], <HanFeatures*>&edit.features
            if previous == NULL:
                self.read_sentence(annotated, lattice)
            if previous == NULL or previous.first != arc.first or previous.last != arc.last:
                for at in range(arc.first, arc.last):
                    written[at - arc.first] = lattice.arcs[lattice.keeps[at]].candidate.words[0]
                old = self.sentence_score(lattice, arc, &self.seen[arc.first], written)
            new, previous = self.sentence_score(lattice, arc, NULL, arc.candidate.words), arc
            features.earlier, features.sentence_new, features.sentence_old = edit.log_odds, new, old
            features.sentence_likely = max(new - LIKELY_SCORE, 0)
            features.sentence_usual = max(old - LIKELY_SCORE, 0)
            features.sentence_lead = min(max(new - old, -MAX_SENTENCE_LEAD), MAX_SENTENCE_LEAD)
            features.phrase_lead = features.unpunctuated * features.sentence_lead
            features.both_agree = min(new - old, features.gain)
            edit.weights = &self.weights.sentence_groups[<int>edit.group]
            edit.log_odds = self.weights.log_odds(edit)
        return 0

    cdef inline bint is_in_doubt(self, const ScoredArc* edit) noexcept:
        return edit.log_odds >= self.weights.sentence_min_odds[<int>edit.group]

    cdef int read_sentence(self, AnnotatedText annotated, Lattice lattice) except -1:
        """The sentence as written, but with the changes that are already likelier than not."""
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
        cdef RowIndex rows = self.sentence_model.index
        cdef const Arc* arc
        cdef vector[float] best
        cdef size_t index
        cdef int at
        if self.states is None:
            self.states = SentenceStates(self.sentence_model)
        cdef vector[Symbol]* symbols = &self.states.symbols
        best.resize(lattice.size)
        symbols.clear()
        if lattice.opens:
            symbols.push_back(Symbol(BEGIN_ROW, 0))
        for at in range(lattice.size):
            symbols.push_back(
                token_symbol(annotated.tokenized, &tokens[at], rows.of_token(annotated.tokenized, &tokens[at]))
            )
        if ends_sentence(annotated, lattice):
            symbols.push_back(end_symbol(annotated.tokenized, &tokens[lattice.size - 1]))
        self.states.is_asked.clear()
        self.states.is_asked.resize(symbols.size())
        for index in range(self.scored.size()):
            arc = &lattice.arcs[self.scored[index].arc]
            for at in range(arc.first, arc.last):
                self.states.is_asked[lattice.opens + at] |= self.is_in_doubt(&self.scored[index])
                if self.scored[index].log_odds > best[at]:
                    best[at] = self.scored[index].log_odds
                    symbols[0][lattice.opens + at].row = self.row(self.spelling(arc.candidate.words[at - arc.first]))
        return self.states.read(self.weights.sentence_reach)

    cdef float sentence_score(
        self, Lattice lattice, const Arc* arc, const Char* letters, const EntryPointer* entries
    ) except? -99:
        """The mean for characters in the arc's place: `letters`, or if that is NULL, those of their `entries`."""
        cdef Symbol filling[<int>MAX_WORDS]
        cdef int first = lattice.opens + arc.first, count = arc.last - arc.first, at
        cdef float own = 0
        for at in range(count):
            filling[at] = self.states.symbols[first + at]
            filling[at].row = self.row(letters + at if letters else self.spelling(entries[at]))
            own += entries[at].prior
        return max((own + self.states.affinity(first, filling, count)) / count, MIN_SCORE)

    cdef int row(self, const Char* letter) except -1:
        return word_row(self.sentence_model.index.vector(chr(letter[0])), letter, 1)

    cdef bint is_best_of_its_kind(self, int change) noexcept:
        cdef int rival = change - 1
        while rival >= 0 and same_span(&self.changes[rival], &self.changes[change]):
            if same_letters(&self.changes[rival], &self.changes[change]):
                return False
            rival -= 1
        return True

    cdef int collect_changes(self, AnnotatedText annotated, Lattice lattice) except -1:
        cdef const Arc* arc
        cdef int index, at
        self.changes.clear()
        self.as_written.assign(lattice.keeps.begin(), lattice.keeps.end())
        self.seen.resize(lattice.size)
        for at in range(lattice.size):
            self.seen[at] = annotated.tokenized.folded[annotated.tokenized.tokens[lattice.start + at].start]
        for index in range(<int>lattice.arcs.size()):
            arc = &lattice.arcs[index]
            if arc.candidate.kind == KEEP:
                for at in range(arc.first, arc.last):
                    if arc.margin > lattice.arcs[self.as_written[at]].margin:
                        self.as_written[at] = index
            elif arc.margin >= self.weights.min_margin:
                self.add_change(annotated, lattice, index)
        return 0

    cdef int add_change(self, AnnotatedText annotated, Lattice lattice, int index) except -1:
        cdef const Arc* arc = &lattice.arcs[index]
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
        cdef const Char* word = self.spelling(arc.candidate.words[0])
        cdef Change change
        change.first, change.last, change.arc, change.margin = arc.first, arc.last, index, arc.margin
        while word[change.first - arc.first] == self.seen[change.first]:
            change.first += 1
        while word[change.last - 1 - arc.first] == self.seen[change.last - 1]:
            change.last -= 1
        cdef int length = change.last - change.first
        # An edit covers no space, no line end and no character that stays.
        if length == arc.candidate.edits == tokens[change.last - 1].end - tokens[change.first].start:
            memcpy(change.intended, word + change.first - arc.first, length * sizeof(Char))
            self.changes.push_back(change)
        return 0

    cdef const Char* spelling(self, const Entry* word) except NULL:
        cdef Lexicon lexicon = self.tables.vocabulary.lexicon_of(word)
        return lexicon.words.spelling(word - lexicon.entries)

    cdef int score_change(self, AnnotatedText annotated, Lattice lattice, const Change* change) except -1:
        cdef Arc new = lattice.arcs[change.arc], old = lattice.arcs[self.as_written[change.first]]
        cdef Candidate candidate = one_word(NULL, NON_WORD, new.candidate.channel, 0)
        cdef ScoredArc edit
        cdef HanFeatures features
        cdef int at
        memset(&features, 0, sizeof(features))
        self.add_word_features(&new, &old, &features)
        self.add_position_features(annotated, lattice, change, &features)
        candidate.count = change.last - change.first
        for at in range(candidate.count):
            candidate.words[at] = self.tables.vocabulary.find(&change.intended[at], 1)
            if candidate.words[at] == NULL:  # the character occurs only within words
                return 0
            self.add_character_features(lattice, &new, change.first + at, 1.0 / candidate.count, &features)
        add_products(&features)
        edit.arc, edit.group = lattice.arcs.size(), REAL_WORD_GROUP if old.last - old.first > 1 else NON_WORD_GROUP
        edit.weights = &self.weights.groups[<int>edit.group]
        memcpy(&edit.features, &features, sizeof(features))
        edit.log_odds = self.weights.log_odds(&edit)
        if edit.log_odds >= self.weights.min_log_odds and not self.leaves_standard(&new, &old, change):
            edit.old_lm_score = self.score_window(lattice, old.first, old.last, &old.candidate).score
            edit.lm_score = edit.old_lm_score + features.gain
            lattice.add(change.first, change.last, &candidate, 0)
            self.scored.push_back(edit)
        return 0

    cdef bint leaves_standard(self, const Arc* new, const Arc* old, const Change* change) except -1:
        """The models have learned some misspellings, and Taiwan's spellings. They must not replace the standard."""
        if f"{chr(self.seen[change.first])}>{chr(change.intended[0])}" in self.tables.standard_forms:
            return True
        written = to_str(&self.seen[old.first], old.last - old.first)
        offered = to_str(self.spelling(new.candidate.words[0]), new.last - new.first)
        return f"{written}>{offered}" in self.tables.standard_forms

    cdef inline float drift(self, const Entry* word) noexcept:
        return 0 if word.flags or not word.token else word.prior - self.word_model.unigram(word.token)

    cdef void add_word_features(self, const Arc* new, const Arc* old, HanFeatures* features) noexcept:
        features.bias, features.noise = 1, self.tables.noise
        features.gain = min(new.margin - old.margin, MAX_LEAD) + new.candidate.cost
        features.great_gain = max(features.gain - 4, 0)
        features.margin = new.margin
        features.channel = new.candidate.channel
        features.two_changes = new.candidate.edits > 1
        features.single_new = new.last - new.first == 1
        features.long_new = new.last - new.first > 2
        features.idiom_new = new.last - new.first > 3
        features.same_span = new.first == old.first and new.last == old.last
        features.prior_new = new.candidate.words[0].prior - USUAL_PRIOR
        features.prior_old = old.candidate.words[0].prior - USUAL_PRIOR
        features.drift_new = self.drift(new.candidate.words[0])
        features.drift_old = self.drift(old.candidate.words[0])

    cdef int add_character_features(
        self, Lattice lattice, const Arc* new, int at, float share, HanFeatures* features
    ) except -1:
        cdef const Arc* old = &lattice.arcs[self.as_written[at]]
        cdef const Char* word = self.spelling(new.candidate.words[0])
        cdef Char seen = self.seen[at], intended = word[at - new.first]
        cdef int traits = self.tables.confusions.find(seen, intended).traits
        syllable = self.tables.pronunciations.syllable
        old_syllable = syllable(to_str(&self.seen[old.first], old.last - old.first), at - old.first)
        new_syllable = syllable(to_str(word, new.last - new.first), at - new.first)
        features.distance += share * min(syllable_distance(old_syllable, new_syllable), 2)
        features.typed_alike += share * (toneless(old_syllable) == toneless(new_syllable))
        features.looks_alike += share * (traits & LOOKS_ALIKE != 0)
        features.same_phonetic += share * (traits & SAME_PHONETIC != 0)
        features.notorious += share * (traits & NOTORIOUS != 0)
        features.mined += share * log2(1 + traits // <int>MINED)
        features.rarity_new += share * (self.tables.rarities[intended - FIRST_HAN] / 10.0 - USUAL_RARITY)
        features.rarity_old += share * (self.tables.rarities[seen - FIRST_HAN] / 10.0 - USUAL_RARITY)
        return 0

    cdef int add_position_features(
        self, AnnotatedText annotated, Lattice lattice, const Change* change, HanFeatures* features
    ) except -1:
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
        cdef float confidence = annotated.infos[lattice.start + change.first].confidence
        cdef int at, syllables = 0
        features.engine_doubt = USUAL_ENGINE_CONFIDENCE - confidence if confidence >= 0 else 0
        features.unpunctuated = is_unpunctuated(annotated)
        for at in (change.first - 1, change.last):
            if 0 <= at < lattice.size and (tokens[at].kind == NUMBER or tokens[at].kind == OPAQUE):
                features.beside_latin = 1
        for at in range(change.first, max(change.first - 3, -1), -1):
            if tokens[at].kind != WORD or self.as_written[at] != lattice.keeps[at]:
                break
            if self.seen[at] in self.tables.surnames:
                features.in_name = 1
        for at in range(max(change.first - 1, 0), min(change.first + 2, lattice.size)):
            syllables += self.seen[at] in self.tables.name_syllables
        features.in_foreign_name = max(syllables - 1, 0)
        features.repeats = self.recurs(annotated, lattice, self.seen[change.first], change)
        features.echoes = self.recurs(annotated, lattice, change.intended[0], change)
        features.pairs_old, features.jargon = bigram_repeats(annotated, lattice, change), self.jargon
        features.attested_old = self.attested(tokens, change, &self.seen[change.first])
        features.attested_new = self.attested(tokens, change, change.intended)
        return 0

    cdef bint recurs(self, AnnotatedText annotated, Lattice lattice, Char letter, const Change* change) noexcept:
        """Whether `letter` occurs nearby with the same neighbour that it has in the new word."""
        cdef const Char* chars = annotated.tokenized.folded.data()
        cdef const Arc* word = &lattice.arcs[change.arc]
        cdef int token = change.first, place = annotated.tokenized.tokens[lattice.start + token].start, at
        for at in range(max(place - NEARBY, 0), min(place + NEARBY, annotated.tokenized.length)):
            if chars[at] == letter and at != place:
                if token > word.first and at and chars[at - 1] == self.seen[token - 1]:
                    return True
                if token + 1 < word.last and chars[at + 1] == self.seen[token + 1]:
                    return True
        return False

    cdef float attested(self, const Token* tokens, const Change* change, const Char* letters) noexcept:
        """The highest log10 frequency, above a floor, of an attested word with `letters` in place of the change."""
        cdef Char word[MAX_ATTESTED_LENGTH]
        cdef int first, at, value
        cdef float best = 0
        for first in range(max(change.last - MAX_ATTESTED_LENGTH, 0), change.first + 1):
            for at in range(first, min(first + MAX_ATTESTED_LENGTH, <int>self.seen.size())):
                if at > first and tokens[at].separator == APART:
                    break
                word[at - first] = letters[at - change.first] if change.first <= at < change.last else self.seen[at]
                if at > first and at + 1 >= change.last:
                    if self.tables.vocabulary.lexicon.attestation(word, at + 1 - first, &value) == ATTESTED:
                        best = max(best, ATTESTED_FLOOR - value / 100.0)
        return best


cdef inline void add_products(HanFeatures* features) noexcept:
    features.notorious_mined = features.notorious * features.mined
    features.rare_lookalike = features.looks_alike * features.rarity_old
    features.phrase_name = features.unpunctuated * features.in_foreign_name
    features.typed_lookalike = features.typed_alike * features.looks_alike


cdef float bigram_repeats(AnnotatedText annotated, Lattice lattice, const Change* change) except? -1:
    """Of the characters as written, at each end of the change. The counts include these very bigrams."""
    cdef const Token* tokens = annotated.tokenized.tokens.data()
    cdef float total = 0
    cdef int node, at, count
    for node in (change.first, change.last):
        at = lattice.start + node
        if 0 < node < lattice.size and tokens[at - 1].kind == WORD and tokens[at].kind == WORD:
            count = annotated.usage().count(pair_key(annotated.usage_key(at - 1), annotated.usage_key(at)))
            total += log2(min(max(count, 1), <int>MAX_REPEATS))
    return total


cdef float jargon_share(AnnotatedText annotated, Lattice lattice) noexcept:
    cdef int start = max(lattice.start - NEARBY, 0), at, count = 0
    cdef int end = min(lattice.start + lattice.size + NEARBY, <int>annotated.infos.size())
    for at in range(start, end):
        count += annotated.tokenized.tokens[at].kind == OPAQUE
    return min(count / (MANUAL_JARGON * (end - start + NEARBY // 3)), 1)


cdef inline str toneless(str syllable):
    return syllable[: len(syllable) - 1]


cdef inline bint same_span(const Change* a, const Change* b) noexcept:
    return a.first == b.first and a.last == b.last


cdef inline bint same_letters(const Change* a, const Change* b) noexcept:
    return a.intended[0] == b.intended[0] and a.intended[a.last - a.first - 1] == b.intended[a.last - a.first - 1]


cdef bint is_unpunctuated(AnnotatedText annotated) noexcept:
    cdef const Token* tokens = annotated.tokenized.tokens.data()
    cdef int at, count = annotated.tokenized.tokens.size()
    if count > MAX_PHRASE_LENGTH or annotated.tokenized.tokens.back().closes:
        return False
    for at in range(count):
        if tokens[at].kind > OPAQUE and tokens[at].start < annotated.tokenized.length:
            return False
    return True
