"""The Chinese channels: which character may be written for which, and at what cost.

Errors in typed text are mostly characters that sound alike, and some that look alike; scans have only the latter. A
substitution is cheaper if it is listed as a well-known one, or if it is mined from the web's word list: a rare word
that differs from a far commoner one by a character of the same sound is usually a misspelling of it.

Writers confuse characters that share their parts, which Unihan lists. An OCR engine confuses any that look alike.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import permutations
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from scripts.model_sources.chinese import Unihan
from scripts.recipes.han_glyphs import similarities, simplified_face
from spellchan.chinese.confusions import Trait
from spellchan.chinese.pinyin import Pronunciations, syllable_distance

Pair = tuple[str, str]  # meant, seen
Table = dict[Pair, tuple[float, int]]

LIST = Path(__file__).resolve().parent.parent / "languages" / "zh-confusions.txt"

HOMOPHONE_COST = 2.0
TONE_COST = 0.2  # an input method takes no tones
DISTANCE_COST = 2.0  # of a whole change of initial or final
RARE_READING_COST = 0.6
SHAPE_COSTS: dict[int, float] = {
    Trait.LOOKS_ALIKE: 3.4,
    Trait.SAME_PHONETIC: 3.6,
    Trait.LOOKS_ALIKE | Trait.SAME_PHONETIC: 3.0,
}
# A glyph's cost falls with its similarity, which is about 2 for the hundredth most similar and 6 for a twin.
GLYPH_COST, GLYPH_SLOPE, MIN_GLYPH_COST = 5.5, 0.65, 1.4
TYPED_SIMILARITY = 4.0  # from here on, writers confuse two glyphs too
NOTORIOUS_DISCOUNT = 0.6
MINED_DISCOUNT = 0.15  # for each doubling
MAX_TYPED, MAX_SCANNED = 56, 128  # candidates for one character
MAX_RARELY_SCANNED = 32  # for a rare one
RARE, COMMON = 1e-6, 1e-3  # frequencies
LOOKALIKE_BONUS = 0.7  # a bonus in choosing those, or a syllable like shi would leave room only for homophones
MINED_RATIO = 10


def tables(
    readings: Pronunciations, unihan: Unihan, frequencies: Mapping[str, float], web: Mapping[str, float], font: Path
) -> dict[str, Table]:
    """By channel. `frequencies` are of characters, and `web` of words, misspelled ones included."""
    sounds, shapes, glyphs = sound_costs(readings), shape_traits(unihan, frequencies), alike_glyphs(frequencies, font)
    notorious, mined = set(listed_pairs("")), mined_swaps(web, sounds)
    for pair in listed_pairs("~"):
        shapes[pair] |= Trait.LOOKS_ALIKE
    scanned = {pair: (glyph_cost(similarity), int(shapes.get(pair, 0))) for pair, similarity in glyphs.items()}
    scanned |= dict.fromkeys(listed_pairs("~"), (MIN_GLYPH_COST, int(Trait.LOOKS_ALIKE)))
    for pair in (pair for pair, similarity in glyphs.items() if similarity >= TYPED_SIMILARITY):
        shapes[pair] |= Trait.LOOKS_ALIKE
    typed: Table = {}
    for pair in {*sounds, *shapes, *notorious}.difference(listed_pairs("-")):
        shape, count = shapes.get(pair, 0), min(mined[pair], 31)
        cost = min(sounds.get(pair, 9), SHAPE_COSTS.get(shape, 9), 3.0 if pair in notorious else 9)
        cost -= 0.4 * bool(shape and pair in sounds) + NOTORIOUS_DISCOUNT * (pair in notorious)
        traits = int(shape) | int(Trait.NOTORIOUS) * (pair in notorious) | int(Trait.MINED) * count
        typed[pair] = (cost - MINED_DISCOUNT * math.log2(1 + count), traits)
    known = {pair: row for pair, row in scanned.items() if all(map(frequencies.__contains__, pair))}
    return {"keyboard": likeliest(typed, frequencies, MAX_TYPED), "ocr": known}


def alike_glyphs(frequencies: Mapping[str, float], font: Path) -> dict[Pair, float]:
    """For each character, the similarity of those that it most likely stands for, by their shape and frequency."""
    characters, found = sorted(frequencies), {}
    priors = np.log10([min(frequencies[character], COMMON) for character in characters]) / 2
    for seen, row in enumerate(similarities(characters, simplified_face(font))):
        row[seen] = -np.inf
        most = MAX_SCANNED if frequencies[characters[seen]] > RARE else MAX_RARELY_SCANNED
        for meant in np.argsort(-(row + priors))[:most]:
            found[characters[meant], characters[seen]] = float(row[meant])
    return found


def glyph_cost(similarity: float) -> float:
    """In coarse steps, so that the table compresses well."""
    return max(round((GLYPH_COST - GLYPH_SLOPE * similarity) * 5) / 5, MIN_GLYPH_COST)


def likeliest(table: Table, frequencies: Mapping[str, float], most: int) -> Table:
    """A rare character is seldom written, so it gets only a few candidates."""
    rows = defaultdict(list)
    for (meant, seen), (cost, traits) in table.items():
        if meant in frequencies and seen in frequencies:
            # Within a word a rare character is as good a candidate as a common one, so frequency counts for half.
            rank = math.log10(frequencies[meant]) / 2 - cost
            rows[seen].append((rank + LOOKALIKE_BONUS * (traits & int(Trait.LOOKS_ALIKE)), meant))
    kept: Table = {}
    for seen, row in rows.items():
        count = most if frequencies[seen] > 3e-6 else most // 5
        kept |= {(meant, seen): table[meant, seen] for _, meant in sorted(row, reverse=True)[:count]}
    return kept


def sound_costs(readings: Pronunciations) -> dict[Pair, float]:
    read_as = defaultdict(list)
    for character, syllables in readings.characters.items():
        for place, syllable in enumerate(syllables):
            read_as[syllable].append((character, RARE_READING_COST * (place > 0)))
    costs: dict[Pair, float] = {}
    for said in read_as:
        for heard in read_as:
            distance = syllable_distance(said[:-1], heard[:-1])
            if distance > 0.5 and not (distance == 1 and Levenshtein.distance(said[:-1], heard[:-1]) == 1):
                continue
            base = HOMOPHONE_COST + DISTANCE_COST * distance + TONE_COST * (said[-1] != heard[-1])
            for meant, meant_cost in read_as[said]:
                for seen, seen_cost in read_as[heard]:
                    cost = base + meant_cost + seen_cost
                    if meant != seen and cost < costs.get((meant, seen), 4.3):
                        costs[meant, seen] = cost
    return costs


def shape_traits(unihan: Unihan, characters: Iterable[str]) -> dict[Pair, int]:
    """Cangjie spells a character's parts and the four-corner code its outline. Look-alikes agree in one and nearly
    in the other, and have about as many strokes.
    """
    cangjie, traits = unihan["kCangjie"], defaultdict[Pair, int](int)
    series, outlines, spellings = defaultdict(set), defaultdict(set), defaultdict(set)
    corners = {character: unihan["kFourCornerCode"].get(character, "")[:4] for character in characters}
    for character, outline in corners.items():
        for number in unihan["kPhonetic"].get(character, "").split():
            series[number.rstrip("*x")].add(character)
        if code := cangjie.get(character):
            outlines[outline].add(character)
            for key in (code, *(code[:at] + code[at + 1 :] for at in range(len(code)))):
                spellings[key].add(character)
    for group in series.values():
        traits.update(dict.fromkeys(permutations(group, 2), int(Trait.SAME_PHONETIC)))
    outlines.pop("", None)
    strokes = {character: int(unihan["kTotalStrokes"][character].split()[0]) for character in corners}
    for group in (*outlines.values(), *spellings.values()):
        for a, b in permutations(group, 2):
            parts = Levenshtein.normalized_similarity(cangjie[a], cangjie[b])
            sides = sum(map(str.__eq__, corners[a], corners[b])) / 4
            if parts + sides / 2 - abs(strokes[a] - strokes[b]) / 20 >= 0.9:
                traits[a, b] |= int(Trait.LOOKS_ALIKE)
    return traits


def mined_swaps(web: Mapping[str, float], sounds: Mapping[Pair, float]) -> Counter[Pair]:
    frames = defaultdict(list)
    for word, frequency in web.items():
        for at in range(len(word) if len(word) > 1 else 0):
            frames[word[:at], word[at + 1 :]].append((word[at], frequency))
    return Counter(
        (meant, seen)
        for fillers in frames.values()
        for meant, common in fillers
        if common > MINED_RATIO * 1e-8
        for seen, rare in fillers
        if common > MINED_RATIO * rare and sounds.get((meant, seen), 9) < 3.5
    )


def listed_pairs(mark: str) -> Iterator[Pair]:
    for line in LIST.read_text("utf-8").splitlines():
        group = line.lstrip("#~-")
        if line == mark + group:
            written, arrow, meant = group.partition(">")
            yield from ((a, b) for a in (meant if arrow else written) for b in written if a != b)
