"""STEP files (ISO 10303-21, AP214) that hold a surface's patches exactly, in millimeters.

Each patch is a face, and each side an edge that its two faces share. A side that collapses into a
pole is left out of its face's loop, as the standard has no edge of no length. Each closed piece of
the surface is a solid, and each open one a shell.
"""

import re
from collections.abc import Iterable
from datetime import UTC, datetime

import numpy as np

from ...arrays import Bools, Ints
from ...geometry.labels import components
from ..surface.net import Net, shared_sides, sides_of
from ..surface.patches import quadrature
from ..surface.surface import Surface

EXTENSIONS = ("step", "stp")
# Points nearer than this many millimeters count as one, as they do in most CAD programs.
UNCERTAINTY = 1e-6
# A patch with less than this share of the area has collapsed into a line.
_NO_AREA = 1e-14


def format_step(surface: Surface, name: str, meters_per_unit: float = 1.0) -> str:
    """The text of a STEP file with one part called `name`."""
    surface = _without_collapsed_patches(surface)
    file = _Entities()
    points = (surface.points * (1000 * meters_per_unit) + 0.0).tolist()
    topology = _Topology(file, surface.net, [file.point(point) for point in points])
    solids, shells = [], []
    for patches, is_closed in topology.pieces():
        faces = _list(map(topology.face, patches))
        if is_closed:
            shell = file.add(f"CLOSED_SHELL('',{faces})")
            solids.append(file.add(f"MANIFOLD_SOLID_BREP({_text(name)},{shell})"))
        else:
            shell = file.add(f"OPEN_SHELL('',{faces})")
            shells.append(file.add(f"SHELL_BASED_SURFACE_MODEL({_text(name)},({shell}))"))
    _add_part(file, _text(name), solids, shells)
    now = datetime.now(UTC).isoformat(timespec="seconds")
    header = [
        "FILE_DESCRIPTION(('Bezier patches'),'2;1');",
        f"FILE_NAME({_text(name)},'{now}',(''),(''),'Curvesmith','Curvesmith','');",
        "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));",
    ]
    sections = ["HEADER;", *header, "ENDSEC;", "DATA;", *file.lines, "ENDSEC;"]
    return "\n".join(["ISO-10303-21;", *sections, "END-ISO-10303-21;", ""])


class _Entities:
    def __init__(self) -> None:
        self.lines: list[str] = []

    def add(self, entity: str) -> str:
        """Return the reference to it."""
        reference = f"#{len(self.lines) + 1}"
        self.lines.append(f"{reference}={entity};")
        return reference

    def point(self, coordinates: Iterable[float]) -> str:
        return self.add(f"CARTESIAN_POINT('',{_list(map(_real, coordinates))})")


class _Topology:
    """Writes faces, and each of their edges and vertices once."""

    def __init__(self, file: _Entities, net: Net, points: list[str]) -> None:
        self._file, self._net, self._points = file, net, np.array(points)
        self._sides = sides_of(net.indices)
        self._vertices: dict[int, str] = {}
        self._edges: dict[int, str] = {}
        # An edge joins two faces that run along it in opposite directions, and never more.
        pairs, against = shared_sides(net.sides), net.backwards ^ net.flipped[:, None]
        self._pairs: Ints = pairs[against.flat[pairs[:, 0]] != against.flat[pairs[:, 1]]]
        self._against: Bools = against
        self._edge_numbers = np.arange(net.sides.size)
        self._edge_numbers[self._pairs[:, 1]] = self._pairs[:, 0]

    def pieces(self) -> list[tuple[list[int], bool]]:
        """The patches of each connected piece, and whether it is closed."""
        labels = components(len(self._net.sides), *(self._pairs // 4).T)
        is_open = self._net.sides >= 0
        is_open.flat[self._pairs] = False
        pieces = (np.flatnonzero(labels == label) for label in np.unique(labels))
        return [(piece.tolist(), not is_open[piece].any()) for piece in pieces]

    def face(self, patch: int) -> str:
        add, net = self._file.add, self._net
        rows, columns = net.indices[patch].shape
        grid = ",\n".join(map(_list, self._points[net.indices[patch]]))
        surface = add(
            f"B_SPLINE_SURFACE_WITH_KNOTS('',{rows - 1},{columns - 1},(\n{grid}),\n.UNSPECIFIED.,"
            f".F.,.F.,.F.,({rows},{rows}),({columns},{columns}),(0.,1.),(0.,1.),.UNSPECIFIED.)"
        )
        sides = np.flatnonzero(net.sides[patch] >= 0)[:: -1 if net.flipped[patch] else 1]
        edges = [
            add(f"ORIENTED_EDGE('',*,*,{self._edge(patch, side)},{_truth(not against)})")
            for side, against in zip(sides.tolist(), self._against[patch, sides], strict=True)
        ]
        loop = add(f"EDGE_LOOP('',{_list(edges)})")
        bound = add(f"FACE_OUTER_BOUND('',{loop},.T.)")
        return add(f"ADVANCED_FACE('',({bound}),{surface},{_truth(not net.flipped[patch])})")

    def _edge(self, patch: int, side: int) -> str:
        number = int(self._edge_numbers[4 * patch + side])
        if number not in self._edges:
            row = self._sides[side][patch][:: -1 if self._net.backwards[patch, side] else 1]
            curve = self._file.add(
                f"B_SPLINE_CURVE_WITH_KNOTS('',{len(row) - 1},{_list(self._points[row])},\n"
                f".UNSPECIFIED.,.F.,.F.,({len(row)},{len(row)}),(0.,1.),.UNSPECIFIED.)"
            )
            ends = f"{self._vertex(int(row[0]))},{self._vertex(int(row[-1]))}"
            self._edges[number] = self._file.add(f"EDGE_CURVE('',{ends},{curve},.T.)")
        return self._edges[number]

    def _vertex(self, index: int) -> str:
        if index not in self._vertices:
            self._vertices[index] = self._file.add(f"VERTEX_POINT('',{self._points[index]})")
        return self._vertices[index]


def _without_collapsed_patches(surface: Surface) -> Surface:
    """Also joined and oriented afresh, since edits may have met points or turned it inside out."""
    areas = np.linalg.norm(quadrature(surface.patches)[1], axis=-1).sum(axis=1)
    return Surface(surface.patches[areas >= _NO_AREA * areas.sum()])


def _add_part(file: _Entities, name: str, solids: list[str], shells: list[str]) -> None:
    """The product that a reader looks for first, and the units of its shape."""
    add = file.add
    application = add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")
    add(
        "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,"
        f"{application})"
    )
    discipline = add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
    product = add(f"PRODUCT({name},{name},'',({discipline}))")
    add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
    version = add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
    stage = add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
    definition = add(f"PRODUCT_DEFINITION('design','',{version},{stage})")
    shape = add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")

    length = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
    angle = add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
    solid_angle = add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")
    uncertainty = add(
        f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({_real(UNCERTAINTY)}),{length},"
        "'distance_accuracy_value','')"
    )
    context = add(
        f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\n"
        f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))"
        "REPRESENTATION_CONTEXT('','3D'))"
    )
    z, x = add("DIRECTION('',(0.,0.,1.))"), add("DIRECTION('',(1.,0.,0.))")
    origin = add(f"AXIS2_PLACEMENT_3D('',{file.point((0.0, 0.0, 0.0))},{z},{x})")

    # Solids and shells cannot share a representation, so with both a third one holds the two.
    parts = [
        add(f"{kind}_SHAPE_REPRESENTATION({name},{_list([origin, *items])},{context})")
        for kind, items in (("ADVANCED_BREP", solids), ("MANIFOLD_SURFACE", shells))
        if items
    ]
    whole = parts[0]
    if len(parts) > 1:
        whole = add(f"SHAPE_REPRESENTATION({name},({origin}),{context})")
        for part in parts:
            add(f"SHAPE_REPRESENTATION_RELATIONSHIP('','',{whole},{part})")
    add(f"SHAPE_DEFINITION_REPRESENTATION({shape},{whole})")


def _list(items: Iterable[str]) -> str:
    """In short lines, as some readers have a limit."""
    items = list(items)
    lines = (",".join(items[start : start + 16]) for start in range(0, len(items), 16))
    return "(" + ",\n".join(lines) + ")"


def _truth(value: object) -> str:
    return ".T." if value else ".F."


def _real(number: float) -> str:
    """Every digit, with the point and the capital E that the format demands."""
    digits, e, exponent = repr(number).upper().partition("E")
    return digits + ("" if "." in digits else ".") + e + exponent


def _text(text: str) -> str:
    """A string literal, which is ASCII: other characters are written as their code points."""

    def escaped(match: re.Match[str]) -> str:
        code = ord(match[0])
        return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"

    return "'" + re.sub(r"[^ -&(-\[\]-~]", escaped, text) + "'"
