"""The settings that a definition's geometry depends on, as plain values."""

import sys
import zlib
from typing import Any

import numpy as np

# By name: text, an array of numbers, or for a collection the `Inputs` of its columns.
Inputs = dict[str, Any]

_NUMBER_TYPES = {"BOOLEAN": np.bool_, "INT": np.int32, "FLOAT": np.float32}


def fingerprint(definition: Any) -> str:
    """A checksum of every input."""
    parts = []
    for value in _read(definition).values():
        columns = value.values() if isinstance(value, dict) else [value]
        parts += [c.encode() if isinstance(c, str) else c.tobytes() for c in columns]
    return f"{zlib.crc32(b'|'.join(parts)):08x}"


def snapshot(definition: Any) -> Inputs:
    """A copy for `restore`, small enough to keep one for every step of a drag."""
    saved = _read(definition)
    for name, value in saved.items():
        if isinstance(value, str):
            saved[name] = sys.intern(value)
        elif isinstance(value, dict):
            columns = {key: zlib.compress(column.tobytes(), 1) for key, column in value.items()}
            saved[name] = len(getattr(definition, name)), columns
    return saved


def restore(definition: Any, saved: Inputs) -> None:
    for name, prop in _properties(definition.bl_rna, definition):
        if prop.type == "COLLECTION":
            items, (count, columns) = getattr(definition, name), saved[name]
            resize(items, count)
            for key, column in _properties(prop.fixed_type, definition):
                values = np.frombuffer(zlib.decompress(columns[key]), _NUMBER_TYPES[column.type])
                items.foreach_set(key, values.copy())
        elif not prop.is_readonly:
            value = saved[name]
            setattr(definition, name, value if isinstance(value, str) else value.tolist())


def resize(items: Any, count: int) -> None:
    """Add items to the end of a collection property, or remove them from there."""
    for index in reversed(range(count, len(items))):
        items.remove(index)
    for _ in range(count - len(items)):
        items.add()


def _read(definition: Any) -> Inputs:
    inputs: Inputs = {}
    for name, prop in _properties(definition.bl_rna, definition):
        value = getattr(definition, name)
        if prop.type == "COLLECTION":
            columns = _properties(prop.fixed_type, definition)
            value = {key: _column(value, key, column) for key, column in columns}
        elif prop.type in _NUMBER_TYPES:
            value = np.array(value, _NUMBER_TYPES[prop.type])
        inputs[name] = value
    return inputs


def _column(items: Any, name: str, prop: Any) -> Any:
    column = np.empty(len(items) * max(prop.array_length, 1), _NUMBER_TYPES[prop.type])
    items.foreach_get(name, column)
    return column


def _properties(rna_type: Any, definition: Any) -> list[tuple[str, Any]]:
    ignored = definition.NOT_INPUTS
    described = rna_type.properties.items()
    return [(name, prop) for name, prop in described if prop.is_runtime and name not in ignored]
