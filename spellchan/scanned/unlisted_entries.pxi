# A candidate's words are pointers to entries. A word that no lexicon lists gets an entry in the list of candidates.

from spellchan.decoding.lattice cimport NON_WORD, Candidate, CandidateList, one_word
from spellchan.decoding.shortlist cimport Shortlist, offer
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.forms cimport Form
from spellchan.lexicon.lexicon cimport RARE, Entry
from spellchan.text.chars cimport to_chars

cdef enum:
    MAX_UNLISTED = 12   # in one list


cdef const Entry* unlisted_entry(str word, const Entry* entry, CandidateList candidates) except? NULL:
    """A copy of `entry` with its spelling, which lives as long as `candidates`. NULL if it does not fit."""
    cdef Form form
    form.entry, form.length = entry[0], to_chars(word, form.chars)
    form.entry.flags = RARE
    if form.length < 0 or candidates.forms.size() == MAX_UNLISTED:
        return NULL
    candidates.forms.reserve(MAX_UNLISTED)  # candidates point into it, so it must never move
    candidates.forms.push_back(form)
    return &candidates.forms.back().entry


cdef int offer_unlisted(
    Vocabulary vocabulary, str word, const Entry* entry, float cost, int edits, CandidateList candidates,
    Shortlist* shortlist, int flags=0,
) except -1:
    if entry.prior - cost <= shortlist.threshold:
        return 0
    for at in range(candidates.items.size()):
        if vocabulary.candidate_text(&candidates.items[at], None) == word:
            return 0
    cdef Candidate candidate = one_word(unlisted_entry(word, entry, candidates), NON_WORD, cost, cost)
    candidate.edits, candidate.flags = edits, flags
    if candidate.words[0] != NULL:
        offer(vocabulary, shortlist, &candidate)
    return 0
