"""Write a model's folder from its trained parts.

The files are written to a scratch folder beside the target, which is then renamed, so the model appears whole or not
at all. The lexicon is packed last, because its entries refer to the n-gram model's tokens.
"""

import glob
import json
import math
import os
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from spellchan.channel.costs import Channel, pack_rules
from spellchan.channel.keyboards import slip_rules
from spellchan.channel.rules import Rule
from spellchan.errors import ModelError
from spellchan.lexicon.automaton import automaton_tables
from spellchan.lexicon.lexicon import Attestation, Flag, Lexicon
from spellchan.lexicon.packing import EntryFields, attestation_tables, lexicon_tables, neighbour_tables, packed_entries
from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.lexicon.tables import Tables
from spellchan.lm.binary import write_trie
from spellchan.lm.scorer import NgramModel
from spellchan.lm.table import NgramTable
from spellchan.model import model as files
from spellchan.model.folder import MANIFEST, SETTINGS, read_manifest, write_manifest
from spellchan.model.tables import write_tables
from spellchan.model.upgrading import with_defaults
from spellchan.system.locking import locked
from spellchan.training.corpus.corpus import BEGIN, END, PLACEHOLDERS
from spellchan.training.lexicon.neighbours import WordRelations, find_neighbours
from spellchan.training.lexicon.word import Word
from spellchan.training.lm.kneser_ney import estimate

ATTESTATION_VALUE_BITS = 22  # an attestation is a hash, two bits for its kind, and this many for its value
_LETTER_ORDER = 5
# The lowest log10 P(spelling | token). A writer who always uses a word's rarer spelling is not making errors.
MIN_VARIANT_SHARE = -0.6


@dataclass
class ModelParts:
    """Everything in a model but its word n-grams."""

    settings: dict[str, Any]
    words: Mapping[str, Word]
    rules: Mapping[str, Mapping[Rule, float]] = field(default_factory=dict)  # by channel
    word_relations: WordRelations = field(default_factory=WordRelations)
    attested: Mapping[str, float] = field(default_factory=dict)  # frequencies of strings outside the lexicon
    misspellings: Mapping[str, str] = field(default_factory=dict)
    compounds: Iterable[str] = ()  # pairs of words that are right as written, with a space or a hyphen
    context_model: tuple[Sequence[str], Tables] | None = None  # its vocabulary and its tables
    sentence_model: Path | None = None  # its file
    verified: Mapping[str, float] = field(default_factory=dict)  # as `attested`, but known to be rightly spelled
    notice: str = ""
    channel_tables: Tables = field(default_factory=dict)  # of a channel that is not made of rules
    automata: Tables = field(default_factory=dict)  # of rare forms and of the parts of compounds
    form_entries: Sequence[Word] = ()  # the entries of the rare forms, each with a class as its token
    parent: Lexicon | None = None  # its attestations of out-of-vocabulary strings carry over
    letter_model: Path | None = None  # by default it is estimated from the words


def listed_forms(forms: Mapping[str, Word], families: Iterable[str]) -> tuple[Tables, list[Word]]:
    """The automaton of explicitly listed rare forms, and their distinct entries, of which there must be few."""
    kinds = {word: number for number, word in enumerate(dict.fromkeys(forms.values()))}
    tables = automaton_tables({text: kinds[word] for text, word in forms.items()}, families)
    marked = [word._replace(flags=word.flags | Flag.RARE) for word in kinds]
    return {f"forms.{name}": table for name, table in tables.items()}, marked


def clear_leftovers(folder: Path) -> None:
    """Remove the scratch folders of killed runs. If one holds the only copy of the old model, put that back."""
    folder = folder.resolve()
    for scratch in sorted(folder.parent.glob(glob.escape(_scratch_prefix(folder)) + "*")):
        if not scratch.is_dir() or not set(os.listdir(scratch)) <= {"lock", "new", "old"}:
            continue
        with locked(scratch / "lock") as is_abandoned:
            if is_abandoned and (scratch / "old").is_dir() and not folder.exists():
                os.rename(scratch / "old", folder)
        if is_abandoned:
            shutil.rmtree(scratch, ignore_errors=True)


def _scratch_prefix(folder: Path) -> str:
    return f".{folder.name}.partial-"


def check_target(folder: Path) -> None:
    """Refuse a folder in which writing a model would destroy something else."""
    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        return
    try:
        own = {MANIFEST, *read_manifest(folder)}
    except ModelError:
        raise ModelError(f"{folder} exists and is not a model; choose another folder") from None
    if others := sorted({path.name for path in folder.iterdir()} - own - {".DS_Store"}):
        raise ModelError(f"{folder} holds {others[0]}, which is no part of its model; move it or choose another folder")


def write_model(parts: ModelParts, word_model: NgramTable, folder: Path) -> None:
    with replacing_folder(folder) as new:
        _write_files(parts, word_model, new)


@contextmanager
def replacing_folder(folder: Path) -> Iterator[Path]:
    """An empty folder to write a model to. It replaces the model in `folder`, if there is one, once it is complete."""
    folder = folder.resolve()
    check_target(folder)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory(dir=folder.parent, prefix=_scratch_prefix(folder)) as scratch,
        locked(Path(scratch, "lock")),
    ):
        new, old = Path(scratch, "new"), Path(scratch, "old")
        new.mkdir()
        yield new
        if folder.exists():
            os.rename(folder, old)
        try:
            os.rename(new, folder)
        finally:
            if not folder.exists() and old.exists():
                os.rename(old, folder)


def _write_files(parts: ModelParts, ngrams: NgramTable, folder: Path) -> None:
    write_trie(ngrams, folder / files.WORD_MODEL)
    if parts.letter_model:
        shutil.copyfile(parts.letter_model, folder / files.LETTER_MODEL)
    else:
        letters = _letter_model([*parts.words, *parts.attested], parts.settings["letters"])
        write_trie(letters, folder / files.LETTER_MODEL)
    channels = {name: pack_rules(parts.rules[name]) for name in sorted(parts.rules)}
    write_tables(folder / files.CHANNELS, {**channels, **parts.channel_tables})
    word_model = NgramModel((folder / files.WORD_MODEL).read_bytes())
    write_tables(folder / files.LEXICON, packed_lexicon(parts, word_model, channels.get("keyboard")))
    if parts.context_model:
        write_tables(folder / files.CONTEXT_MODEL, parts.context_model[1])
    if parts.sentence_model:
        shutil.copyfile(parts.sentence_model, folder / files.SENTENCE_MODEL)
    if parts.notice:
        (folder / "NOTICE").write_text(parts.notice, "utf-8", newline="\n")
    write_settings(with_defaults(parts.settings), folder / SETTINGS)
    write_manifest(folder)


def write_settings(settings: Mapping[str, Any], path: Path) -> None:
    path.write_text(json.dumps(settings, ensure_ascii=False, indent=1) + "\n", "utf-8", newline="\n")


def packed_lexicon(parts: ModelParts, word_model: NgramModel, typing_rules: bytes | None) -> Tables:
    settings, typed = parts.settings, parts.settings["channels"]["keyboard"]
    tables = dict(lexicon_tables(_entries(parts, word_model), SOUND_KEYS[settings["sound_key"]]))
    lexicon = Lexicon(tables)
    if typing_rules is not None:
        channel = Channel([typing_rules, slip_rules(settings["keyboard"], typed["slips"])], **typed["plain_edits"])
        neighbours = find_neighbours(lexicon, channel, parts.word_relations, typed["lattice"], **typed["neighbours"])
        tables |= neighbour_tables(neighbours)
    tables |= parts.automata
    if parts.form_entries:
        rows = _context_rows(parts)
        tables["forms.entries"] = packed_entries(_class_member(word, word_model, rows) for word in parts.form_entries)
    attestations = {
        word: (kind, round(-100 * math.log10(rate)))
        for kind, rates in ((Attestation.ATTESTED, parts.attested), (Attestation.VERIFIED, parts.verified))
        for word, rate in rates.items()
    }
    attestations |= {
        wrong: (Attestation.MISSPELLING, lexicon.words.index(right)) for wrong, right in parts.misspellings.items()
    }
    attestations |= dict.fromkeys(parts.compounds, (Attestation.VERIFIED, 0))
    tables |= attestation_tables((text, kind, value) for text, (kind, value) in attestations.items() if value >= 0)
    if parts.parent is None:
        return tables
    return {**parts.parent.tables, **tables, "sightings": _with_inherited(tables["sightings"], parts.parent, lexicon)}


def _with_inherited(own: bytes | memoryview, parent: Lexicon, lexicon: Lexicon) -> bytes:
    """Merge in the parent's attestations. A misspelling's value is a word id, so it is mapped to the new lexicon."""
    new_ids = np.array([lexicon.words.index(word) for word in parent.words], np.int64)
    new, old = np.frombuffer(own, np.int64), np.frombuffer(parent.tables["sightings"], np.int64)
    old = old[~np.isin(old >> ATTESTATION_VALUE_BITS + 2, new >> ATTESTATION_VALUE_BITS + 2)]
    is_misspelling = old >> ATTESTATION_VALUE_BITS & 3 == int(Attestation.MISSPELLING)
    meant = old[is_misspelling] & (1 << ATTESTATION_VALUE_BITS) - 1
    moved = (old[is_misspelling] - meant + new_ids[meant])[new_ids[meant] >= 0]
    return np.sort(np.concatenate([new, old[~is_misspelling], moved]).view(np.uint64)).tobytes()


def _context_rows(parts: ModelParts) -> dict[str, int]:
    return {word: row for row, word in enumerate(parts.context_model[0])} if parts.context_model else {}


def _class_member(word: Word, word_model: NgramModel, rows: Mapping[str, int]) -> EntryFields:
    """The entry of a word whose token is a class. Its share is log10 P(word | class)."""
    token, prior = word_model.index(word.token), math.log10(word.frequency)
    share = prior - word_model.scores([token], begin=False)[0]
    return EntryFields(token, prior, share, rows.get(word.token, 0), word.capital, word.flags)


def _entries(parts: ModelParts, word_model: NgramModel) -> dict[str, EntryFields]:
    rows = _context_rows(parts)
    token_frequencies: dict[str, float] = Counter()  # type: ignore[assignment]
    for word in parts.words.values():
        token_frequencies[word.token] += word.frequency
    unknown_prior = word_model.scores([0], begin=False)[0]
    entries = {}
    for text, word in parts.words.items():
        if word.token.startswith("<"):
            entries[text] = _class_member(word, word_model, rows)
            continue
        token, prior = word_model.index(word.token), math.log10(word.frequency)
        share = max(prior - math.log10(token_frequencies[word.token]), MIN_VARIANT_SHARE)
        if token:
            prior = math.log10(token_frequencies[word.token]) + share
        row = rows.get(word.token, rows.get(text, 0))
        entries[text] = EntryFields(
            token, prior, share if token else prior - unknown_prior, row, word.capital, word.flags
        )
    return entries


def _letter_model(words: Iterable[str], letters: str) -> NgramTable:
    """A character n-gram model, trained on word types: unknown words resemble rare words, not `the`."""
    vocabulary = [*PLACEHOLDERS[:3], *letters, "'", "-"]
    numbers = {letter: number for number, letter in enumerate(vocabulary)}
    spelled = [n for word in words for n in (BEGIN, *(numbers.get(letter, 0) for letter in word), END)]
    return estimate([np.array(spelled, np.uint32)], vocabulary, _LETTER_ORDER, min_counts=(1, 1, 1, 2, 4))
