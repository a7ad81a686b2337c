"""Making an OBJ, PLY or STL scan ready for Blender's importers.

They take a byte-order mark for part of the first line, say nothing when a file ends early, and keep
only float32, in which a surveyed scan 500 km from the origin is rounded to 3 cm.
"""

import codecs
import re
from itertools import islice

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from ..text import decode

_FAR = 1000  # times the size of the first few vertices, which float32 then holds to four digits
_FEW = 1000
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_XYZ = rb"[ \t]+".join([rb"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"] * 3)
_OBJ_VERTEX = re.compile(rb"(?m)^([ \t]*v[ \t]+)" + _XYZ)
_PLY_VERTEX = re.compile(rb"(?m)^([ \t]*)" + _XYZ)
_PLY_HEADER = re.compile(
    rb"(?s)ply\s+.*?format (\w+).*?element vertex (\d+)(.*?)(?:\nelement .*?)?end_header\r?\n"
)
_PLY_SIZES = {b"char": 1, b"uchar": 1, b"short": 2, b"ushort": 2, b"double": 8}
_PLY_SIZES |= {b"int8": 1, b"uint8": 1, b"int16": 2, b"uint16": 2, b"float64": 8}
_STL_HEADER, _STL_TRIANGLE = 84, 50


def prepared(data: bytes, file_format: str) -> tuple[bytes, Floats]:
    """The file to import, and what was taken off its vertices, on the file's own axes."""
    if data.startswith(_MARKS) and not (file_format == "stl" and b"facet" not in data[:1000]):
        data = decode(data, "it").plain.encode()
    if file_format == "obj":
        origin = _origin(_first_few(_OBJ_VERTEX, data, _FEW))
        return shifted_obj(data, -origin), origin
    if file_format == "ply":
        return _prepared_ply(data)
    _check_stl(data)
    return data, np.zeros(3)


def shifted_obj(data: bytes, shift: Floats) -> bytes:
    return _shifted(_OBJ_VERTEX, data, shift)


def _prepared_ply(data: bytes) -> tuple[bytes, Floats]:
    if not (found := _PLY_HEADER.match(data)):
        return data, np.zeros(3)  # the importer will refuse it
    header, body, count = found[0], data[found.end() :], int(found[2])
    properties = re.findall(rb"property (\w+) (\w+)", found[3])
    sizes = [_PLY_SIZES.get(kind, 4) for kind, _ in properties]
    is_text = found[1] == b"ascii"
    if (body.count(b"\n") + 1 < count) if is_text else (len(body) < count * sum(sizes)):
        raise CurvesmithError(f"it is cut short, before the last of its {count:,} vertices")
    if not count or [name for _, name in properties[:3]] != [b"x", b"y", b"z"]:
        return data, np.zeros(3)
    if is_text:
        origin = _origin(_first_few(_PLY_VERTEX, body, min(count, _FEW)))
        return header + _shifted(_PLY_VERTEX, body, -origin, count), origin
    if sizes[:3] != [8] * 3:  # it has no more digits than Blender
        return data, np.zeros(3)
    moved, kind = bytearray(body), ">f8" if b"big" in found[1] else "<f8"
    vertices = np.ndarray((count, 3), kind, moved, strides=(sum(sizes), 8))
    origin = _origin(vertices[:_FEW])
    vertices -= origin
    return header + moved, origin


def _check_stl(data: bytes) -> None:
    """A binary file may begin with "solid" too, but soon has a zero byte."""
    if data.lstrip().startswith(b"solid") and 0 not in data[:1000]:
        if b"endsolid" not in data[-1000:] and not data.rstrip().endswith(b"endfacet"):
            raise CurvesmithError('it is cut short, before its "endsolid"')
    elif len(data) < _STL_HEADER:
        raise CurvesmithError("it is cut short, before its first triangle")
    else:
        count = int.from_bytes(data[_STL_HEADER - 4 : _STL_HEADER], "little")
        if (held := (len(data) - _STL_HEADER) // _STL_TRIANGLE) < count:
            raise CurvesmithError(f"it is cut short, with {held:,} of its {count:,} triangles")


def _first_few(pattern: re.Pattern[bytes], data: bytes, count: int) -> Floats:
    found = islice(pattern.finditer(data), count)
    return np.array([[float(number) for number in match.groups()[1:]] for match in found])


def _origin(vertices: Floats) -> Floats:
    """A place among the vertices if they are far off, and otherwise zero."""
    if not len(vertices) or not np.isfinite(vertices).all():
        return np.zeros(3)
    center = np.median(vertices, axis=0)
    is_far = np.abs(center).max() > _FAR * np.median(np.abs(vertices - center).max(axis=1))
    return center * is_far


def _shifted(pattern: re.Pattern[bytes], data: bytes, shift: Floats, count: int = 0) -> bytes:
    x, y, z = shift.tolist()

    def moved(match: re.Match[bytes]) -> bytes:
        place = float(match[2]) + x, float(match[3]) + y, float(match[4]) + z
        return match[1] + b"%r %r %r" % place

    return pattern.sub(moved, data, count) if shift.any() else data
