"""What is known of each token as it stands, and so how likely it is to be right.

An unknown word is not thereby wrong. The language model gives `<unk>` a probability in context, and the word gets
a share of that: by its frequency if it has been met somewhere, or else by how plausible its letters are.
"""

cimport cython
from libc.math cimport INFINITY, log10
from libc.string cimport memcpy
from libcpp.vector cimport vector

from spellchan.lexicon.affixes cimport Affixes
from spellchan.decoding.lattice cimport HYPHENATED, AnnotatedText, Candidate, TokenInfo, is_compound_word
from spellchan.decoding.usage cimport Usage
from spellchan.lexicon.forms cimport Compounds, Form, Forms
from spellchan.lexicon.lexicon cimport (
    ATTESTED, DOUBTFUL, FIXED, MISSPELLING, RARE, SUGGESTED, UNSEEN, VERIFIED, Entry, Lexicon,
)
from spellchan.lexicon.words cimport WordList
from spellchan.lm.scorer cimport NgramModel, State
from spellchan.text.chars cimport MAX_WORD, Char, hash_chars, prefetch, to_chars, to_str
from spellchan.text.tokens cimport COMMA, HYPHEN, LOWER, OPAQUE, TITLE, WORD, TokenizedText, Token

from spellchan.decoding.usage import SURVEYING
from spellchan.lexicon.tables import section
from spellchan.lexicon.words import word_list_tables
from spellchan.text.tokens import COMMA_TOKEN, NUMBER_TOKEN, PAUSE_TOKEN, UNKNOWN_TOKEN

cdef enum:
    MOST_MEANT = 500        # bounds the work for each unknown word in a long text
    SHORTEST_MEANT = 5
    TEXT_SMOOTHING = 5000   # words of ordinary text that a short text's own counts are diluted in
    UNKNOWN_CAPITAL = 180   # most unknown words are names
    SHORTEST_STEM = 4
    LEAST_FRONT_CAPITAL = 100
    FETCHED_AHEAD = 24
    LONGEST_BARE = 12       # tokens
    TERM_USES = 3           # an unknown word that is used this often can be built on

cdef float JOINT_COST = 3
cdef float AFFIX_COST = 3
cdef float RESPELLING_COST = 0.7
cdef float COMMONEST_HEAD = -4.2    # commoner words end no more compounds for that
cdef float UNLISTED_FRONT = -5.5
cdef float RAREST_OFFERED = -10.3   # of compounds; any long string is an edit away from some rarer one
cdef float UNLISTED_HEAD = -9       # the prior of a part that only ever ends compounds
cdef float RAREST_STEM = -6.3
cdef float COMMONEST_STEM = -2.9    # function words run into their neighbours by mistake, not to make new words


@cython.final
cdef class Vocabulary:
    def __init__(
        self, Lexicon lexicon, tuple extras, NgramModel word_model, NgramModel letter_model, blocklist, language
    ):
        """`extras` are at most two lexicons of a user's or a collection's words. Each outranks all after it."""
        cdef unsigned int token
        self.lexicon, self.extras, self.letter_model, self.blocklist = lexicon, extras, letter_model, blocklist
        self.upper, self.lower = extras + (None,) * (2 - len(extras))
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
        for kind, name in enumerate((UNKNOWN_TOKEN, NUMBER_TOKEN, UNKNOWN_TOKEN, COMMA_TOKEN, PAUSE_TOKEN)):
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
        cdef const Entry* found = self.upper.find(word, length) if self.upper is not None else NULL
        return self.lower.find(word, length) if found == NULL and self.lower is not None else found

    cdef const Entry* find_joined(self, const Char* word, int length, AnnotatedText annotated) except? NULL:
        """As `find`, for the pieces of a scanned word. They may also make a rare form, which `passage` then keeps."""
        cdef const Entry* entry = self.find(word, length)
        cdef Form form
        if entry != NULL or not self.scans_search_forms:
            return entry
        entry = self.forms.find(word, length)
        if entry != NULL:
            form.entry = entry[0]
        elif not self.find_compound(word, length, &form.entry):
            return NULL
        form.length = length
        memcpy(form.chars, word, 2 * length)
        annotated.forms.push_back(form)
        return &annotated.forms.back().entry

    cdef bint find_compound(self, const Char* word, int length, Entry* entry) noexcept nogil:
        """A compound stands in its sentence as its last part does, but is rarer by the chance of those before."""
        cdef float fronts[MAX_WORD + 1]
        cdef const Entry* found
        cdef Entry head
        cdef float rarity
        cdef bint is_found = False
        cdef int cut
        if self.compounds is None:
            return False
        self.compounds.score_modifiers(word, length, fronts)
        for cut in range(1, length):
            if fronts[cut] == -INFINITY:
                # Any name or term may be put in front: Python·interpreter.
                found = self.find(word, cut) if SHORTEST_STEM <= cut <= length - SHORTEST_STEM else NULL
                if found == NULL or found.prior > COMMONEST_HEAD or found.capital < LEAST_FRONT_CAPITAL:
                    continue
                fronts[cut] = UNLISTED_FRONT
            found = self.find_extra(word + cut, length - cut) if length - cut >= SHORTEST_STEM else NULL
            if found == NULL and not self.compounds.may_be_head(word + cut, length - cut):
                continue
            found = self.find(word + cut, length - cut)
            found = self.forms.find(word + cut, length - cut) if found == NULL else found
            head = found[0] if found != NULL else self.placeholders[<int>WORD]
            if found == NULL:
                head.prior, head.share = UNLISTED_HEAD, UNLISTED_HEAD - self.unknown_prior
            rarity = fronts[cut] + min(COMMONEST_HEAD - head.prior, 0)
            head.prior, head.share, head.flags = head.prior + rarity, head.share + rarity, RARE | SUGGESTED
            if not is_found or head.prior > entry.prior:
                entry[0], is_found = head, True
        return is_found

    cdef int search_forms(self, const Char* word, int length, vector[Form]& found) except -1 nogil:
        """Add the rare forms and the compounds that are close to `word`."""
        self.forms.search(word, length, found)
        cdef size_t first = found.size(), at
        if self.compounds is not None:
            self.compounds.parts.search(word, length, found, True)
        for at in range(first, found.size()):
            if (
                not self.find_compound(found[at].chars, found[at].length, &found[at].entry)
                or found[at].entry.prior < RAREST_OFFERED
            ):
                found[at].entry.flags = RARE
        return 0

    cdef Lexicon lexicon_of(self, const Entry* entry):
        """The lexicon that has this very entry, or None."""
        cdef Lexicon extra
        if self.lexicon.holds(entry):
            return self.lexicon
        for extra in self.extras:
            if extra.holds(entry):
                return extra
        return None

    cdef str text(self, const Entry* entry, AnnotatedText annotated):
        cdef Lexicon lexicon_of = self.lexicon_of(entry)
        if lexicon_of is not None:
            return lexicon_of.words.text(entry - lexicon_of.entries)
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
        others = " ".join(["0" if self.is_users(word) else word for word in text.split(" ")])
        return self.blocklist.matches(others, before, after)

    cdef bint is_users(self, str word) except -1:
        """Also with an elision before it, or a clitic after it."""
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
        """The log10 frequency to expect of a word that has never been met."""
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

    cdef AnnotatedText annotate(self, TokenizedText tokenized, Usage usage):
        """`usage` is that of the text's project, if it has one, or `SURVEYING` while that is being counted."""
        cdef AnnotatedText annotated = AnnotatedText.__new__(AnnotatedText)
        cdef dict places = None
        cdef Token* token
        cdef TokenInfo* info
        cdef size_t at
        annotated.tokenized, annotated.cached_usage, annotated.has_capital_nouns = tokenized, usage, self.has_capital_nouns
        annotated.is_query = tokenized.tokens.size() <= LONGEST_BARE and "<" not in tokenized.text
        annotated.infos.resize(tokenized.tokens.size())
        for at in range(tokenized.tokens.size()):
            token, info = &tokenized.tokens[at], &annotated.infos[at]
            if at % FETCHED_AHEAD == 0:
                self.fetch_ahead(tokenized, at, min(at + FETCHED_AHEAD, tokenized.tokens.size()))
            info.confidence, info.repeats = -1, 1
            annotated.is_query &= token.shape == LOWER and token.kind < COMMA and not token.closes
            if token.kind != WORD:
                info.entry, info.word, info.known = self.placeholders[token.kind], -1, token.kind != OPAQUE
                continue
            annotated.word_count += 1
            self.look_up(&tokenized.folded[token.start], token.end - token.start, info)
            if info.entry.flags & DOUBTFUL and token.shape == LOWER:
                info.known, info.attestation = False, ATTESTED
                self.look_up_respelled(self.respellings, tokenized.text[token.start : token.end], info)
            elif not info.known and info.attestation != MISSPELLING:
                self.describe_stem(tokenized, token, info)
                self.look_up_respelled(self.respellings, tokenized.text[token.start : token.end], info)
                if self.compounds is None:
                    info.composed = self.is_composed(&tokenized.folded[token.start], token.end - token.start)
                if self.hyphenated_words and not info.known:
                    self.describe_parts(tokenized, token, info)
            if not info.known and self.compounds is not None and tokenized.classes[token.end] == HYPHEN:
                info.known = self.compounds.is_modifier(&tokenized.folded[token.start], token.end - token.start)
            if not info.known and self.blocklist.matches(tokenized.word(token)):
                info.known = True  # the lexicon may lack it, but no other word was meant
            token.locked |= info.entry.flags & FIXED != 0
            if not info.known and not token.locked:
                places = places or {}
                places.setdefault(tokenized.word(token), []).append(at)
        if places and usage is not SURVEYING:
            self.count_unknown(annotated, places)
        return annotated

    cdef void fetch_ahead(self, TokenizedText tokenized, size_t start, size_t end) noexcept:
        cdef WordList words = self.lexicon.words
        cdef const Token* tokens = tokenized.tokens.data()
        cdef int likely[FETCHED_AHEAD]
        cdef size_t at
        for at in range(start, end):
            words.prefetch_slot(&tokenized.folded[tokens[at].start], tokens[at].end - tokens[at].start)
        for at in range(start, end):
            likely[at - start] = words.guess_id(&tokenized.folded[tokens[at].start], tokens[at].end - tokens[at].start)
            prefetch(&words.offsets[likely[at - start]])
            prefetch(&self.lexicon.entries[likely[at - start]])
            prefetch(&self.lexicon.neighbour_starts[likely[at - start]])
        for at in range(start, end):
            prefetch(words.spelling(likely[at - start]))

    cdef int look_up_respelled(self, respellings, str written, TokenInfo* info) except -1:
        """A word in another orthography is as good as the standard one, but is not taken for any other."""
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

    cdef int describe_stem(self, TokenizedText tokenized, Token* token, TokenInfo* info) except -1:
        """Any word can take a clitic (Mira's, who'd), so a known or attested stem vouches for the whole."""
        cdef TokenInfo stem
        cdef str word = tokenized.word(token)
        cdef int length = word.rfind("'")
        if length > 0 and word[length:] in self.clitics:
            self.look_up(&tokenized.folded[token.start], length, &stem)
            if stem.known or stem.attestation == VERIFIED or stem.attestation == ATTESTED and token.shape != LOWER:
                info.entry.prior = stem.entry.prior - 2
                info.entry.share = info.entry.prior - self.unknown_prior
                info.known, token.locked = stem.known, True
        return 0

    cdef int describe_parts(self, TokenizedText tokenized, Token* token, TokenInfo* info) except -1:
        """Hyphens join words freely, and a particle may be hung on any. Other function words are joined by mistake."""
        cdef TokenInfo part
        cdef float rarest = 0, commonest = -99
        cdef int start = token.start
        cdef bint all_known = True
        cdef list parts = tokenized.word(token).split("-")
        if len(parts) == 1:
            return 0
        if "-" + parts[len(parts) - 1] in self.clitics:
            parts.pop()
        for text in parts:
            self.look_up(&tokenized.folded[start], len(text), &part)
            all_known &= part.known or part.attestation == ATTESTED or self.prefixes.index(text) >= 0
            rarest, commonest = min(rarest, part.entry.prior), max(commonest, part.entry.prior)
            start += len(text) + 1
        info.composed = all_known
        info.known = all_known and (len(parts) == 1 or commonest < COMMONEST_STEM)
        if all_known:
            info.entry.prior = max(info.entry.prior, min(rarest - JOINT_COST, self.unseen_ceiling))
            info.entry.share = info.entry.prior - self.unknown_prior
        return 0

    cdef bint is_composed(self, const Char* word, int length) noexcept:
        """A prefix or a word, and then a word or a suffix: reinjecting, homewear, blogless."""
        cdef int cut
        cdef bint first_is_word, second_is_word
        for cut in range(2, length - 2):
            first_is_word, second_is_word = self.is_stem(word, cut), self.is_stem(word + cut, length - cut)
            if second_is_word and (first_is_word or self.prefixes.find(word, cut) >= 0):
                return True
            if first_is_word and self.suffixes.find(word + cut, length - cut) >= 0:
                return True
        return False

    cdef bint is_stem(self, const Char* word, int length) noexcept:
        cdef const Entry* entry = self.find(word, length) if length >= SHORTEST_STEM else NULL
        return entry != NULL and not entry.flags & DOUBTFUL and RAREST_STEM < entry.prior < COMMONEST_STEM

    cdef int describe_derived(self, AnnotatedText annotated, str word, TokenInfo* info) except -1:
        """A word regularly formed from one of the lexicon's or the writers' own is likelier than its letters say."""
        cdef Char chars[MAX_WORD]
        cdef TokenInfo stem
        cdef int length, uses
        for text, cut in self.affixes.stems(word):
            if (length := to_chars(text, chars)) < 0:
                continue
            self.look_up(chars, length, &stem)
            if not stem.known and stem.attestation != MISSPELLING:
                self.look_up_respelled(self.respellings, text, &stem)
            uses = annotated.usage().count(hash_chars(chars, length))
            if stem.entry.flags & FIXED and cut < len(word):  # the user's word, with an ending
                info.known, info.stem_length = True, cut
                return 0
            if MISSPELLING in (info.attestation, stem.attestation) or stem.entry.prior > COMMONEST_STEM:
                continue
            if stem.known and not stem.entry.flags & DOUBTFUL:
                if length < SHORTEST_STEM:
                    continue
            elif uses >= TERM_USES or length > 2 and annotated.usage().has_in_code(text):
                info.repeats = max(info.repeats, uses)
                info.in_code |= length >= SHORTEST_STEM and annotated.usage().has_in_code(text)
            elif length <= SHORTEST_STEM or stem.attestation != VERIFIED and not (stem.known and stem.entry.capital < 128):
                continue
            info.stem_length = max(info.stem_length, cut)
            if info.word < 0 and stem.entry.prior - AFFIX_COST > info.entry.prior:
                info.entry.prior = min(stem.entry.prior - AFFIX_COST, max(self.unseen_ceiling, info.entry.prior))
                info.entry.share = info.entry.prior - self.unknown_prior
        return 0

    cdef int count_unknown(self, AnnotatedText annotated, dict places) except -1:
        """Note repeats, and list the unknown words that recur or look like names: their near misses get to see them."""
        cdef Entry entry
        cdef Token* token
        cdef TokenInfo* info
        cdef TokenInfo* other
        cdef list meant = [], where
        cdef int at
        cdef Usage usage = annotated.usage()
        for word, where in places.items():
            info = &annotated.infos[where[0]]
            info.repeats, info.in_code = max(usage.count(annotated.usage_key(where[0])), 1), usage.has_in_code(word)
            if (info.attestation != MISSPELLING or self.extras) and not is_compound_word(info):
                self.describe_derived(annotated, word, info)
            for at in where:
                token, other = &annotated.tokenized.tokens[at], &annotated.infos[at]
                other.repeats, other.in_code, other.stem_length = info.repeats, info.in_code, info.stem_length
                if info.stem_length:
                    other.entry, other.known = info.entry, info.known
                    token.locked = info.known
                other.suspect = token.shape == LOWER and not (other.attestation & ATTESTED or other.stem_length or other.in_code)
                other.suspect &= not is_compound_word(other)
                annotated.suspect_count += other.suspect
            if info.repeats > 1 or token.shape == TITLE and not token.initial:
                if info.word < 0 and info.attestation != MISSPELLING and len(word) >= SHORTEST_MEANT:
                    meant.append((-info.repeats, word, at))
        if len(places) > 1:
            annotated.local_words = []
            for negative_count, word, at in sorted(meant)[:MOST_MEANT]:
                entry = self.placeholders[<int>WORD]
                entry.prior = log10(-negative_count / float(usage.word_count + TEXT_SMOOTHING))
                entry.share, entry.flags = entry.prior - self.unknown_prior, SUGGESTED
                entry.capital = 8 if annotated.tokenized.tokens[at].shape == LOWER else 248
                annotated.local_entries.push_back(entry)
                annotated.local_words.append(word)
                annotated.local_tokens.push_back(at)
        return 0

    def knows(self, str word, bint compounds=True):
        """Whether the folded `word` is in a lexicon or among the rare forms, or with `compounds` well made of them."""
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
        """Whether the folded `text` is on record as rightly written: a term, or two words with this hyphen or space."""
        cdef Char chars[MAX_WORD]
        cdef int unused, length = to_chars(text, chars)
        return length > 0 and self.lexicon.attestation(chars, length, &unused) == VERIFIED

    def entry(self, str word):
        """The entry of the folded `word`, or the one it would be scored by if it is unknown."""
        cdef Char chars[MAX_WORD]
        cdef TokenInfo info
        self.look_up(chars, to_chars(word[:MAX_WORD], chars), &info)
        return info.entry
