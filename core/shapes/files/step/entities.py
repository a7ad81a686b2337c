"""The syntax of a STEP file: numbered entities, and the values in them."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ....arrays import Floats


class Shell(NamedTuple):
    """The references to faces that hang together."""

    faces: list[str]
    is_closed: bool


class Entities:
    def __init__(self) -> None:
        self.lines: list[str] = []

    def add(self, entity: str) -> str:
        """Return the reference to it."""
        reference = f"#{len(self.lines) + 1}"
        self.lines.append(f"{reference}={entity};")
        return reference

    def point(self, coordinates: Floats) -> str:
        return self.add(f"CARTESIAN_POINT('',{listed(map(real, coordinates))})")

    def direction(self, unit: Floats) -> str:
        return self.add(f"DIRECTION('',{listed(map(real, unit))})")

    def placement(self, origin: Floats, z: Floats, x: Floats) -> str:
        axes = f"{self.direction(z)},{self.direction(x)}"
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.point(origin)},{axes})")

    def bezier(self, points: Sequence[str]) -> str:
        count = len(points)
        return self.add(
            f"B_SPLINE_CURVE_WITH_KNOTS('',{count - 1},{listed(points)},\n"
            f".UNSPECIFIED.,.F.,.F.,({count},{count}),(0.,1.),.UNSPECIFIED.)"
        )

    def edge(self, start: str, end: str, curve: str) -> str:
        return self.add(f"EDGE_CURVE('',{start},{end},{curve},.T.)")

    def face(self, surface: str, is_outwards: bool, *loops: Sequence[tuple[str, bool]]) -> str:
        """A loop is edges, each with whether it runs forwards. The first is the outer one."""
        bounds = []
        for loop in loops:
            edges = [self.add(f"ORIENTED_EDGE('',*,*,{edge},{truth(way)})") for edge, way in loop]
            kind = "FACE_BOUND" if bounds else "FACE_OUTER_BOUND"
            ring = self.add(f"EDGE_LOOP('',{listed(edges)})")
            bounds.append(self.add(f"{kind}('',{ring},.T.)"))
        return self.add(f"ADVANCED_FACE('',{listed(bounds)},{surface},{truth(is_outwards)})")


def listed(items: Iterable[str]) -> str:
    """In short lines, as some readers have a limit."""
    items = list(items)
    lines = (",".join(items[start : start + 16]) for start in range(0, len(items), 16))
    return "(" + ",\n".join(lines) + ")"


def truth(value: object) -> str:
    return ".T." if value else ".F."


def real(number: float) -> str:
    """Every digit, with the point and the capital E that the format demands."""
    digits, e, exponent = repr(float(number) + 0.0).upper().partition("E")
    return digits + ("" if "." in digits else ".") + e + exponent


def string(text: str) -> str:
    """A string literal, which is ASCII: other characters are written as their code points."""

    def escaped(match: re.Match[str]) -> str:
        code = ord(match[0])
        return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"

    return "'" + re.sub(r"[^ -&(-\[\]-~]", escaped, text) + "'"
