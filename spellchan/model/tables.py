"""Many named byte tables in one file, laid out so that each can be used where it lies in a memory map.

The file is an 8-byte little-endian length, that many bytes of JSON giving each table's offset and size, and then
the tables, each on a 64-byte boundary. Offsets count from the first such boundary after the JSON.
"""

import json
from pathlib import Path

from spellchan.lexicon.tables import Tables

_ALIGNMENT = 64


def write_tables(path: Path, tables: Tables) -> None:
    places, offset = {}, 0
    for name, table in tables.items():
        places[name] = (offset, len(table))
        offset = _aligned(offset + len(table))
    header = json.dumps(places).encode()
    with path.open("wb") as file:
        for block in (len(header).to_bytes(8, "little") + header, *tables.values()):
            file.write(block)
            file.write(bytes(_aligned(len(block)) - len(block)))


def read_tables(data: memoryview) -> dict[str, memoryview]:
    """Views into `data`; nothing is copied."""
    end = 8 + int.from_bytes(data[:8], "little")
    body, tables = data[_aligned(end) :], {}
    for name, (start, size) in json.loads(bytes(data[8:end])).items():
        if start % _ALIGNMENT or not 0 <= start <= start + size <= len(body):
            raise ValueError(f"the table {name!a} lies in the wrong place")
        tables[name] = body[start : start + size]
    return tables


def _aligned(offset: int) -> int:
    return -(-offset // _ALIGNMENT) * _ALIGNMENT
