"""A round shape as a face for each segment of its profile, with a circle between each two.

A plane is bounded by its circles alone. Any other face is also cut open along a seam, which is the
segment itself. A pole is only the end of a seam. Points of the profile are complex: r + iz.
"""

from math import atan

from ....arrays import Floats
from .entities import Entities, Shell, real
from .roundness import Revolution
from .segments import Arc, Cubic, Line, Segment, segments_of


def round_shell(file: Entities, revolution: Revolution) -> Shell:
    segments, faces = segments_of(revolution.profile), _Faces(file, revolution)
    start, end = segments[0].start, segments[-1].end
    return Shell([*map(faces.face, segments)], start == end or start.real == end.real == 0)


class _Faces:
    """Writes faces, and each of their circles and vertices once."""

    def __init__(self, file: Entities, revolution: Revolution) -> None:
        self._file, self._origin = file, revolution.origin
        self._x, self._y, self._z = revolution.axes
        self._vertices: dict[complex, str] = {}
        self._circles: dict[complex, str] = {}

    def face(self, segment: Segment) -> str:
        """The profile runs clockwise, so the outside is to the left of each segment."""
        start, end = segment.start, segment.end
        before, after = self._circle(start, False), self._circle(end, True)
        if isinstance(segment, Line) and start.imag == end.imag:
            plane = self._file.add(f"PLANE('',{self._on_axis(start)})")
            is_up = end.real > start.real
            loops = (after, before) if is_up else (before, after)
            return self._file.face(plane, is_up, *filter(None, loops))
        curve = self._curve(segment)
        seam = self._file.edge(self._vertex(start), self._vertex(end), curve)
        surface, is_outwards = self._surface(segment, curve)
        loop = [*after, (seam, False), *before, (seam, True)]
        return self._file.face(self._file.add(surface), is_outwards, loop)

    def _surface(self, segment: Segment, curve: str) -> tuple[str, bool]:
        """Its entity, and whether the normal that the standard gives it points outwards."""
        match segment:
            case Line(start, end):
                step, wide = end - start, max(start, end, key=lambda point: point.real)
                if step.real == 0:
                    size = f"{self._on_axis(start)},{real(start.real)}"
                    return f"CYLINDRICAL_SURFACE('',{size})", step.imag < 0
                slope = step.real / step.imag  # a cone has to widen along its axis
                size = f"{self._on_axis(wide, slope > 0)},{real(wide.real)}"
                return f"CONICAL_SURFACE('',{size},{real(atan(abs(slope)))})", step.imag < 0
            case Arc(center=center, radius=radius, is_clockwise=is_convex):
                place = self._on_axis(center)
                if center.real == 0:
                    return f"SPHERICAL_SURFACE('',{place},{real(radius)})", is_convex
                size = f"{place},{real(center.real)},{real(radius)}"
                if center.real > radius:
                    return f"TOROIDAL_SURFACE('',{size})", is_convex
                return f"DEGENERATE_TOROIDAL_SURFACE('',{size},.T.)", is_convex
            case Cubic():
                place = f"{self._file.point(self._origin)},{self._file.direction(self._z)}"
                axis = self._file.add(f"AXIS1_PLACEMENT('',{place})")
                return f"SURFACE_OF_REVOLUTION('',{curve},{axis})", False

    def _curve(self, segment: Segment) -> str:
        file = self._file
        match segment:
            case Line(start, end):
                way = file.direction(self._vector((end - start) / abs(end - start)))
                vector = file.add(f"VECTOR('',{way},1.)")
                return file.add(f"LINE('',{self._point(start)},{vector})")
            case Arc(center=center, radius=radius, is_clockwise=is_clockwise):
                normal = self._y if is_clockwise else -self._y
                place = file.placement(self._origin + self._vector(center), normal, self._x)
                return file.add(f"CIRCLE('',{place},{real(radius)})")
            case Cubic(start, end, handles):
                return file.bezier([self._point(point) for point in (start, *handles, end)])

    def _circle(self, point: complex, is_forwards: bool) -> list[tuple[str, bool]]:
        """As a loop, which is empty at a pole."""
        if point.real == 0:
            return []
        if point not in self._circles:
            curve = self._file.add(f"CIRCLE('',{self._on_axis(point)},{real(point.real)})")
            self._circles[point] = self._file.edge(self._vertex(point), self._vertex(point), curve)
        return [(self._circles[point], is_forwards)]

    def _vertex(self, point: complex) -> str:
        if point not in self._vertices:
            self._vertices[point] = self._file.add(f"VERTEX_POINT('',{self._point(point)})")
        return self._vertices[point]

    def _on_axis(self, point: complex, is_up: bool = True) -> str:
        """A placement at its height."""
        z = self._z if is_up else -self._z
        return self._file.placement(self._origin + point.imag * self._z, z, self._x)

    def _point(self, point: complex) -> str:
        return self._file.point(self._origin + self._vector(point))

    def _vector(self, step: complex) -> Floats:
        return step.real * self._x + step.imag * self._z
