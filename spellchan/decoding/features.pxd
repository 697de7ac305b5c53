from spellchan.decoding.lattice cimport Arc, Lattice, Passage

# What speaks for or against an edit. FEATURES in features.pyx names and explains them, in this order.
cdef enum Feature:
    BIAS, FIT_NEW, FIT_OLD, MATCHED_NEW, MATCHED_OLD, AFFINITY_NEW, AFFINITY_OLD, PRIOR_NEW, PRIOR_OLD
    CHANNEL, EDITS, SOUND_EDITS, CHANGES_FIRST, IS_LISTED, SHORTNESS, DAMAGE
    CAPITAL_NEW, CAPITAL_OLD, NAME_LIKE, STARTS_CAPITAL, ACRONYM_LIKE, IS_ATTESTED, IS_DOUBTFUL, IS_COMPOSED, REPEATS, IS_FROM_TEXT, ODD_SIGNS
    NOISE, NAME_BESIDE, UNKNOWN_BESIDE, IN_COMPOUND, ENGINE_DOUBT
    IS_SPLIT, IS_MERGE, IS_STRAY, KEEPS_LETTERS, HOMOPHONE, BY_APOSTROPHE, BY_INFLECTION, IS_CONFUSED, IS_NOTORIOUS
    FEATURE_COUNT

cdef bint describe_edit(Passage passage, Lattice lattice, const Arc* arc, float* features) noexcept
