"""TIFF's directory of tags, which Exif uses too, and float files, which Blender cannot write."""

import struct
from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Floats

WIDTH, HEIGHT, BITS, COMPRESSION, PHOTOMETRIC = 256, 257, 258, 259, 262
STRIP_OFFSETS, ORIENTATION, SAMPLES, STRIP_ROWS, STRIP_BYTES = 273, 274, 277, 278, 279
X_DENSITY, Y_DENSITY, DENSITY_UNIT, EXTRA_SAMPLES, SAMPLE_FORMAT = 282, 283, 296, 338, 339
PROFILE = 34675
SIGNED, FLOAT = 2, 3  # sample formats

_SHORT, _LONG, _RATIONAL, _BYTES = 3, 4, 5, 7
_CODES = {1: "B", _SHORT: "H", _LONG: "I", _RATIONAL: "I", _BYTES: "B"}
_KINDS = {X_DENSITY: _RATIONAL, Y_DENSITY: _RATIONAL, PROFILE: _BYTES}
_KINDS |= dict.fromkeys((WIDTH, HEIGHT, STRIP_OFFSETS, STRIP_ROWS, STRIP_BYTES), _LONG)
_DENOMINATOR = 1000

Tags = dict[int, Sequence[float]]


def read_tags(data: bytes) -> Tags:
    """Those of the first picture that hold unsigned numbers."""
    order, word = _layout(data)
    tags: Tags = {}
    for tag, entry in _entries(data):
        kind, count, place = struct.unpack(f"{order}2xH2{word}", entry)
        if kind in _CODES:
            layout = f"{order}{count * (1 + (kind == _RATIONAL))}{_CODES[kind]}"
            room = struct.calcsize(order + word)
            is_inline = struct.calcsize(layout) <= room
            values = struct.unpack_from(
                layout, *((entry[-room:], 0) if is_inline else (data, place))
            )
            tags[tag] = [values[0] / max(values[1], 1)] if kind == _RATIONAL else values
    return tags


def with_tags(data: bytes, tags: Tags) -> bytes:
    """A new directory goes at the end, so that nothing which the old one points to moves."""
    order, entries = _layout(data)[0], dict(_entries(data))
    file = bytearray(data)
    for tag, values in tags.items():
        kind = _KINDS.get(tag, _SHORT)
        words = [round(values[0] * _DENOMINATOR), _DENOMINATOR] if kind == _RATIONAL else values
        body = struct.pack(f"{order}{len(words)}{_CODES[kind]}", *words)
        if len(body) > 4:
            file += bytes(len(file) % 2)
            file, body = file + body, struct.pack(f"{order}I", len(file))
        entries[tag] = struct.pack(f"{order}HHI4s", tag, kind, len(values), body)
    file += bytes(len(file) % 2)
    file[4:8] = struct.pack(f"{order}I", len(file))
    file += struct.pack(f"{order}H", len(entries))
    return bytes(file) + b"".join(entries[tag] for tag in sorted(entries)) + bytes(4)


def float_file(pixels: Floats, is_opacity: bool) -> bytes:
    """Of (height, width, 1, 3 or 4) pixels, from the top. Opacity is premultiplied."""
    height, width, channels = pixels.shape
    head, body = (
        b"II*\0" + struct.pack("<IH2x", 8, 0),
        np.ascontiguousarray(pixels, "<f4").tobytes(),
    )
    tags: Tags = {WIDTH: [width], HEIGHT: [height], SAMPLES: [channels], COMPRESSION: [1]}
    tags |= {BITS: [32] * channels, SAMPLE_FORMAT: [FLOAT] * channels}
    tags |= {STRIP_OFFSETS: [len(head)], STRIP_ROWS: [height], STRIP_BYTES: [len(body)]}
    tags |= {PHOTOMETRIC: [1 if channels == 1 else 2]}
    return with_tags(
        head + body, tags | ({EXTRA_SAMPLES: [int(is_opacity)]} if channels == 4 else {})
    )


def _layout(data: bytes) -> tuple[str, str]:
    """The byte order, and the code of an offset, which is longer in BigTIFF."""
    return {b"II": "<", b"MM": ">"}[data[:2]], "Q" if b"+" in data[2:4] else "I"


def _entries(data: bytes) -> Iterator[tuple[int, bytes]]:
    order, word = _layout(data)
    room, counter = struct.calcsize(order + word), order + word.replace("I", "H")
    start = struct.unpack_from(order + word, data, room)[0]
    first, size = start + struct.calcsize(counter), 4 + 2 * room
    for index in range(struct.unpack_from(counter, data, start)[0]):
        entry = data[first + index * size : first + (index + 1) * size]
        yield struct.unpack_from(f"{order}H", entry)[0], entry
