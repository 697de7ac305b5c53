"""Elided words, such as the l' of l'homme. Each is a token of its own, unless its apostrophe is lost."""

cimport cython

from spellchan.decoding.lattice cimport SAME_LETTERS, SPLIT, AnnotatedText, Candidate, Lattice, one_word
from spellchan.decoding.shortlist cimport Shortlist, offer
from spellchan.decoding.splitting cimport find_part
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport APOSTROPHE, Entry
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport ONE_SPACE, Token

cdef int MAX_ELISION_LENGTH = 8


@cython.final
cdef class Elisions:
    def __init__(self, Vocabulary vocabulary, language):
        self.vocabulary, self.words = vocabulary, frozenset(language.get("elisions", ()))
        self.next_letters = language.get("after_elision", "")

    cdef bint forbids(self, AnnotatedText annotated, const Token* token, const Candidate* candidate) except -1:
        """Only words with certain first letters can follow an elision."""
        return token.elided and self.vocabulary.candidate_text(candidate, annotated)[:1] not in self.next_letters

    cdef bint read(self, str elided, str rest, float cost, Candidate* candidate) except -1:
        """Fill in `candidate`, and return whether the two make an elision and a word that may follow it."""
        cdef Char chars[MAX_WORD]
        if elided not in self.words or not rest or rest[0] not in self.next_letters:
            return False
        cdef const Entry* first = self.vocabulary.find(chars, to_chars(elided + "'", chars))
        cdef const Entry* second = find_part(self.vocabulary, chars, to_chars(rest[:MAX_WORD], chars))
        candidate[0] = one_word(first, SPLIT, cost, cost)
        candidate.words[1], candidate.count, candidate.edits, candidate.flags = second, 2, 1, SAME_LETTERS | APOSTROPHE
        return first != NULL and second != NULL

    cdef int offer_joined(self, str word, float cost, Shortlist* shortlist) except -1:
        """Offer the candidates for a lost apostrophe, lhomme, and for a lost space before an elision: pourl'homme."""
        cdef Char chars[MAX_WORD]
        cdef const Entry* head
        cdef Candidate candidate
        cdef int cut
        for cut in range(1, min(len(word), MAX_ELISION_LENGTH) if self.words else 0):
            if self.read(word[:cut], word[cut:], cost, &candidate):
                offer(self.vocabulary, shortlist, &candidate)
        front, _, rest = word.partition("'")
        for cut in range(max(len(front) - MAX_ELISION_LENGTH, 1), len(front) if rest and len(front) < MAX_WORD else 0):
            head = find_part(self.vocabulary, chars, to_chars(front[:cut], chars))
            if head != NULL and self.read(front[cut:], rest, cost, &candidate):
                candidate.words[1], candidate.words[2] = candidate.words[0], candidate.words[1]
                candidate.words[0], candidate.count, candidate.flags = head, 3, SAME_LETTERS
                offer(self.vocabulary, shortlist, &candidate)
        return 0

    cdef int add_parted(self, AnnotatedText annotated, Lattice lattice, int at, str elided, float cost) except -1:
        """Add the arc for a space written for the apostrophe: l homme. The token at `at` is read as `elided`."""
        cdef const Token* next = &annotated.tokenized.tokens[lattice.start + at] + 1
        cdef Candidate candidate
        if at + 1 < lattice.size and next.separator == ONE_SPACE:
            if self.read(elided, annotated.tokenized.word(next), cost, &candidate):
                lattice.add(at, at + 2, &candidate, 0)
        return 0
