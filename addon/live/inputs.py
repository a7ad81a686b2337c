"""The settings that a definition's geometry depends on, as plain values."""

import marshal
import sys
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..arrays import read_array

# By name: a value, or for a collection its length and its compressed columns.
Inputs = dict[str, Any]

_NUMBER_TYPES = {"BOOLEAN": np.bool_, "INT": np.int32, "FLOAT": np.float32}


class _Fields(NamedTuple):
    """The inputs of one kind of definition."""

    single: list[str]
    arrays: list[str]
    collections: dict[str, dict[str, tuple[type, int]]]  # each column's type and width


_fields_by_kind: dict[str, _Fields] = {}  # asking Blender each time would slow every update


def fingerprint(definition: Any) -> str:
    """A checksum of every input."""
    # Version 2 of the format depends on the values alone, and is far quicker than their text.
    checksum = zlib.crc32(marshal.dumps(list(_values(definition).values()), 2))
    for _, _, column in _columns(definition):
        checksum = zlib.crc32(column.data, checksum)
    return f"{checksum:08x}"


def snapshot(definition: Any) -> Inputs:
    """A copy for `restore`, small enough to keep one for every step of a drag."""
    saved = {n: sys.intern(v) if isinstance(v, str) else v for n, v in _values(definition).items()}
    for name, key, column in _columns(definition):
        saved[f"{name}.{key}"] = zlib.compress(column.tobytes(), 1)
    return saved


def restore(definition: Any, saved: Inputs) -> None:
    fields = _fields(definition)
    for name in fields.single + fields.arrays:
        if not definition.bl_rna.properties[name].is_readonly:
            setattr(definition, name, saved[name])
    for name, columns in fields.collections.items():
        items = getattr(definition, name)
        resize(items, saved[name])
        for key, (dtype, _) in columns.items():
            values = np.frombuffer(zlib.decompress(saved[f"{name}.{key}"]), dtype)
            items.foreach_set(key, values.copy())


def resize(items: Any, count: int) -> None:
    """Add items to the end of a collection property, or remove them from there."""
    for index in reversed(range(count, len(items))):
        items.remove(index)
    for _ in range(count - len(items)):
        items.add()


def _values(definition: Any) -> Inputs:
    """All but the contents of collections."""
    fields = _fields(definition)
    values = {name: getattr(definition, name) for name in fields.single}
    values |= {name: getattr(definition, name)[:] for name in fields.arrays}
    return values | {name: len(getattr(definition, name)) for name in fields.collections}


def _columns(definition: Any) -> Iterator[tuple[str, str, Any]]:
    for name, columns in _fields(definition).collections.items():
        items = getattr(definition, name)
        for key, (dtype, width) in columns.items():
            yield name, key, read_array(items, key, dtype, width).ravel()


def _fields(definition: Any) -> _Fields:
    kind = type(definition).__name__
    if kind not in _fields_by_kind:
        fields = _fields_by_kind[kind] = _Fields([], [], {})
        for name, prop in _properties(definition.bl_rna, definition):
            if prop.type == "COLLECTION":
                fields.collections[name] = {
                    key: (_NUMBER_TYPES[column.type], max(column.array_length, 1))
                    for key, column in _properties(prop.fixed_type, definition)
                }
            else:
                (fields.arrays if getattr(prop, "is_array", False) else fields.single).append(name)
    return _fields_by_kind[kind]


def _properties(rna_type: Any, definition: Any) -> list[tuple[str, Any]]:
    ignored = definition.NOT_INPUTS
    described = rna_type.properties.items()
    return [(name, prop) for name, prop in described if prop.is_runtime and name not in ignored]
