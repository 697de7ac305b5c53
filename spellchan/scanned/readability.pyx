"""Find the lines that the OCR engine could not read: another script, handwriting, a picture, a page upside down.

The engine still writes letters there, and a few of them spell short words by chance. So the evidence is the share of
longer words that the lexicon has. A hidden Markov model with two states, readable and not, labels the lines. A change
of state is costly, so one bad line in a good page changes nothing.
"""

from libcpp.vector cimport vector

from spellchan.lexicon.lexicon cimport DOUBTFUL, Entry, Lexicon
from spellchan.text.chars cimport MAX_WORD, Char
from spellchan.text.tokens cimport Tokenizer, is_letter

cdef enum:
    MAX_LINE = 400          # characters; a longer line is labelled in parts
    MIN_SURE_LENGTH = 4     # letters; a shorter string is a word by chance, unless that word is very common

cdef float MIN_WORD_PRIOR = -6.5, MIN_SHORT_WORD_PRIOR = -3
# Natural log of P(string | unreadable) / P(string | readable). Even a bad scan has a third of its words right.
cdef float WORD_EVIDENCE = -2.2, NON_WORD_EVIDENCE = 0.4, SHORT_EVIDENCE = 0.15
cdef float CHANGE_COST = 7, EDGE_COST = 3   # the last is for a text that starts or ends unreadable

cdef struct Line:
    int end
    float evidence
    bint was_unreadable[2]  # the best state of the line before, for each state of this one


def unreadable_spans(Tokenizer tokenizer, Lexicon lexicon, str text):
    """The (start, end) of each run of unreadable lines."""
    cdef vector[Line] lines = weighed_lines(tokenizer, lexicon, text)
    cdef double readable = 0, unreadable = -EDGE_COST
    cdef int at, end = -1
    cdef bint state = False
    cdef list spans = []
    for at in range(<int>lines.size()):
        lines[at].was_unreadable[0] = unreadable - CHANGE_COST > readable
        lines[at].was_unreadable[1] = unreadable > readable - CHANGE_COST
        readable, unreadable = max(readable, unreadable - CHANGE_COST), max(unreadable, readable - CHANGE_COST)
        unreadable += lines[at].evidence
    state = unreadable - EDGE_COST > readable
    for at in range(<int>lines.size() - 1, -1, -1):
        end = lines[at].end if state and end < 0 else end
        state = lines[at].was_unreadable[<int>state]
        if end >= 0 and not (state and at):
            spans.append((lines[at - 1].end if at else 0, end))
            end = -1
    return spans[::-1]


cdef vector[Line] weighed_lines(Tokenizer tokenizer, Lexicon lexicon, str text) except *:
    cdef vector[Line] lines
    cdef Line line
    cdef Char word[MAX_WORD]
    cdef Py_UCS4 letter
    cdef unsigned int code
    cdef int length = 0
    cdef int start = 0
    line.end, line.evidence = 0, 0
    for letter in text:
        code, line.end = <unsigned int>letter, line.end + 1
        if code <= 0xFFFF and is_letter(tokenizer.classes[code] or tokenizer.classify(letter)):
            word[min(length, MAX_WORD - 1)], length = tokenizer.folds[code], length + 1
            continue
        line.evidence, length = line.evidence + evidence_of(lexicon, word, min(length, <int>MAX_WORD)), 0
        if letter in "\n\r\f" or letter == " " and line.end - start > MAX_LINE:
            lines.push_back(line)
            start, line.evidence = line.end, 0
    line.evidence += evidence_of(lexicon, word, min(length, <int>MAX_WORD))
    lines.push_back(line)
    return lines


cdef inline float evidence_of(Lexicon lexicon, const Char* word, int length) noexcept:
    """A single letter says nothing: it may be of a word that is spaced out."""
    cdef const Entry* entry = lexicon.find(word, length) if length > 1 else NULL
    cdef bint is_common = entry != NULL and entry.prior > MIN_SHORT_WORD_PRIOR
    if length < 3:
        return SHORT_EVIDENCE if length == 2 and not is_common else 0
    if is_common or length >= MIN_SURE_LENGTH and entry != NULL and entry.prior > MIN_WORD_PRIOR:
        return 0 if entry.flags & DOUBTFUL else WORD_EVIDENCE
    return NON_WORD_EVIDENCE
