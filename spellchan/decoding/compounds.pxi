# The probability of a compound that is in no word list: P(compound) = P(head) * P(modifier).
# In the language model, it has the token of its head.

from libc.math cimport INFINITY

from spellchan.lexicon.lexicon cimport RARE, SUGGESTED, Entry
from spellchan.text.chars cimport MAX_WORD, Char
from spellchan.text.tokens cimport WORD

cdef int MIN_MODIFIER_CAPITAL = 100     # in 256ths: a word that is capitalised this often may be a name or a term
cdef float MAX_HEAD_PRIOR = -4.2        # a more frequent word does not head more compounds
cdef float UNLISTED_MODIFIER_PRIOR = -5.5
cdef float UNLISTED_HEAD_PRIOR = -9     # of a head that occurs only in compounds


cdef bint best_compound(Vocabulary vocabulary, const Char* word, int length, Entry* entry) noexcept nogil:
    """Fill in `entry` for the likeliest analysis of `word`, and return whether there is one."""
    cdef float modifiers[MAX_WORD + 1]
    cdef const Entry* found
    cdef Entry head
    cdef float modifier
    cdef bint is_found = False
    cdef int cut
    vocabulary.compounds.score_modifiers(word, length, modifiers)
    for cut in range(1, length):
        if modifiers[cut] == -INFINITY:
            # Any name or term may be a modifier: Python·interpreter.
            found = vocabulary.find(word, cut) if MIN_STEM_LENGTH <= cut <= length - MIN_STEM_LENGTH else NULL
            if found == NULL or found.prior > MAX_HEAD_PRIOR or found.capital < MIN_MODIFIER_CAPITAL:
                continue
            modifiers[cut] = UNLISTED_MODIFIER_PRIOR
        found = vocabulary.find_extra(word + cut, length - cut) if length - cut >= MIN_STEM_LENGTH else NULL
        if found == NULL and not vocabulary.compounds.may_be_head(word + cut, length - cut):
            continue
        found = vocabulary.find(word + cut, length - cut)
        found = vocabulary.forms.find(word + cut, length - cut) if found == NULL else found
        head = found[0] if found != NULL else vocabulary.placeholders[<int>WORD]
        if found == NULL:
            head.prior, head.share = UNLISTED_HEAD_PRIOR, UNLISTED_HEAD_PRIOR - vocabulary.unknown_prior
        modifier = modifiers[cut] + min(MAX_HEAD_PRIOR - head.prior, 0)
        head.prior, head.share, head.flags = head.prior + modifier, head.share + modifier, RARE | SUGGESTED
        if not is_found or head.prior > entry.prior:
            entry[0], is_found = head, True
    return is_found
