"""Pack words into the tables that a `Lexicon` reads: for a model's folder, or in memory for a user's words."""

import struct
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

from spellchan.lexicon.lexicon import Flag, pack_attestation
from spellchan.lexicon.tables import Tables
from spellchan.lexicon.words import MAX_LENGTH, WordList, delete_index_tables, word_list_tables

_ENTRY = struct.Struct("<IffHBB")
_NEIGHBOUR = struct.Struct("<IHH")


class EntryFields(NamedTuple):
    """What a lexicon knows of a word; lexicon.pxd explains the fields. `capital` is a probability here."""

    token: int
    prior: float
    share: float
    vector: int = 0
    capital: float = 0.5
    flags: int = Flag.SUGGESTED


def lexicon_tables(entries: Mapping[str, EntryFields], sound_key: Callable[[str], str]) -> Tables:
    """The tables of a lexicon with no neighbours and no attestations yet."""
    words = sorted(entries)
    rows = [entries[word] for word in words]
    word_tables = word_list_tables(words)
    suggested = {index: row.prior for index, row in enumerate(rows) if row.flags & Flag.SUGGESTED}
    return {
        **_named("words", word_tables),
        **_named("deletes", delete_index_tables(WordList(word_tables), suggested, 2)),
        "entries": packed_entries(rows),
        **_sound_tables(words, suggested, sound_key),
        **neighbour_tables([()] * len(words)),
        **attestation_tables(()),
    }


def unpacked_entries(table: bytes | memoryview) -> list[EntryFields]:
    return [entry._replace(capital=entry.capital / 256) for entry in map(EntryFields._make, _ENTRY.iter_unpack(table))]


def neighbour_tables(neighbours: Sequence[Sequence[tuple[int, int, float]]]) -> Tables:
    """For each word id, the (id, relation, cost) of the words it may have been written for."""
    rows = (_NEIGHBOUR.pack(word, relation, round(cost * 1000)) for word, relation, cost in chain(*neighbours))
    return {"neighbour_starts": _starts(map(len, neighbours)), "neighbours": b"".join(rows)}


def attestation_tables(attestations: Iterable[tuple[str, int, int]]) -> Tables:
    """Strings outside the lexicon, as (string, Attestation, value)."""
    packed = (pack_attestation(*attestation) for attestation in attestations if len(attestation[0]) <= MAX_LENGTH)
    return {"sightings": array("Q", sorted(packed)).tobytes()}


def packed_entries(entries: Iterable[EntryFields]) -> bytes:
    return b"".join(_ENTRY.pack(*row[:4], min(255, int(row.capital * 256)), row.flags) for row in entries)


def _sound_tables(words: Sequence[str], priors: Mapping[int, float], sound_key: Callable[[str], str]) -> Tables:
    by_key: dict[str, list[int]] = {}
    for word in sorted(priors, key=lambda word: (-priors[word], word)):
        by_key.setdefault(sound_key(words[word])[:MAX_LENGTH], []).append(word)
    keys = sorted(by_key)
    groups = [by_key[key] for key in keys]
    sound_of = array("I", bytes(4 * len(words)))
    for sound, group in enumerate(groups):
        for word in group:
            sound_of[word] = sound
    key_tables = word_list_tables(keys)
    best_priors = {sound: priors[group[0]] for sound, group in enumerate(groups)}
    return {
        **_named("sounds", key_tables),
        **_named("sound_deletes", delete_index_tables(WordList(key_tables), best_priors, 1)),
        "sound_of": sound_of.tobytes(),
        "sound_starts": _starts(map(len, groups)),
        "sound_words": array("I", chain(*groups)).tobytes(),
    }


def _starts(lengths: Iterable[int]) -> bytes:
    return array("I", accumulate(lengths, initial=0)).tobytes()


def _named(name: str, tables: Tables) -> Tables:
    return {f"{name}.{key}": table for key, table in tables.items()}
