"""A model's binary data is a mapping from names to byte strings. Dots group the tables of one structure."""

from collections.abc import Mapping

Tables = Mapping[str, bytes | memoryview]


def section(tables: Tables, name: str) -> Tables:
    """The tables called `name.*`, without that prefix."""
    return {key[len(name) + 1 :]: table for key, table in tables.items() if key.startswith(name + ".")}
