"""Decide a query's edits again, with a catalogue's words as further candidates and its pairs as context.

A query is about the catalogue, or about something else. In the first case its language model is a mixture:

    P(word | previous) = the catalogue's bigrams + its nearby words + its unigrams + the language's own bigrams

In the second it has only the language's bigrams, and only the decoder's candidates.

The forward-backward algorithm gives each candidate its probability. Where the catalogue has neither the word as written
nor its likeliest replacement, the decoder's own choice stands.
"""

cimport cython
from libc.math cimport log10
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from spellchan.channel.costs cimport Channel, Observed
from spellchan.decoding.catalogue cimport (
    REACH, Catalogue, CatalogueIndex, WordSpan, find_words, folded_word, near_key, text_key,
)
from spellchan.decoding.lattice cimport TokenInfo
from spellchan.decoding.usage cimport Usage, pair_key
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport DOUBTFUL, FIXED, MISSPELLING
from spellchan.lexicon.words cimport Match
from spellchan.lm.scorer cimport NgramModel, State
from spellchan.text.chars cimport MAX_WORD, Char, to_chars

from operator import attrgetter

from spellchan.decoding.results import DecodedEdit, DecoderOutput, Replacement
from spellchan.text.accents import lacks_accents

include "query_lattice.pxi"

cdef double MIN_ALTERNATIVE = 0.01
cdef double MIN_FOR_REAL_WORD = 0.9  # a wrong edit of one answers another question than the one that was asked


@cython.final
cdef class QueryRescorer:
    cdef Vocabulary vocabulary
    cdef Channel channel
    cdef NgramModel model
    cdef object tokenizer
    cdef float real_word_channel

    def __init__(self, decoder, Channel channel not None, NgramModel model not None, costs):
        """`costs` are the channel's `lattice` settings."""
        self.vocabulary, self.tokenizer = decoder.vocabulary, decoder.tokenizer
        self.channel, self.model, self.real_word_channel = channel, model, costs["real_word_channel"]

    def rescore(self, Catalogue catalogue not None, str text not None, protect, output, float min_confidence):
        cdef QueryLattice lattice = QueryLattice.__new__(QueryLattice)
        cdef int at = 0
        lattice.vocabulary, lattice.channel, lattice.model = self.vocabulary, self.channel, self.model
        lattice.index, lattice.pairs = catalogue.index(), catalogue.pairs
        lattice.real_word_channel = self.real_word_channel
        decoded, edits = lattice.fill(text, output.edits)
        editable, taken = None, [edit.span for edit in edits]
        while at < lattice.size:
            own, new = decoded.get(at), None
            best = lattice.best_at(at)
            least = max(min_confidence, MIN_FOR_REAL_WORD * lattice.arcs[at].first.is_known)
            if best >= 0 and lattice.is_in_catalogue(best) and lattice.arcs[best].probability >= least:
                new = self.edit_of(lattice, best)
                if editable is None:
                    editable = self.tokenizer.tokenize(text, protect).editable_spans()
                new = new if self.may_make(text, new, editable) else None
            if new is None and own is not None and not lattice.has_written(at):
                new = own
            at += 1
            if new is not None and not any([start < new.end and new.start < end for start, end in taken]):
                edits.append(new)
                taken.append(new.span)
        if output.unknown:
            taken += [lattice.span_of(at, at + 1) for at in range(lattice.size) if lattice.has_written(at)]
        unknown = [span for span in output.unknown if not any([start <= span[0] < end for start, end in taken])]
        return DecoderOutput(sorted(edits), unknown)

    cdef edit_of(self, QueryLattice lattice, int best):
        cdef QueryArc* arc = &lattice.arcs[best]
        cdef QueryArc* other
        cdef int at
        replacements = []
        for at in range(lattice.size, <int>lattice.arcs.size()):
            other = &lattice.arcs[at]
            if at == best or other.start == arc.start and other.end == arc.end and other.probability > MIN_ALTERNATIVE:
                text = lattice.texts[at]
                if at == best or not self.vocabulary.is_blocked(text):
                    replacements.append(Replacement(text, other.probability, other.channel, lattice.score_of(at)))
        replacements.sort(key=attrgetter("probability"), reverse=True)
        kind = "real-word" if lattice.arcs[arc.start].first.is_known else "non-word"
        kind = "merge" if arc.end - arc.start > 1 else "split" if arc.has_two_words else kind
        start, end = lattice.span_of(arc.start, arc.end)
        return DecodedEdit(start, end, kind, arc.start == 0, lattice.score_of(arc.start), replacements)

    cdef bint may_make(self, str text, edit, list editable) except -1:
        """Both its ends must lie in words that the tokenizer allows to be edited."""
        for offset in (edit.start, edit.end - 1):
            if not any([start <= offset < end for start, end in editable]):
                return False
        before, after = text[: edit.start].lower(), text[edit.end :].lower()
        return not self.vocabulary.is_blocked(edit.replacements[0].text, before, after)
