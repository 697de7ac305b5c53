"""The words that the decoder knows: the model's lexicon, its rare forms and compounds, and a user's extra words.

An out-of-vocabulary word is not thereby wrong. The language model gives `<unk>` a probability in context, and the word
gets a share of that: by its corpus frequency if it is attested, or else by a letter n-gram model.
"""

cimport cython
from libc.string cimport memcpy
from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport HYPHENATED, AnnotatedText, Candidate, TokenInfo
from spellchan.lexicon.affixes cimport Affixes
from spellchan.lexicon.forms cimport Compounds, Form, Forms
from spellchan.lexicon.lexicon cimport ATTESTED, FIXED, MISSPELLING, RARE, UNSEEN, VERIFIED, Entry, Lexicon
from spellchan.lexicon.words cimport WordList
from spellchan.lm.scorer cimport NgramModel, State
from spellchan.text.chars cimport MAX_WORD, Char, to_chars, to_str
from spellchan.text.tokens cimport WORD

from spellchan.lexicon.tables import section
from spellchan.lexicon.words import word_list_tables
from spellchan.text import tokens as text_tokens

cdef enum:
    UNKNOWN_CAPITAL = 180   # in 256ths: most unknown words are names
    MIN_STEM_LENGTH = 4

cdef float RESPELLING_COST = 0.7
cdef float MIN_COMPOUND_PRIOR = -10.3  # to be a candidate; any long string is one edit from some rarer compound

include "annotation.pxi"
include "compounds.pxi"
include "word_formation.pxi"


cdef const Entry* owned_form(AnnotatedText annotated, const Char* word, int length, const Entry* entry) except NULL:
    """A copy of the entry that is stored with its spelling, and lives as long as `annotated`."""
    cdef Form form
    form.entry, form.length = entry[0], length
    memcpy(form.chars, word, 2 * length)
    annotated.forms.push_back(form)
    return &annotated.forms.back().entry


@cython.final
cdef class Vocabulary:
    def __init__(
        self, Lexicon lexicon, tuple extras, NgramModel word_model, NgramModel letter_model, blocklist, language
    ):
        """`extras` are at most two lexicons of a user's or a collection's words. The first takes precedence."""
        cdef unsigned int token
        self.lexicon, self.extras, self.letter_model, self.blocklist = lexicon, extras, letter_model, blocklist
        self.first_extra, self.second_extra = extras + (None,) * (2 - len(extras))
        self.language = language["language"]
        self.forms = Forms(section(lexicon.tables, "forms")) if "forms.edges" in lexicon.tables else None
        self.compounds = Compounds(section(lexicon.tables, "parts")) if "parts.edges" in lexicon.tables else None
        if "respellings" in language:
            from spellchan.lexicon.respellings import Respellings

            self.respellings = Respellings(language["respellings"])
        self.has_elisions, self.has_accents = bool(language.get("elisions")), bool(language.get("accents"))
        self.has_capital_nouns = language.get("capital_nouns", False)
        self.scans_search_forms = self.forms is not None and language.get("scans_seek_forms", False)
        self.unknown_prior = word_model.unigram(0)
        self.unseen_mass, self.unseen_ceiling = language["unseen_mass"], language["unseen_ceiling"]
        self.word_separator = language.get("word_joint", " ")
        self.clitics = tuple(language.get("clitics", ()))
        self.foreign_words = frozenset(language.get("foreign_words", ()))
        self.prefixes = WordList(word_list_tables(sorted(language.get("prefixes", ()))))
        self.suffixes = WordList(word_list_tables(sorted(language.get("suffixes", ()))))
        self.affixes = Affixes(language)
        self.hyphenated_words = language.get("hyphenated_words", False)
        for kind, name in enumerate(text_tokens.PLACEHOLDERS):
            token = word_model.index(name)
            # Row 0 of a context model is for unknown words; numbers, commas and pauses follow.
            vector_row = (0, 1, 0, 2, 3)[kind]
            self.placeholders[kind] = Entry(token, word_model.unigram(token), 0, vector_row, UNKNOWN_CAPITAL, 0)
        letters = language["letters"] + "'-"
        self.letter_ids.resize(ord(max(letters)) + 1)
        for letter in letters:
            self.letter_ids[ord(letter)] = letter_model.index(letter)

    cdef const Entry* find(self, const Char* word, int length) noexcept nogil:
        cdef const Entry* extra = self.find_extra(word, length)
        return extra if extra != NULL else self.lexicon.find(word, length)

    cdef const Entry* find_extra(self, const Char* word, int length) noexcept nogil:
        cdef const Entry* found = self.first_extra.find(word, length) if self.first_extra is not None else NULL
        return self.second_extra.find(word, length) if found == NULL and self.second_extra is not None else found

    cdef const Entry* find_joined(self, const Char* word, int length, AnnotatedText annotated) except? NULL:
        """As `find`, for the pieces of a scanned word. They may also make a rare form or a compound."""
        cdef Entry compound
        if not self.scans_search_forms:
            return self.find(word, length)
        cdef const Entry* entry = self.find_form(word, length, annotated)
        if entry == NULL and self.find_compound(word, length, &compound):
            return owned_form(annotated, word, length, &compound)
        return entry

    cdef const Entry* find_form(self, const Char* word, int length, AnnotatedText annotated) except? NULL:
        """As `find`, but also among the rare forms."""
        cdef const Entry* entry = self.find(word, length)
        if entry != NULL or self.forms is None:
            return entry
        entry = self.forms.find(word, length)
        return owned_form(annotated, word, length, entry) if entry != NULL else NULL

    cdef bint find_compound(self, const Char* word, int length, Entry* entry) noexcept nogil:
        return self.compounds is not None and best_compound(self, word, length, entry)

    cdef int search_forms(self, const Char* word, int length, vector[Form]& found) except -1 nogil:
        """Add the rare forms and the compounds that are close to `word`."""
        self.forms.search(word, length, found)
        cdef size_t first = found.size(), at
        if self.compounds is not None:
            self.compounds.parts.search(word, length, found, True)
        for at in range(first, found.size()):
            if (
                not self.find_compound(found[at].chars, found[at].length, &found[at].entry)
                or found[at].entry.prior < MIN_COMPOUND_PRIOR
            ):
                found[at].entry.flags = RARE
        return 0

    cdef Lexicon lexicon_of(self, const Entry* entry):
        """The lexicon that holds this entry, or None."""
        cdef Lexicon extra
        if self.lexicon.holds(entry):
            return self.lexicon
        for extra in self.extras:
            if extra.holds(entry):
                return extra
        return None

    cdef str text(self, const Entry* entry, AnnotatedText annotated):
        cdef Lexicon lexicon = self.lexicon_of(entry)
        if lexicon is not None:
            return lexicon.words.text(entry - lexicon.entries)
        if entry.flags & RARE:
            return to_str((<const Form*>entry).chars, (<const Form*>entry).length)
        return annotated.local_words[entry - annotated.local_entries.data()]

    cdef str candidate_text(self, const Candidate* candidate, AnnotatedText annotated):
        if candidate.count == 1:
            return self.text(candidate.words[0], annotated)
        separator = "-" if candidate.flags & HYPHENATED else self.word_separator
        text = separator.join([self.text(candidate.words[i], annotated) for i in range(candidate.count)])
        return text.replace("' ", "'") if self.has_elisions else text

    cpdef bint is_blocked(self, str text, str before="", str after="") except -1:
        """Whether the folded `text` may not be offered between these two. The user's own words always may."""
        if not self.blocklist.matches(text, before, after):
            return False
        others = " ".join(["0" if self.is_user_word(word) else word for word in text.split(" ")])
        return self.blocklist.matches(others, before, after)

    cdef bint is_user_word(self, str word) except -1:
        """An elision before it, or a clitic after it, is ignored."""
        cdef Char chars[MAX_WORD]
        cdef const Entry* entry
        cdef int length
        for form in (word, max(word.split("'"), key=len)):
            length = to_chars(form, chars)
            entry = self.find_extra(chars, length) if length > 0 else NULL
            if entry != NULL and entry.flags & FIXED:
                return True
        return False

    cdef float spelling_prior(self, const Char* word, int length) noexcept nogil:
        """The log10 probability of an unattested word, by the letter n-gram model."""
        cdef State states[2]
        cdef float total = self.unseen_mass
        cdef int i, matched
        cdef unsigned int letter
        states[0] = self.letter_model.begin_state
        for i in range(length + 1):
            if i == length:
                letter = self.letter_model.end_id
            else:
                letter = self.letter_ids[word[i]] if word[i] < self.letter_ids.size() else 0
            total += self.letter_model.score(&states[i & 1], letter, &states[~i & 1], &matched)
        return min(total, self.unseen_ceiling)

    cdef void look_up(self, const Char* word, int length, TokenInfo* info) noexcept nogil:
        cdef int value = 0
        cdef const Entry* extra = self.find_extra(word, length)
        info.word = self.lexicon.words.find(word, length)
        info.known, info.attestation, info.composed = info.word >= 0 or extra != NULL, UNSEEN, False
        if info.known:
            info.entry = extra[0] if extra != NULL else self.lexicon.entries[info.word]
            return
        info.attestation = self.lexicon.attestation(word, length, &value)
        cdef const Entry* rare = self.forms.find(word, length) if self.forms is not None else NULL
        if rare != NULL:
            info.known, info.entry = True, rare[0]
            return
        info.entry = self.placeholders[<int>WORD]
        info.entry.prior = -value / 100.0 if info.attestation & ATTESTED else self.spelling_prior(word, length)
        info.entry.share = info.entry.prior - self.unknown_prior
        cdef Entry compound
        cdef float gain
        if info.attestation != MISSPELLING and self.find_compound(word, length, &compound):
            gain = max(info.entry.prior - compound.prior, 0)
            info.entry, info.composed = compound, True
            info.entry.prior, info.entry.share = compound.prior + gain, compound.share + gain

    cdef int look_up_respelled(self, respellings, str written, TokenInfo* info) except -1:
        """A variant spelling gets the standard one's entry, at a small cost, and is not replaced by another word."""
        cdef Char chars[MAX_WORD]
        cdef TokenInfo standard
        cdef int length
        for form in respellings.standard_forms(written) if respellings is not None else ():
            if (length := to_chars(form.lower(), chars)) > 0:
                self.look_up(chars, length, &standard)
                if standard.known or standard.composed and standard.entry.prior - RESPELLING_COST > info.entry.prior:
                    info.entry, info.known, info.composed, info.is_variant = standard.entry, True, False, True
                    info.entry.prior -= RESPELLING_COST
                    info.entry.share -= RESPELLING_COST
                    return 0
                if standard.attestation == VERIFIED and standard.entry.prior > info.entry.prior:
                    info.entry, info.attestation = standard.entry, VERIFIED
        return 0

    def knows(self, str word, bint compounds=True):
        """Whether the folded `word` is in a lexicon or among the rare forms, or with `compounds` a compound."""
        cdef Char chars[MAX_WORD]
        cdef TokenInfo info
        cdef int length = to_chars(word, chars)
        if length <= 0:
            return False
        self.look_up(chars, length, &info)
        if not info.known and info.attestation != MISSPELLING:
            self.look_up_respelled(self.respellings, word, &info)
        if info.known or info.composed and compounds or word.isalpha() and self.blocklist.matches(word):
            return True
        elided, apostrophe, rest = word.partition("'")
        return self.has_elisions and bool(rest) and self.knows(elided + apostrophe) and self.knows(rest, compounds)

    def is_verified(self, str text):
        """Whether the folded `text` is attested as right: a term, or two words with this hyphen or space."""
        cdef Char chars[MAX_WORD]
        cdef int unused, length = to_chars(text, chars)
        return length > 0 and self.lexicon.attestation(chars, length, &unused) == VERIFIED

    def entry(self, str word):
        """The entry of the folded `word`, or the one it would be scored by if it is unknown."""
        cdef Char chars[MAX_WORD]
        cdef TokenInfo info
        self.look_up(chars, to_chars(word[:MAX_WORD], chars), &info)
        return info.entry
