# The n-best candidates for one string, ranked without context: by unigram log10 probability minus cost.

from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport Candidate
from spellchan.decoding.vocabulary cimport Vocabulary

cdef enum:
    NONE_BLOCKED = 255

cdef struct Shortlist:
    vector[Candidate]* candidates   # best first
    float threshold                 # the pruning threshold: a candidate must score more. It rises as the list fills.
    float width                     # how far a candidate may trail the best
    int max_size
    int blocked_edits               # the edit distance of the nearest blocked word, or NONE_BLOCKED


cdef inline Shortlist new_shortlist(
    vector[Candidate]* candidates, float threshold, float width, int max_size
) noexcept nogil:
    return Shortlist(candidates, threshold, width, max_size, NONE_BLOCKED)


cdef inline float unigram_score(const Candidate* candidate) noexcept nogil:
    cdef float score = -candidate.cost
    cdef int i
    for i in range(candidate.count):
        score += candidate.words[i].prior
    return score


cdef inline bint same_words(const Candidate* a, const Candidate* b) noexcept nogil:
    cdef int i
    for i in range(a.count if a.count == b.count else 0):
        if a.words[i] != b.words[i]:
            return False
    return a.count == b.count


cdef inline int offer(Vocabulary vocabulary, Shortlist* shortlist, const Candidate* candidate) except -1:
    cdef vector[Candidate]* candidates = shortlist.candidates
    cdef float score = unigram_score(candidate)
    cdef size_t place = 0, at
    if not score > shortlist.threshold or shortlist.max_size < 1:
        return 0
    if vocabulary.is_blocked(vocabulary.candidate_text(candidate, None)):  # it must not crowd out the next best
        shortlist.blocked_edits = min(shortlist.blocked_edits, <int>candidate.edits)
        return 0
    for at in range(candidates.size()):
        if same_words(candidates.data() + at, candidate):
            if unigram_score(candidates.data() + at) >= score:
                return 0
            candidates.erase(candidates.begin() + at)
            break
    while place < candidates.size() and unigram_score(candidates.data() + place) >= score:
        place += 1
    candidates.insert(candidates.begin() + place, candidate[0])
    shortlist.threshold = max(shortlist.threshold, score - shortlist.width)
    while candidates.size() and (
        <int>candidates.size() > shortlist.max_size or unigram_score(&candidates.back()) < shortlist.threshold
    ):
        candidates.pop_back()
    if <int>candidates.size() == shortlist.max_size:
        shortlist.threshold = max(shortlist.threshold, unigram_score(&candidates.back()))
    return 0
