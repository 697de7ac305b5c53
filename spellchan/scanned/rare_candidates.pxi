# Candidates that are in no trie: words with a regular ending, attested terms, rare inflected forms and compounds.

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from spellchan.channel.costs cimport MAX_SIDE, Channel, Observed, Rule, RuleGroup
from spellchan.decoding.lattice cimport NON_WORD, SAME_LETTERS, SPLIT, Candidate, CandidateList, TokenInfo, one_word
from spellchan.decoding.shortlist cimport Shortlist, new_shortlist, offer
from spellchan.decoding.splitting cimport find_part
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.forms cimport Form
from spellchan.lexicon.lexicon cimport ATTESTED, SUGGESTED, Entry
from spellchan.lexicon.words cimport edit_distance
from spellchan.text.chars cimport MAX_WORD, Char, to_chars, to_str

import re
import unicodedata

cdef enum:
    MIN_TERM_LENGTH = 5

cdef float LIGATURE_COST = 0.1
cdef float MAX_FORM_PRIOR = -6  # commoner forms are in the lexicon
cdef object HAS_LIGATURE = re.compile("[ﬀ-ﬆſ]").search

cdef struct RareSettings:   # the fields are keys of the model's settings
    float space_lost, burst     # as in LookalikeSettings
    float unlisted_rule     # the highest cost of a rule that leads to a term
    float unlisted_lead     # no term is sought once a candidate scores this much more than the token as written


@cython.final
@cython.internal
cdef class RareCandidates:
    cdef Vocabulary vocabulary
    cdef Channel channel
    cdef LexiconCandidates listed
    cdef RareSettings settings

    def __init__(self, LexiconCandidates listed, settings):
        self.vocabulary, self.channel, self.listed = listed.vocabulary, listed.search.channel, listed
        self.settings = settings

    cdef int offer_words(
        self, str text, const ScanToken* seen, float prior, CandidateList candidates, Shortlist* shortlist
    ) except -1:
        """For an unknown word. `prior` is its own log10 frequency."""
        self.offer_without_ligatures(text, candidates, shortlist)
        self.offer_splits_with_term(seen, candidates, shortlist)
        self.offer_terms(seen, prior, candidates, shortlist)
        if self.vocabulary.scans_search_forms and shortlist.threshold < MAX_FORM_PRIOR - self.settings.burst:
            self.offer_forms(seen, candidates, shortlist)
            self.offer_compounds(seen, candidates, shortlist)
        return 0

    cdef int offer_with_ending(
        self, const ScanToken* seen, str ending, float cost, CandidateList candidates, Shortlist* shortlist
    ) except -1:
        """Correct the token without its ending, and put that back: the lexicon lacks most such forms."""
        cdef vector[Candidate] stems
        cdef Shortlist stem_list = new_shortlist(&stems, shortlist.threshold + cost, shortlist.width, 3)
        cdef Candidate stem
        cdef Entry entry
        cdef int length = seen.length - len(ending)
        if length > 2:
            self.listed.offer_lookalikes(
                seen.chars + seen.head, seen.folded + seen.head, length, one_word(NULL, NON_WORD, 0, 0), &stem_list
            )
        for stem in stems:
            word, entry = self.vocabulary.text(stem.words[0], None) + ending, stem.words[0][0]
            if not self.vocabulary.knows(word):
                entry.prior, entry.share = entry.prior - cost, entry.share - cost
                offer_unlisted(self.vocabulary, word, &entry, stem.cost, stem.edits, candidates, shortlist, stem.flags)
        return 0

    cdef int offer_without_ligatures(self, str text, CandidateList candidates, Shortlist* shortlist) except -1:
        """A word that the lexicon lacks, and that only needs its ligatures written out."""
        cdef Entry entry
        if HAS_LIGATURE(text) and not self.vocabulary.knows(word := unicodedata.normalize("NFKC", text).lower()):
            entry = self.vocabulary.entry(word)
            offer_unlisted(self.vocabulary, word, &entry, LIGATURE_COST, 1, candidates, shortlist)
        return 0

    cdef int offer_splits_with_term(
        self, const ScanToken* seen, CandidateList candidates, Shortlist* shortlist
    ) except -1:
        """A common word that is run together with a term, before or after it."""
        cdef const Char* folded = seen.folded + seen.head
        cdef Candidate candidate = one_word(NULL, SPLIT, self.settings.space_lost, self.settings.space_lost)
        cdef const Entry* common
        cdef TokenInfo term
        cdef int size, side, start, length
        candidate.count, candidate.edits, candidate.flags = 2, 1, SAME_LETTERS
        for size in range(2, seen.length - MIN_TERM_LENGTH):
            for side in range(2):
                start, length = 0 if side else size, seen.length - size
                common = find_part(self.vocabulary, folded + side * length, size)
                if common == NULL or find_part(self.vocabulary, folded + start, length) != NULL:
                    continue
                self.vocabulary.look_up(folded + start, length, &term)
                score = common.prior + term.entry.prior - candidate.cost
                if (term.known or term.attestation & ATTESTED) and score > shortlist.threshold:
                    candidate.words[side] = common
                    candidate.words[1 - side] = unlisted_entry(to_str(folded + start, length), &term.entry, candidates)
                    if candidate.words[1 - side] != NULL:
                        offer(self.vocabulary, shortlist, &candidate)
        return 0

    cdef int offer_terms(
        self, const ScanToken* seen, float prior, CandidateList candidates, Shortlist* shortlist
    ) except -1:
        """Attested names and terms. They are stored only as hashes, so each cheap rule is undone and looked up."""
        cdef Observed observed  # not the search's: another thread may use that while a string is made here
        cdef const RuleGroup* group
        cdef const Rule* rule
        cdef Char word[MAX_WORD + 2 * MAX_SIDE]
        cdef TokenInfo info
        cdef int at, span, size, unused
        cdef uint32_t index
        cdef uint64_t meant
        if seen.length < MIN_TERM_LENGTH or shortlist.threshold + shortlist.width > prior + self.settings.unlisted_lead:
            return 0
        self.channel.observe(seen.chars + seen.head, seen.folded + seen.head, seen.length, &observed)
        for at in range(observed.length):
            for span in range(1, MAX_SIDE + 1):
                group = observed.groups[at][span]
                for index in range(group.start if group != NULL else 0, group.end if group != NULL else 0):
                    rule = &self.channel.rules[index]
                    if rule.cost > self.settings.unlisted_rule:
                        break
                    memcpy(word, observed.folded, 2 * at)
                    size, meant = at, rule.meant
                    while meant:
                        word[size], size, meant = meant & 0xFFFF, size + 1, meant >> 16
                    memcpy(word + size, observed.folded + at + span, 2 * (observed.length - at - span))
                    size += observed.length - at - span - 2
                    if size > MAX_WORD or size < MIN_TERM_LENGTH - 1 or not rule.meant:
                        continue
                    if not self.vocabulary.lexicon.attestation(word + 1, size, &unused) & ATTESTED:
                        if self.vocabulary.find(word + 1, size) == NULL:
                            continue
                    self.vocabulary.look_up(word + 1, size, &info)
                    if info.entry.flags & SUGGESTED or info.entry.prior <= prior:
                        continue
                    offer_unlisted(
                        self.vocabulary, to_str(word + 1, size), &info.entry, rule.cost + self.settings.burst, 1,
                        candidates, shortlist,
                    )
        return 0

    cdef int offer_forms(self, const ScanToken* seen, CandidateList candidates, Shortlist* shortlist) except -1:
        """The three best of the rare forms and compounds that are one or two edits away."""
        cdef const Char* folded = seen.folded + seen.head
        cdef vector[Form] near
        cdef list ranked = []
        cdef Observed observed
        cdef Form* form
        cdef size_t at
        self.vocabulary.search_forms(folded, seen.length, near)
        self.channel.observe(seen.chars + seen.head, folded, seen.length, &observed)
        for at in range(near.size()):
            form = &near[at]
            if form.entry.flags & SUGGESTED and form.entry.prior - self.settings.burst > shortlist.threshold:
                cost = self.channel.cost(&observed, form.chars, form.length, 99) + self.settings.burst
                edits = edit_distance(folded, seen.length, form.chars, form.length, 3)
                if edits and self.vocabulary.find(form.chars, form.length) == NULL:
                    ranked.append((cost - form.entry.prior, at, cost, edits))
        for _, at, cost, edits in sorted(ranked)[:3]:
            word = to_str(near[at].chars, near[at].length)
            offer_unlisted(self.vocabulary, word, &near[at].entry, cost, edits, candidates, shortlist)
        return 0

    cdef int offer_compounds(self, const ScanToken* seen, CandidateList candidates, Shortlist* shortlist) except -1:
        """Compounds with undamaged modifiers, however damaged the head is. The two longest modifiers are tried."""
        cdef const Char* folded = seen.folded + seen.head
        cdef float modifier_scores[MAX_WORD + 1]
        cdef Char chars[MAX_WORD]
        cdef vector[Candidate] heads
        cdef Shortlist head_list
        cdef Candidate head
        cdef Entry entry
        cdef int cut, tried = 0, length
        if self.vocabulary.compounds is None:
            return 0
        self.vocabulary.compounds.score_modifiers(folded, seen.length, modifier_scores)
        for cut in range(seen.length - SHORT_WORD, SHORT_WORD - 1, -1):
            if modifier_scores[cut] == -INFINITY or (tried := tried + 1) > 2:
                continue
            heads.clear()
            head_list = new_shortlist(&heads, shortlist.threshold - modifier_scores[cut], shortlist.width, 2)
            self.listed.offer_lookalikes(
                seen.chars + seen.head + cut, folded + cut, seen.length - cut, one_word(NULL, NON_WORD, 0, 0),
                &head_list,
            )
            for head in heads:
                word = to_str(folded, cut) + self.vocabulary.text(head.words[0], None)
                if (length := to_chars(word, chars)) > 0 and self.vocabulary.find_compound(chars, length, &entry):
                    offer_unlisted(self.vocabulary, word, &entry, head.cost, head.edits, candidates, shortlist)
        return 0
