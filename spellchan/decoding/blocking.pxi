# Keep blocked words (slurs and obscenities) out of the edits. Every edit of every pipeline is checked here.
#
# Only the arcs near the best path are checked, as the judge sees no others. If one is removed, the beam search is run
# again, so that the blocked word is neither a competitor nor a context for the rest.

from libc.math cimport INFINITY

from spellchan.decoding.lattice cimport KEEP, NON_WORD, REAL_WORD, AnnotatedText, Arc, Lattice
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.text.chars cimport to_str
from spellchan.text.tokens cimport TokenizedText


cdef bint drop_blocked_arcs(
    Vocabulary vocabulary, AnnotatedText annotated, Lattice lattice, float min_margin
) except -1:
    """Remove the blocked arcs from a searched lattice. If there were any, it is ready to be searched again."""
    cdef int at, token, count = lattice.arcs.size()
    cdef const Arc* arc
    for at in range(count - 1, -1, -1):
        arc = &lattice.arcs[at]
        if arc.candidate.kind == KEEP or arc.margin < min_margin:
            continue
        if not is_blocked_arc(vocabulary, annotated, lattice, arc):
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


cdef bint is_blocked_arc(Vocabulary vocabulary, AnnotatedText annotated, Lattice lattice, const Arc* arc) except -1:
    """Whether the edit would make a blocked word, alone or with its neighbours, or would replace one as an error."""
    cdef TokenizedText tokenized = annotated.tokenized
    cdef int start = tokenized.tokens[lattice.start + arc.first].start - arc.candidate.head
    cdef int end = tokenized.tokens[lattice.start + arc.last - 1].end + arc.candidate.tail
    cdef int reach = vocabulary.blocklist.longest_pattern
    cdef str before = folded_slice(tokenized, start - reach, start), after = folded_slice(tokenized, end, end + reach)
    if not vocabulary.word_separator:  # blanks and line ends mean nothing between characters
        before, after = "".join(before.split()), "".join(after.split())
    if vocabulary.is_blocked(vocabulary.candidate_text(&arc.candidate, annotated), before, after):
        return True
    if arc.candidate.kind == REAL_WORD or arc.candidate.kind == NON_WORD and not vocabulary.word_separator:
        return vocabulary.blocklist.matches(folded_slice(tokenized, start, end), before, after)
    return False


cdef list without_blocked_combinations(Vocabulary vocabulary, TokenizedText tokenized, list edits):
    """The `edits`, without the replacements that make a blocked word only together with the edits beside them."""
    cdef int reach = vocabulary.blocklist.longest_pattern, done = 0, start, end = 0
    cdef list pieces = [], spans = [], kept = [], allowed
    for edit in edits:
        chosen = edit.replacements[0].text
        pieces += (folded_slice(tokenized, done, edit.start), chosen)
        start = end + edit.start - done
        end, done = start + len(chosen), edit.end
        spans.append((start, end))
    cdef str corrected = "".join(pieces) + folded_slice(tokenized, done, done + reach)
    for edit, (start, end) in zip(edits, spans):
        before, after = corrected[max(start - reach, 0) : start], corrected[end : end + reach]
        allowed = [one for one in edit.replacements if not vocabulary.is_blocked(one.text, before, after)]
        if allowed and allowed[0] is edit.replacements[0]:
            kept.append(edit if len(allowed) == len(edit.replacements) else edit._replace(replacements=allowed))
    return kept


cdef str folded_slice(TokenizedText tokenized, int start, int end):
    start, end = max(start, 0), min(end, tokenized.length)
    return to_str(&tokenized.folded[start], end - start) if start < end else ""
