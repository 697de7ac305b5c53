"""One column of a Parquet file, read as JSON Lines with a line for each row. One row group is in memory at a time."""

import json
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import pyarrow as pa
import pyarrow.parquet as pq

from spellchan.documents.formats.records import JsonLines
from spellchan.documents.passages import Format
from spellchan.documents.source import Block, BlockWriter, Source
from spellchan.errors import InputError
from spellchan.text.splicing import Splice, spliced

_BATCH_ROWS = 256
_CODECS = {"UNCOMPRESSED": "NONE", "LZ4_RAW": "LZ4"}  # where the writer's name differs from the reader's


class ParquetSource(Source):
    def __init__(self, path: Path, field: str | None) -> None:
        super().__init__(path)
        with self._opened() as table:
            columns = [column.name for column in table.schema_arrow if _is_text(column.type)]
            is_repeated = table.schema_arrow.names.count(field) > 1
        if not columns:
            raise InputError(f"{path} has no column of strings")
        if not field or field not in columns:
            cause = f"has no column of strings called {field!r}" if field else "is a table"
            raise InputError(f"{path} {cause}; give --field one of: {', '.join(columns)}")
        if is_repeated:
            raise InputError(f"{path} has several columns called {field!r}; rename all but one")
        self._field, self.format = field, JsonLines(field)

    @contextmanager
    def writer(self, file: IO[bytes]) -> Iterator[BlockWriter]:
        with self._opened() as table:
            with self._reading():
                output = pq.ParquetWriter(file, table.schema_arrow, **_settings_of(table))
            values: list[str | None] = []
            groups = deque(range(table.num_row_groups))

            def write(block: Block, splices: Sequence[Splice]) -> None:
                values.extend(json.loads(line)[self._field] for line in spliced(block.text, splices).split("\n")[:-1])
                while groups and (size := table.metadata.row_group(groups[0]).num_rows) <= len(values):
                    with self._reading():
                        rows = _with_column(table.read_row_group(groups.popleft()), self._field, values[:size])
                    output.write_table(rows, row_group_size=max(size, 1))
                    del values[:size]

            with output:
                yield write

    def _texts(self) -> Iterator[tuple[str, Format]]:
        return self._cut_into_blocks(self._lines())

    def _lines(self) -> Iterator[str]:
        with self._opened() as table, self._reading():
            for group in range(table.num_row_groups):
                for batch in table.iter_batches(_BATCH_ROWS, [group], [self._field], use_threads=False):
                    records = ({self._field: value} for value in batch.column(self._field).to_pylist())
                    yield "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        with self.path.open("rb") as file:  # given a name, the library would take some for an address
            with self._reading():
                table = pq.ParquetFile(file)
                if _has_old_timestamps(table):  # as nanoseconds, the default, dates after 2262 would wrap round
                    table = pq.ParquetFile(file, coerce_int96_timestamp_unit=_timestamp_unit(table))
            yield table

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
            if getattr(error, "errno", None):  # the disk's fault, not the file's
                raise
            raise InputError(f"{self.path} is a damaged or unsupported Parquet file: {error}") from None


def _is_text(kind: Any) -> bool:
    plain = kind.value_type if pa.types.is_dictionary(kind) else kind
    return plain in (pa.string(), pa.large_string(), pa.string_view())


def _with_column(rows: Any, name: str, values: list[str | None]) -> Any:
    index = rows.schema.get_field_index(name)
    column = rows.schema.field(index)
    is_coded = pa.types.is_dictionary(column.type)
    if rows.column(index).to_pylist() == values:
        return rows
    array = pa.array(values, column.type.value_type if is_coded else column.type)
    return rows.set_column(index, column, array.dictionary_encode().cast(column.type) if is_coded else array)


def _has_old_timestamps(table: Any) -> bool:
    return any(column.physical_type == "INT96" for column in table.schema)


def _timestamp_unit(table: Any) -> str:
    """Spark and Hive store microseconds this way. Only Arrow, which leaves its own schema in the file, stores more."""
    return "ns" if b"ARROW:schema" in (table.metadata.metadata or {}) else "us"


def _settings_of(table: Any) -> dict[str, Any]:
    """The writer's settings that give the same types and compression."""
    metadata, columns = table.metadata, list(table.schema)
    settings: dict[str, Any] = {
        "use_deprecated_int96_timestamps": _has_old_timestamps(table),
        "use_compliant_nested_type": not any(column.path.endswith(".list.item") for column in columns),
        "store_decimal_as_integer": any(
            column.logical_type.type == "DECIMAL" and column.physical_type.startswith("INT") for column in columns
        ),
    }
    if metadata.num_row_groups:
        chunks = map(metadata.row_group(0).column, range(metadata.num_columns))
        codecs = {one.path_in_schema: _CODECS.get(one.compression, one.compression) for one in chunks}
        settings["compression"] = codecs if len(set(codecs.values())) > 1 else next(iter(codecs.values()))
    return settings
