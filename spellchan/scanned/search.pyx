"""Search a trie of the lexicon for the words that a scanner may have misread as a given string.

There are two searches, both stack decoders that are pruned by the channel's cost: `lookalikes.pxi` corrects one token,
and `segmentation.pxi` a run of tokens whose spaces may be wrong too. They share the trie and its A* heuristic.
"""

include "trie.pxi"
include "lookalikes.pxi"
include "segmentation.pxi"
