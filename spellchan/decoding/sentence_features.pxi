# The features of the judge's last stage: the sentence model's scores, and how the two spellings differ.

from libc.math cimport log2
from libc.stdint cimport int16_t
from libcpp.vector cimport vector

from spellchan.decoding.features cimport EditFeatures
from spellchan.decoding.lattice cimport KEEP, MAX_WORDS, AnnotatedText, Arc, Lattice, ends_sentence
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport Entry
from spellchan.lexicon.words cimport edit_distance
from spellchan.lm.sentence cimport EncodedGap, SentenceModel
from spellchan.lm.symbols cimport BEGIN_ROW, Symbol, end_symbol, token_symbol, word_row
from spellchan.text.chars cimport MAX_WORD, Char, is_anagram, to_chars, to_str
from spellchan.text.tokens cimport NUMBER, WORD, Token

cdef float MAX_SENTENCE_LEAD = 1.5
cdef float TERM_PRIOR = -5
cdef float MIN_AFFINITY = -5    # the model has not been taught to tell worse fits apart


cdef int fill_symbols(
    SentenceModel model, Vocabulary vocabulary, AnnotatedText annotated, Lattice lattice, vector[Symbol]& out
) except -1:
    """The words of the best path, between the marks of the sentence's start and end where it has those."""
    cdef const Arc* arc
    cdef Symbol symbol
    cdef int step, i
    if lattice.opens:
        out.push_back(Symbol(BEGIN_ROW, 0))
    for step in range(<int>lattice.best_path.size() - 1, -1, -1):
        arc = &lattice.arcs[lattice.best_path[step]]
        for i in range(arc.candidate.count):
            symbol = written_symbol(model, annotated, lattice.start + arc.first, arc.candidate.words[i])
            if arc.candidate.kind != KEEP:
                symbol = Symbol(row_of(model, vocabulary, annotated, arc.candidate.words[i]), 0 if i else symbol.shape)
            out.push_back(symbol)
    if ends_sentence(annotated, lattice):
        out.push_back(end_symbol(annotated.tokenized, &annotated.tokenized.tokens[lattice.start + lattice.size - 1]))
    return 0


cdef Symbol written_symbol(SentenceModel model, AnnotatedText annotated, int at, const Entry* word) except *:
    cdef const Token* token = &annotated.tokenized.tokens[at]
    cdef int vector = word.vector if model.index is None else model.index.of_token(annotated.tokenized, token)
    return token_symbol(annotated.tokenized, token, vector)


cdef int row_of(SentenceModel model, Vocabulary vocabulary, AnnotatedText annotated, const Entry* word) except -1:
    cdef Char chars[MAX_WORD]
    cdef int vector = word.vector if model.index is None else model.index.vector(vocabulary.text(word, annotated))
    return word_row(vector, chars, 0 if vector else to_chars(vocabulary.text(word, annotated), chars))


cdef float written_affinity(
    SentenceModel model, const int16_t* context, AnnotatedText annotated, int first, int last
) except? -99:
    """The mean over some tokens. The model does not score punctuation or code."""
    cdef const Token* token
    cdef float total = 0
    cdef int at, row
    for at in range(first, last):
        token = &annotated.tokenized.tokens[at]
        if token.kind == WORD or token.kind == NUMBER:
            row = written_symbol(model, annotated, at, &annotated.infos[at].entry).row
            total += max(model.affinity(context, row), MIN_AFFINITY)
    return total / (last - first)


cdef float candidate_affinity(
    SentenceModel model, const int16_t* context, Vocabulary vocabulary, AnnotatedText annotated, const Arc* arc
) except? -99:
    cdef float total = 0
    cdef int i, row
    for i in range(arc.candidate.count):
        row = row_of(model, vocabulary, annotated, arc.candidate.words[i])
        total += max(model.affinity(context, row), MIN_AFFINITY)
    return total / max(arc.candidate.count, 1)


cdef float written_beside(
    SentenceModel model, const EncodedGap* gap, AnnotatedText annotated, int first, int last
) except? -99:
    """How well the neighbours fit with the tokens as written."""
    cdef Symbol symbols[<int>MAX_WORDS]
    cdef int at, count = min(last - first, <int>MAX_WORDS)
    for at in range(first, first + count):
        symbols[at - first] = written_symbol(model, annotated, at, &annotated.infos[at].entry)
    return model.neighbour_affinity(gap, symbols, count)


cdef float candidate_beside(
    SentenceModel model, const EncodedGap* gap, Vocabulary vocabulary, AnnotatedText annotated, int first,
    const Arc* arc,
) except? -99:
    cdef Symbol symbols[<int>MAX_WORDS]
    cdef int i, shape = token_symbol(annotated.tokenized, &annotated.tokenized.tokens[first], 0).shape
    for i in range(arc.candidate.count):
        symbols[i] = Symbol(row_of(model, vocabulary, annotated, arc.candidate.words[i]), 0 if i else shape)
    return model.neighbour_affinity(gap, symbols, arc.candidate.count)


cdef void set_sentence_scores(EditFeatures* features, float new, float old, bint is_one_for_one) noexcept:
    """The model scores one word in one gap, so a mean over several words is weaker evidence, with its own weights."""
    if not is_one_for_one:
        features.sentence_several = new - old
        return
    cdef float lead = new + features.prior_new - old - features.prior_old
    features.sentence_new, features.sentence_old = new, old
    features.sentence_poor, features.sentence_odd = max(-new, 0), max(-old - 1, 0)
    features.sentence_lead = min(max(lead, -MAX_SENTENCE_LEAD), MAX_SENTENCE_LEAD)
    features.both_agree = min(new - old, features.fit_new - features.fit_old)


cdef int add_spelling_features(
    SentenceModel model, Vocabulary vocabulary, AnnotatedText annotated, int at, const Entry* word,
    EditFeatures* features,
) except -1:
    """The channel learned from non-words, in which each kind of slip is not as frequent as between real words."""
    cdef const Token* token = &annotated.tokenized.tokens[at]
    cdef const Char* written = &annotated.tokenized.folded[token.start]
    cdef Char meant[MAX_WORD]
    cdef int length = to_chars(vocabulary.text(word, annotated), meant), written_length = token.end - token.start
    if length < 1:
        return 0
    features.longer, features.shorter = length > written_length, length < written_length
    features.last_letter = meant[length - 1] != written[written_length - 1]
    features.distant = edit_distance(written, written_length, meant, length, 1) > 1
    features.confused_last = features.confused * features.last_letter
    features.reordered = length == written_length and is_anagram(written, meant, length)
    features.final_s = length != written_length and (
        meant[length - 1] if length > written_length else written[written_length - 1]
    ) == ord("s") and features.last_letter
    if model.index is None:
        features.classed_new, features.classed_old = not word.vector, not annotated.infos[at].entry.vector
    else:
        features.classed_new = to_str(meant, length) not in model.index.vectors
        features.classed_old = annotated.tokenized.word(token) not in model.index.vectors
    return 0


cdef int add_term_features(AnnotatedText annotated, int at, EditFeatures* features) except -1:
    """A rare word that the project uses again is one of its terms, though the lexicon has it too."""
    if annotated.infos[at].known and annotated.infos[at].entry.prior < TERM_PRIOR:
        features.term_repeats = log2(min(max(annotated.usage().count(annotated.usage_key(at)), 1), MAX_REPEATS))
    return 0
