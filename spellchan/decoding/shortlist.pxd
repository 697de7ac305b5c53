# The best few readings of one string, judged without context: by frequency minus cost.

from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport Reading
from spellchan.decoding.vocabulary cimport Vocabulary

cdef enum:
    NONE_BARRED = 255

cdef struct Shortlist:
    vector[Reading]* readings   # best first
    float floor                 # a reading must score more to get in; it rises as the list fills
    float window                # how far a reading may trail the best
    int most
    int barred_edits            # of the nearest word that was withheld, or NONE_BARRED


cdef inline Shortlist new_shortlist(vector[Reading]* readings, float floor, float window, int most) noexcept nogil:
    return Shortlist(readings, floor, window, most, NONE_BARRED)


cdef inline float plain_score(const Reading* reading) noexcept nogil:
    cdef float score = -reading.cost
    cdef int i
    for i in range(reading.count):
        score += reading.words[i].prior
    return score


cdef inline bint same_words(const Reading* a, const Reading* b) noexcept nogil:
    cdef int i
    for i in range(a.count if a.count == b.count else 0):
        if a.words[i] != b.words[i]:
            return False
    return a.count == b.count


cdef inline int offer(Vocabulary vocabulary, Shortlist* shortlist, const Reading* reading) except -1:
    cdef vector[Reading]* readings = shortlist.readings
    cdef float score = plain_score(reading)
    cdef size_t place = 0, at
    if not score > shortlist.floor or shortlist.most < 1:
        return 0
    if vocabulary.withholds(vocabulary.reading_text(reading, None)):  # it must not crowd out the next best
        shortlist.barred_edits = min(shortlist.barred_edits, <int>reading.edits)
        return 0
    for at in range(readings.size()):
        if same_words(readings.data() + at, reading):
            if plain_score(readings.data() + at) >= score:
                return 0
            readings.erase(readings.begin() + at)
            break
    while place < readings.size() and plain_score(readings.data() + place) >= score:
        place += 1
    readings.insert(readings.begin() + place, reading[0])
    shortlist.floor = max(shortlist.floor, score - shortlist.window)
    while <int>readings.size() > shortlist.most or readings.size() and plain_score(&readings.back()) < shortlist.floor:
        readings.pop_back()
    if <int>readings.size() == shortlist.most:
        shortlist.floor = max(shortlist.floor, plain_score(&readings.back()))
    return 0
