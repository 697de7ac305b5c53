# Candidates for a phrasal verb that is written as one word, as its noun is: to shutdown, please login.
#
# The language models have read this error too often to find it, so it is offered only where a verb is called for.

cimport cython

from spellchan.decoding.lattice cimport (
    PARTICLE, SAME_LETTERS, SPLIT, AnnotatedText, Candidate, Lattice, TokenInfo, one_word,
)
from spellchan.lexicon.lexicon cimport INFLECTION, SUGGESTED, Entry, Lexicon
from spellchan.lexicon.words cimport WordList
from spellchan.lm.scorer cimport NgramModel, State
from spellchan.text.chars cimport Char
from spellchan.text.tokens cimport LINE_END, LOWER, ONE_HYPHEN, ONE_SPACE, Token

from spellchan.lexicon.words import word_list_tables

cdef int MIN_VERB_LENGTH = 3, MAX_PARTICLE_LENGTH = 4
cdef float MIN_PARTICLE_SCORE = -2  # log10 P(particle | verb): to season is not to seas on
cdef float MAX_VERB_PRIOR = -2.7  # nor is within a verb
cdef float MIN_VERB_LEAD = -1.3  # of the typical verb over the article; after "prior to" it is far lower
cdef float PARTICLE_COST = 0.5


@cython.final
@cython.internal
cdef class Particles:
    cdef Lexicon lexicon
    cdef NgramModel model
    cdef WordList particles, verb_cues
    cdef unsigned int verb, article  # the tokens of the two `verb_probes`
    cdef unsigned int last_letters  # a bit for the last letter of each particle, modulo 32

    def __init__(self, Lexicon lexicon, NgramModel model, language):
        self.lexicon, self.model = lexicon, model
        self.particles, self.verb_cues = [
            WordList(word_list_tables(sorted(set(language.get(key, ())) - {""}))) for key in ("particles", "verb_cues")
        ]
        self.verb, self.article = map(model.index, language.get("verb_probes", ("", "")))
        for particle in self.particles:
            self.last_letters |= 1U << <int>(ord(particle[len(particle) - 1]) % 32)

    cdef int add_split(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        cdef const Token* token = &annotated.tokenized.tokens[lattice.start + at]
        cdef const Char* word = &annotated.tokenized.folded[token.start]
        cdef int length = token.end - token.start, cut
        cdef const Entry* verb
        cdef const Entry* particle
        cdef Candidate candidate
        cdef State state
        if not self.last_letters >> word[length - 1] % 32 & 1 or length < MIN_VERB_LENGTH + 2:
            return 0
        if not at or token.separator not in (ONE_SPACE, LINE_END) or token.shape != LOWER:
            return 0
        cdef const Token* before = token - 1
        if self.verb_cues.find(&annotated.tokenized.folded[before.start], before.end - before.start) < 0:
            return 0
        if at + 1 < lattice.size and token[1].separator == ONE_HYPHEN:
            return 0
        cdef const TokenInfo* info = &annotated.infos[lattice.start + at]
        if self.is_verb(info.word) or not self.expects_verb(info - min(at, 2), min(at, 2)):
            return 0
        for cut in range(max(length - MAX_PARTICLE_LENGTH, MIN_VERB_LENGTH), length - 1):
            if self.particles.find(word + cut, length - cut) < 0:
                continue
            verb, particle = self.lexicon.find(word, cut), self.lexicon.find(word + cut, length - cut)
            if verb == NULL or particle == NULL or verb.flags != SUGGESTED or not verb.token:
                continue
            if verb.prior > MAX_VERB_PRIOR:
                continue
            self.model.score(&self.model.null_state, verb.token, &state, NULL)
            if self.model.score(&state, particle.token, &state, NULL) >= MIN_PARTICLE_SCORE:
                candidate = one_word(verb, SPLIT, PARTICLE_COST, PARTICLE_COST)
                candidate.words[1], candidate.count, candidate.edits = particle, 2, 1
                candidate.flags = SAME_LETTERS | PARTICLE
                lattice.add(at, at + 1, &candidate, 0)
        return 0

    cdef bint is_verb(self, int word) noexcept:
        """As `button` is. A noun has no other form than its plural."""
        cdef unsigned int at
        cdef int forms = 0
        for at in range(self.lexicon.neighbour_starts[word], self.lexicon.neighbour_starts[word + 1]):
            forms += self.lexicon.neighbours[at].relation == INFLECTION
        return forms > 1

    cdef bint expects_verb(self, const TokenInfo* history, int count) noexcept:
        """A cue such as "to" may be a preposition, and then the n-grams expect an article and no verb."""
        cdef State state = self.model.null_state, unused
        cdef int at
        for at in range(count):
            self.model.score(&state, history[at].entry.token, &state, NULL)
        cdef float verb = self.model.score(&state, self.verb, &unused, NULL)
        return verb - self.model.score(&state, self.article, &unused, NULL) >= MIN_VERB_LEAD
