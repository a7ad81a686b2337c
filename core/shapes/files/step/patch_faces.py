"""Any surface as a face for each patch, exactly.

Each side is an edge that its two faces share. A side that collapses into a pole is left out of its
face's loop, as the standard has no edge of no length.
"""

import numpy as np

from ....arrays import Bools, Floats, Ints
from ....geometry.labels import components
from ...surface.net import Net, shared_sides, sides_of
from ...surface.patches import quadrature
from ...surface.surface import Surface
from .entities import Entities, Shell, listed

# A patch with less than this share of the area has collapsed into a line.
_NO_AREA = 1e-14
_CORNERS = np.array([(0.0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])  # each side's ends, as (u, v)


def patch_shells(file: Entities, surface: Surface, millimeters: float) -> list[Shell]:
    """One for each connected piece."""
    # Joined and oriented afresh, since edits may have met points or turned it inside out.
    surface = Surface(patches_with_area(surface))
    topology = _Topology(file, surface.net, [file.point(p) for p in surface.points * millimeters])
    return [Shell([*map(topology.face, piece)], closed) for piece, closed in topology.pieces()]


def patches_with_area(surface: Surface) -> Floats:
    areas = np.linalg.norm(quadrature(surface.patches)[1], axis=-1).sum(axis=1)
    return surface.patches[areas >= _NO_AREA * areas.sum()]


class _Topology:
    """Writes faces, and each of their edges and vertices once."""

    def __init__(self, file: Entities, net: Net, points: list[str]) -> None:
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
        self._partners = np.arange(net.sides.size)
        self._partners[self._pairs[:, 0]] = self._pairs[:, 1]
        self._surfaces = [self._surface(grid) for grid in net.indices]
        self._uv = file.add(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()"
            "REPRESENTATION_CONTEXT('',''))"
        )

    def pieces(self) -> list[tuple[list[int], bool]]:
        """The patches of each connected piece, and whether it is closed."""
        labels = components(len(self._net.sides), *(self._pairs // 4).T)
        is_open = self._net.sides >= 0
        is_open.flat[self._pairs] = False
        pieces = (np.flatnonzero(labels == label) for label in np.unique(labels))
        return [(piece.tolist(), not is_open[piece].any()) for piece in pieces]

    def face(self, patch: int) -> str:
        net, surface = self._net, self._surfaces[patch]
        sides = np.flatnonzero(net.sides[patch] >= 0)[:: -1 if net.flipped[patch] else 1]
        loop = [(self._edge(patch, k), not self._against[patch, k]) for k in sides.tolist()]
        return self._file.face(surface, not net.flipped[patch], loop)

    def _surface(self, indices: Ints) -> str:
        rows, columns = indices.shape
        grid = ",\n".join(map(listed, self._points[indices]))
        return self._file.add(
            f"B_SPLINE_SURFACE_WITH_KNOTS('',{rows - 1},{columns - 1},(\n{grid}),\n.UNSPECIFIED.,"
            f".F.,.F.,.F.,({rows},{rows}),({columns},{columns}),(0.,1.),(0.,1.),.UNSPECIFIED.)"
        )

    def _on_patch(self, patch: int, side: int) -> str:
        """A side in its patch's u and v.

        A reader that has to work this out lands a rounding error beyond a pole, where the normal
        is reversed. Open CASCADE then cannot offset the face.
        """
        file, way = self._file, -1 if self._net.backwards[patch, side] else 1
        line = file.bezier([file.point(end) for end in _CORNERS[side : side + 2][::way]])
        drawn = file.add(f"DEFINITIONAL_REPRESENTATION('',({line}),{self._uv})")
        return file.add(f"PCURVE('',{self._surfaces[patch]},{drawn})")

    def _edge(self, patch: int, side: int) -> str:
        number = int(self._edge_numbers[4 * patch + side])
        if number not in self._edges:
            row = self._sides[side][patch][:: -1 if self._net.backwards[patch, side] else 1]
            start, end = self._vertex(int(row[0])), self._vertex(int(row[-1]))
            curve = self._file.bezier(self._points[row].tolist())
            sharers = dict.fromkeys((number, int(self._partners[number])))
            on = listed(self._on_patch(*divmod(each, 4)) for each in sharers)
            curve = self._file.add(f"SURFACE_CURVE('',{curve},{on},.CURVE_3D.)")
            self._edges[number] = self._file.edge(start, end, curve)
        return self._edges[number]

    def _vertex(self, index: int) -> str:
        if index not in self._vertices:
            self._vertices[index] = self._file.add(f"VERTEX_POINT('',{self._points[index]})")
        return self._vertices[index]
