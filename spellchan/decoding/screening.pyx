"""Keep slurs and obscenities out of the lattice. Every edit of every channel passes here before it is judged.

Only the arcs that came near the best path are looked at, as the judge sees no others. If one has to go, the beam is
run again, so that the barred word is neither a rival nor a context for the rest.
"""

from libc.math cimport INFINITY

from spellchan.decoding.lattice cimport KEEP, NON_WORD, REAL_WORD, Arc, Lattice, AnnotatedText
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.text.chars cimport to_str
from spellchan.text.tokens cimport TokenizedText


cdef bint drop_barred(Vocabulary vocabulary, AnnotatedText annotated, Lattice lattice, float least_margin) except -1:
    """Remove such arcs from a lattice that has been searched. If there were any, it is ready to be searched again."""
    cdef int at, token, count = lattice.arcs.size()
    cdef const Arc* arc
    for at in range(count - 1, -1, -1):
        arc = &lattice.arcs[at]
        if arc.candidate.kind == KEEP or arc.margin < least_margin or not is_barred(vocabulary, annotated, lattice, arc):
            continue
        lattice.arcs.erase(lattice.arcs.begin() + at)
        for token in range(<int>lattice.keeps.size()):
            lattice.keeps[token] -= lattice.keeps[token] > at
    if <int>lattice.arcs.size() == count:
        return False
    for at in range(<int>lattice.arcs.size()):
        lattice.arcs[at].margin = -INFINITY
    lattice.best_path.clear()
    return True


cdef bint is_barred(Vocabulary vocabulary, AnnotatedText annotated, Lattice lattice, const Arc* arc) except -1:
    """Whether the edit would make such a word, alone or with its neighbours, or would take a typed one for a slip."""
    cdef TokenizedText tokenized = annotated.tokenized
    cdef int start = tokenized.tokens[lattice.start + arc.first].start - arc.candidate.head
    cdef int end = tokenized.tokens[lattice.start + arc.last - 1].end + arc.candidate.tail
    cdef int reach = vocabulary.blocklist.longest_pattern
    cdef str before = folded(tokenized, start - reach, start), after = folded(tokenized, end, end + reach)
    if not vocabulary.word_separator:  # blanks and line ends mean nothing between characters
        before, after = "".join(before.split()), "".join(after.split())
    if vocabulary.is_blocked(vocabulary.candidate_text(&arc.candidate, annotated), before, after):
        return True
    if arc.candidate.kind == REAL_WORD or arc.candidate.kind == NON_WORD and not vocabulary.word_separator:
        return vocabulary.blocklist.matches(folded(tokenized, start, end), before, after)
    return False


def without_joint_slurs(Vocabulary vocabulary, TokenizedText tokenized, list sites):
    """The `sites`, less the options that make such a word only together with the edits beside them."""
    cdef int reach = vocabulary.blocklist.longest_pattern, done = 0, length = 0
    cdef list pieces = [], places = [], kept = []
    for site in sites:
        pieces += (folded(tokenized, done, site[0]), site[5][0][0])
        length += site[0] - done
        places.append((length, length + len(site[5][0][0])))
        length, done = length + len(site[5][0][0]), site[1]
    text = "".join(pieces) + folded(tokenized, done, done + reach)
    for site, (start, end) in zip(sites, places):
        before, after = text[max(start - reach, 0) : start], text[end : end + reach]
        options = [option for option in site[5] if not vocabulary.is_blocked(option[0], before, after)]
        if options and options[0] is site[5][0]:
            kept.append((*site[:5], options))
    return kept


cdef str folded(TokenizedText tokenized, int start, int end):
    start, end = max(start, 0), min(end, tokenized.length)
    return to_str(&tokenized.folded[start], end - start) if start < end else ""
