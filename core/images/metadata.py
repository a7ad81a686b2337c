"""What an image file says about its pixels, and Blender neither reads nor writes.

That is the orientation, the ICC profile, the density and the kind of sample, in PNG, JPEG, TIFF
and, for reading, WebP and BMP.
"""

import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from ..arrays import Floats
from . import tiff

INCH = 0.0254
MAX_PROFILE_BYTES = 16_000_000  # what JPEG can hold
PNG, JPEG = b"\x89PNG\r\n\x1a\n", b"\xff\xd8"
_JFIF, _EXIF, _ICC = b"JFIF\0", b"Exif\0\0", b"ICC_PROFILE\0"
_SEGMENT_BYTES = 65_000
_PER_INCH = {1: 1.0, 2: 2.54}  # by JFIF's number for the unit; TIFF's is one more


@dataclass
class Metadata:
    orientation: int = 1  # as in Exif
    profile: bytes = b""
    dpi: tuple[float, float] | None = None
    is_float: bool = False
    signed_range: int = 0  # of signed whole numbers, which Blender divides by this


def read_metadata(data: bytes) -> Metadata:
    """As much as can be read: damage here need not spoil the pixels."""
    found = Metadata(is_float=data.startswith((b"v/1\x01", b"#?")))  # OpenEXR, Radiance
    with suppress(struct.error, zlib.error, LookupError, ValueError, ZeroDivisionError):
        if data.startswith(PNG):
            _read_png(data, found)
        elif data.startswith(JPEG):
            _read_jpeg(data, found)
        elif data.startswith(b"RIFF"):
            _read_webp(data, found)
        elif data.startswith(b"BM"):
            header_size, x, y = struct.unpack_from("<I20xii", data, 14)
            found.dpi = (x * INCH, y * INCH) if header_size >= 40 and min(x, y) > 0 else None
        elif data.startswith((b"II", b"MM")):
            _read_tags(data, found)
    return found


def upright(pixels: Floats, orientation: int) -> Floats:
    """Rows from the top, as stored, turned as a viewer shows them."""
    pixels = pixels.swapaxes(0, 1) if orientation in (5, 6, 7, 8) else pixels
    return pixels[
        :: -1 if orientation in (3, 4, 7, 8) else 1, :: -1 if orientation in (2, 3, 6, 7) else 1
    ]


def with_metadata(data: bytes, profile: bytes, dpi: tuple[float, float] | None) -> bytes | None:
    """The file with this profile and density in place of its own; None if its format has none."""
    if data.startswith(PNG):
        return _png_with(data, profile, dpi)
    if data.startswith(JPEG):
        return _jpeg_with(data, profile, dpi)
    if data.startswith((b"II*", b"MM\0*")):
        tags: tiff.Tags = {tiff.PROFILE: profile} if profile else {}
        if dpi:
            tags |= {tiff.X_DENSITY: [dpi[0]], tiff.Y_DENSITY: [dpi[1]], tiff.DENSITY_UNIT: [2]}
        return tiff.with_tags(data, tags)
    return None


def _read_tags(data: bytes, found: Metadata) -> None:
    tags = tiff.read_tags(data)
    found.orientation = int(tags.get(tiff.ORIENTATION, [1])[0])
    found.profile = found.profile or bytes(map(int, tags.get(tiff.PROFILE, b"")))
    sample = tags.get(tiff.SAMPLE_FORMAT, [1])[0]
    found.is_float = sample == tiff.FLOAT
    found.signed_range = 2 ** (int(tags[tiff.BITS][0]) - 1) - 1 if sample == tiff.SIGNED else 0
    unit = _PER_INCH.get(int(tags.get(tiff.DENSITY_UNIT, [2])[0]) - 1)
    if unit and tiff.X_DENSITY in tags and not found.dpi:
        found.dpi = unit * tags[tiff.X_DENSITY][0], unit * tags[tiff.Y_DENSITY][0]


def _chunks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    position = len(PNG)
    while position < len(data):
        size, kind = struct.unpack_from(">I4s", data, position)
        yield kind, data[position + 8 : position + 8 + size]
        position += 12 + size


def _read_png(data: bytes, found: Metadata) -> None:
    for kind, body in _chunks(data):
        if kind == b"iCCP":
            packed = body.partition(b"\0")[2][1:]
            found.profile = zlib.decompressobj().decompress(packed, MAX_PROFILE_BYTES)
        elif kind == b"pHYs" and body[8] == 1:
            x, y = struct.unpack_from(">II", body)
            found.dpi = x * INCH, y * INCH
        elif kind == b"eXIf":
            _read_tags(body.removeprefix(_EXIF), found)


def _png_with(data: bytes, profile: bytes, dpi: tuple[float, float] | None) -> bytes:
    new, stale = [], set()
    if profile:
        new.append((b"iCCP", b"ICC profile\0\0" + zlib.compress(profile)))
        stale |= {b"iCCP", b"sRGB", b"gAMA", b"cHRM", b"cICP"}
    if dpi:
        per_meter = (min(round(value / INCH), 2**31 - 1) for value in dpi)
        new.append((b"pHYs", struct.pack(">IIB", *per_meter, 1)))
        stale |= {b"pHYs", b"eXIf"}
    header, *others = (chunk for chunk in _chunks(data) if chunk[0] not in stale)
    return PNG + b"".join(
        struct.pack(">I4s", len(body), kind) + body + struct.pack(">I", zlib.crc32(kind + body))
        for kind, body in (header, *new, *others)
    )


def _segments(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Those before the picture's own data."""
    position = len(JPEG)
    while (marker := data[position + 1]) != 0xDA:
        size = struct.unpack_from(">H", data, position + 2)[0]
        yield marker, data[position + 4 : position + 2 + size]
        position += 2 + size


def _read_jpeg(data: bytes, found: Metadata) -> None:
    for _, body in _segments(data):
        if body.startswith(_JFIF) and (unit := _PER_INCH.get(body[7])):
            x, y = struct.unpack_from(">HH", body, 8)
            found.dpi = unit * x, unit * y
        elif body.startswith(_EXIF):
            _read_tags(body.removeprefix(_EXIF), found)
        elif body.startswith(_ICC):
            found.profile += body[len(_ICC) + 2 :]


def _jpeg_with(data: bytes, profile: bytes, dpi: tuple[float, float] | None) -> bytes:
    old = list(_segments(data))
    picture = data[len(JPEG) + sum(4 + len(body) for _, body in old) :]
    new = [segment for segment in old if segment[1].startswith(_JFIF)]
    if dpi:
        density = struct.pack(">BHH", 1, *(min(round(value), 0xFFFF) for value in dpi))
        new = [(0xE0, _JFIF + b"\1\1" + density + b"\0\0")]
    parts = [profile[i : i + _SEGMENT_BYTES] for i in range(0, len(profile), _SEGMENT_BYTES)]
    new += [(0xE2, _ICC + bytes([n, len(parts)]) + part) for n, part in enumerate(parts, 1)]
    new += [segment for segment in old if not segment[1].startswith((_JFIF, _ICC))]
    head = b"".join(struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body for marker, body in new)
    return JPEG + head + picture


def _read_webp(data: bytes, found: Metadata) -> None:
    position = 12
    while position < len(data):
        kind, size = struct.unpack_from("<4sI", data, position)
        body = data[position + 8 : position + 8 + size]
        if kind == b"ICCP":
            found.profile = body
        elif kind == b"EXIF":
            _read_tags(body.removeprefix(_EXIF), found)
        position += 8 + size + size % 2
