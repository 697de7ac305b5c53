"""The probability that each change of a character is right.

The lattice's arcs are words, and several of them may make the same change. Each change is judged by its best arc,
against the best arc that leaves the character alone; their margins say by how much the language model prefers it.
It then joins the lattice as a short arc of its own, so that an edit covers only what changes.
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
from spellchan.decoding.features cimport FEATURE_COUNT
from spellchan.decoding.judge cimport Judge, ScoredArc, Weights
from spellchan.decoding.lattice cimport KEEP, MAX_WORDS, NON_WORD, Arc, Lattice, AnnotatedText, Candidate, one_word
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport ATTESTED, Entry, Lexicon
from spellchan.lm.context cimport ContextModel
from spellchan.lm.scorer cimport NgramModel
from spellchan.text.chars cimport Char, address, to_str
from spellchan.text.tokens cimport APART, NUMBER, OPAQUE, WORD, Token

from spellchan.chinese.pinyin import syllable_distance

FEATURES = {
    "bias": "always 1",
    "gain": "how much the language model prefers the best path with the change to the best without",
    "great_gain": "the part of that above 4",
    "margin": "how far the best path with the change trails the best of all",
    "channel": "the channel's cost",
    "distance": "between the syllables, read in context, up to 2",
    "typed_alike": "the syllables differ in tone at most",
    "looks_alike": "the characters have nearly the same shape",
    "same_phonetic": "they share their sound component",
    "notorious": "writers mix them up all the time",
    "mined": "log2 of the number of misspelled words known to have this swap",
    "two_changes": "two characters of one word change",
    "single_new": "the new character is a word by itself",
    "long_new": "the new word has three characters or more",
    "same_span": "the new word covers the same characters as the old",
    "prior_new": "log10 frequency of the new word",
    "prior_old": "the same for the word as written",
    "rarity_new": "minus log10 frequency of the new character, in any word",
    "rarity_old": "the same for the character as written",
    "attested_new": "how common a word outside the lexicon is that the change would make",
    "attested_old": "the same for one that it would break",
    "in_name": "follows a surname that stands alone, or is one",
    "in_foreign_name": "how many of it and its two neighbours are used to spell foreign names, beyond one",
    "beside_latin": "touches Latin letters or digits",
    "repeats": "the character recurs nearby with the same neighbour",
    "echoes": "the new character is found nearby with that neighbour",
    "unpunctuated": "the text is a bare phrase, which nobody proofreads",
    "engine_doubt": "how much less sure the OCR engine was than it usually is",
    "drift_new": "how much commoner the new word is today than in the language model's text",
    "drift_old": "the same for the word as written",
}

cdef enum Feature:
    BIAS, GAIN, GREAT_GAIN, MARGIN, CHANNEL, DISTANCE, TYPED_ALIKE, IS_LOOKALIKE, SHARES_PHONETIC, IS_NOTORIOUS
    IS_MINED, TWO_CHANGES, SINGLE_NEW, LONG_NEW, SAME_SPAN, PRIOR_NEW, PRIOR_OLD, RARITY_NEW, RARITY_OLD
    ATTESTED_NEW, ATTESTED_OLD, IN_NAME, IN_FOREIGN_NAME, BESIDE_LATIN, REPEATS, ECHOES, UNPUNCTUATED, ENGINE_DOUBT
    DRIFT_NEW, DRIFT_OLD, USED_FEATURES

assert len(FEATURES) == USED_FEATURES <= <int>FEATURE_COUNT

cdef enum:
    NEARBY = 300            # characters each way
    LONGEST_ATTESTED = 4
    LONGEST_PHRASE = 40     # tokens

# Frequencies are measured from a usual value, which keeps the weights apart from the bias.
cdef float USUAL_PRIOR = -4.5, USUAL_RARITY = 3.3, RAREST_ATTESTED = 8.5, USUAL_ENGINE_CONFIDENCE = 0.7
cdef float GREATEST_LEAD = 7  # of a change over the text as written, which by then has left the beam

cdef struct Change:
    int first, last         # tokens
    Char meant[<int>MAX_WORDS]
    int arc
    float margin


cdef bint comes_before(const Change& a, const Change& b) noexcept nogil:
    if a.first != b.first or a.last != b.last:
        return a.first < b.first or a.first == b.first and a.last < b.last
    return a.margin > b.margin or a.margin == b.margin and a.arc < b.arc


@cython.final
cdef class HanWeights(Weights):
    """The weights, with what the judge must know to find the features."""

    cdef Vocabulary vocabulary
    cdef Confusions confusions
    cdef object readings, rarity_table
    cdef const uint8_t* rarities
    cdef frozenset surnames, name_syllables, standard_forms

    def __init__(self, Vocabulary vocabulary, Confusions confusions, readings, rarities, language, **weights):
        """`rarities` has a byte for each Han code point, in tenths of a power of ten."""
        super().__init__(names=FEATURES, **weights)
        if len(rarities) != HAN_COUNT:
            raise ValueError("the table of rarities has the wrong size")
        self.vocabulary, self.confusions, self.readings = vocabulary, confusions, readings
        self.rarity_table, self.rarities = rarities, <const uint8_t*>address(rarities)
        self.surnames = frozenset(map(ord, language["surnames"]))
        self.name_syllables = frozenset(map(ord, language["name_syllables"]))
        self.standard_forms = frozenset(language.get("standard_forms", ()))

    cdef Judge new_judge(self, NgramModel word_model, ContextModel context_model):
        cdef HanJudge judge = HanJudge(word_model, context_model, self)
        judge.known = self
        return judge


@cython.final
cdef class HanJudge(Judge):
    cdef HanWeights known
    cdef vector[Change] changes
    cdef vector[int] as_written  # for each token, the best arc that covers it and changes nothing
    cdef vector[Char] seen

    cdef int score_arcs(self, AnnotatedText annotated, Lattice lattice) except -1:
        cdef int at
        self.scored.clear()
        self.gather(annotated, lattice)
        self.expand_best_path(lattice)
        sort(self.changes.begin(), self.changes.end(), &comes_before)
        for at in range(<int>self.changes.size()):
            if self.is_first_of_its_kind(at):
                self.judge_change(annotated, lattice, &self.changes[at])
        if self.scored.size():
            self.penalise_runners_up(lattice)
            self.compute_posteriors(lattice)
        return 0

    cdef bint is_first_of_its_kind(self, int change) noexcept:
        cdef int rival = change - 1
        while rival >= 0 and same_place(&self.changes[rival], &self.changes[change]):
            if same_letters(&self.changes[rival], &self.changes[change]):
                return False
            rival -= 1
        return True

    cdef int gather(self, AnnotatedText annotated, Lattice lattice) except -1:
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
            elif arc.margin >= self.weights.least_margin:
                self.note_change(annotated, lattice, index)
        return 0

    cdef int note_change(self, AnnotatedText annotated, Lattice lattice, int index) except -1:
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
        # An edit takes in no space, no line end and no character that stays.
        if length == arc.candidate.edits == tokens[change.last - 1].end - tokens[change.first].start:
            memcpy(change.meant, word + change.first - arc.first, length * sizeof(Char))
            self.changes.push_back(change)
        return 0

    cdef const Char* spelling(self, const Entry* word) except NULL:
        cdef Lexicon lexicon = self.known.vocabulary.lexicon_of(word)
        return lexicon.words.spelling(word - lexicon.entries)

    cdef int judge_change(self, AnnotatedText annotated, Lattice lattice, const Change* change) except -1:
        cdef Arc new = lattice.arcs[change.arc], old = lattice.arcs[self.as_written[change.first]]
        cdef Candidate candidate = one_word(NULL, NON_WORD, new.candidate.channel, 0)
        cdef ScoredArc edit
        cdef int at
        memset(edit.features, 0, sizeof(edit.features))
        self.describe_words(&new, &old, edit.features)
        self.describe_place(annotated, lattice, change, edit.features)
        candidate.count = change.last - change.first
        for at in range(candidate.count):
            candidate.words[at] = self.known.vocabulary.find(&change.meant[at], 1)
            if candidate.words[at] == NULL:  # the character occurs only within words
                return 0
            self.describe_swap(lattice, &new, change.first + at, 1.0 / candidate.count, edit.features)
        edit.arc, edit.real_word, edit.log_odds = lattice.arcs.size(), old.last - old.first > 1, 0
        for at in range(<int>USED_FEATURES):
            edit.log_odds += self.weights.values[edit.real_word][at] * edit.features[at]
        if edit.log_odds >= self.weights.least_odds and not self.leaves_standard(&new, &old):
            edit.old_language_model = self.score_window(lattice, old.first, old.last, &old.candidate).score
            edit.language_model = edit.old_language_model + edit.features[<int>GAIN]
            lattice.add(change.first, change.last, &candidate, 0)
            self.scored.push_back(edit)
        return 0

    cdef bint leaves_standard(self, const Arc* new, const Arc* old) except -1:
        """Some misspellings are so common that the language model has learned them, and would spread them."""
        written = to_str(&self.seen[old.first], old.last - old.first)
        offered = to_str(self.spelling(new.candidate.words[0]), new.last - new.first)
        return f"{written}>{offered}" in self.known.standard_forms

    cdef inline float drift(self, const Entry* word) noexcept:
        return 0 if word.flags or not word.token else word.prior - self.word_model.unigram(word.token)

    cdef void describe_words(self, const Arc* new, const Arc* old, float* features) noexcept:
        features[<int>BIAS] = 1
        features[<int>GAIN] = min(new.margin - old.margin, GREATEST_LEAD) + new.candidate.cost
        features[<int>GREAT_GAIN] = max(features[<int>GAIN] - 4, 0)
        features[<int>MARGIN] = new.margin
        features[<int>CHANNEL] = new.candidate.channel
        features[<int>TWO_CHANGES] = new.candidate.edits > 1
        features[<int>SINGLE_NEW] = new.last - new.first == 1
        features[<int>LONG_NEW] = new.last - new.first > 2
        features[<int>SAME_SPAN] = new.first == old.first and new.last == old.last
        features[<int>PRIOR_NEW] = new.candidate.words[0].prior - USUAL_PRIOR
        features[<int>PRIOR_OLD] = old.candidate.words[0].prior - USUAL_PRIOR
        features[<int>DRIFT_NEW] = self.drift(new.candidate.words[0])
        features[<int>DRIFT_OLD] = self.drift(old.candidate.words[0])

    cdef int describe_swap(self, Lattice lattice, const Arc* new, int at, float share, float* features) except -1:
        cdef const Arc* old = &lattice.arcs[self.as_written[at]]
        cdef const Char* word = self.spelling(new.candidate.words[0])
        cdef Char seen = self.seen[at], meant = word[at - new.first]
        cdef int traits = self.known.confusions.find(seen, meant).traits
        syllable = self.known.readings.syllable
        heard = syllable(to_str(&self.seen[old.first], old.last - old.first), at - old.first)
        said = syllable(to_str(word, new.last - new.first), at - new.first)
        features[<int>DISTANCE] += share * min(syllable_distance(heard, said), 2)
        features[<int>TYPED_ALIKE] += share * (heard[:len(heard) - 1] == said[:len(said) - 1])
        features[<int>IS_LOOKALIKE] += share * (traits & LOOKS_ALIKE != 0)
        features[<int>SHARES_PHONETIC] += share * (traits & SAME_PHONETIC != 0)
        features[<int>IS_NOTORIOUS] += share * (traits & NOTORIOUS != 0)
        features[<int>IS_MINED] += share * log2(1 + traits // <int>MINED)
        features[<int>RARITY_NEW] += share * (self.known.rarities[meant - FIRST_HAN] / 10.0 - USUAL_RARITY)
        features[<int>RARITY_OLD] += share * (self.known.rarities[seen - FIRST_HAN] / 10.0 - USUAL_RARITY)
        return 0

    cdef int describe_place(self, AnnotatedText annotated, Lattice lattice, const Change* change, float* features) except -1:
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
        cdef float confidence = annotated.infos[lattice.start + change.first].confidence
        cdef int at, syllables = 0
        features[<int>ENGINE_DOUBT] = USUAL_ENGINE_CONFIDENCE - confidence if confidence >= 0 else 0
        features[<int>UNPUNCTUATED] = is_bare_phrase(annotated)
        for at in (change.first - 1, change.last):
            if 0 <= at < lattice.size and (tokens[at].kind == NUMBER or tokens[at].kind == OPAQUE):
                features[<int>BESIDE_LATIN] = 1
        for at in range(change.first, max(change.first - 3, -1), -1):
            if tokens[at].kind != WORD or self.as_written[at] != lattice.keeps[at]:
                break
            if self.seen[at] in self.known.surnames:
                features[<int>IN_NAME] = 1
        for at in range(max(change.first - 1, 0), min(change.first + 2, lattice.size)):
            syllables += self.seen[at] in self.known.name_syllables
        features[<int>IN_FOREIGN_NAME] = max(syllables - 1, 0)
        features[<int>REPEATS] = self.recurs(annotated, lattice, self.seen[change.first], change)
        features[<int>ECHOES] = self.recurs(annotated, lattice, change.meant[0], change)
        features[<int>ATTESTED_OLD] = self.attested(tokens, change, &self.seen[change.first])
        features[<int>ATTESTED_NEW] = self.attested(tokens, change, change.meant)
        return 0

    cdef bint recurs(self, AnnotatedText annotated, Lattice lattice, Char letter, const Change* change) noexcept:
        """Whether `letter` stands elsewhere nearby beside a character that the new word has beside it."""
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
        """How far above the rarest is the commonest attested word with `letters` in the place of the change."""
        cdef Char word[LONGEST_ATTESTED]
        cdef int first, at, value
        cdef float best = 0
        for first in range(max(change.last - LONGEST_ATTESTED, 0), change.first + 1):
            for at in range(first, min(first + LONGEST_ATTESTED, <int>self.seen.size())):
                if at > first and tokens[at].separator == APART:
                    break
                word[at - first] = letters[at - change.first] if change.first <= at < change.last else self.seen[at]
                if at > first and at + 1 >= change.last:
                    if self.known.vocabulary.lexicon.attestation(word, at + 1 - first, &value) == ATTESTED:
                        best = max(best, RAREST_ATTESTED - value / 100.0)
        return best


cdef inline bint same_place(const Change* a, const Change* b) noexcept:
    return a.first == b.first and a.last == b.last


cdef inline bint same_letters(const Change* a, const Change* b) noexcept:
    return a.meant[0] == b.meant[0] and a.meant[a.last - a.first - 1] == b.meant[a.last - a.first - 1]


cdef bint is_bare_phrase(AnnotatedText annotated) noexcept:
    cdef int at, count = annotated.tokenized.tokens.size()
    if count > LONGEST_PHRASE or annotated.tokenized.tokens.back().closes:
        return False
    for at in range(count):
        if annotated.tokenized.tokens[at].kind > OPAQUE and annotated.tokenized.tokens[at].start < annotated.tokenized.length:
            return False
    return True
