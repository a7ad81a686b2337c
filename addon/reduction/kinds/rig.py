"""What refers to a Curve's points by their indices: hooks, vertex children, F-curves and drivers.

The points that they use stay. So do the neighbors of those that they move, which keeps the curve
the same in every pose.
"""

import re
from typing import Any

import numpy as np

from ....core.arrays import Bools, Ints, Ragged, expand, offsets
from ....core.curves.reduce import Result
from ....core.curves.strands import AUTO
from ....core.errors import CurvesmithError
from ...live.animation import fcurve_collections, repath
from ..spline_data import TYPES, SplineData, replace_splines
from .source import Survey, animated_paths

_POINT = re.compile(r"(?<=splines\[)(\d+)\]\.(?:bezier_)?points\[(\d+)\]")
_KEY_POINT = re.compile(r'(?<="\]\.data\[)\d+(?=\])')


class Rig(Ragged):
    """Points are numbered through all splines. A hook counts three for a Bézier point."""

    def __init__(self, users: list[Any], splines: list[SplineData], survey: Survey) -> None:
        self.curve = curve = users[0].data
        self.splines = splines
        self.counts = np.array([len(spline) for spline in splines])
        self.closed = np.array([spline.settings["use_cyclic_u"] for spline in splines])
        self.is_bezier = np.array([spline.type == "BEZIER" for spline in splines])

        self.modifiers = modifiers = [modifier for user in users for modifier in user.modifiers]
        self.hooks = [modifier for modifier in modifiers if modifier.type == "HOOK"]
        self.children = survey.vertex_children.get(curve, [])
        self.animated = [curve, curve.shape_keys] if curve.shape_keys else [curve]
        read = [survey.driver_targets.get(owner, []) for owner in (*self.animated, *users)]
        self.targets = [t for targets in read for t in targets if _is_of_spline(t.data_path)]
        paths = [path for owner in self.animated for path in animated_paths(owner)]
        self.paths = [path for path in paths if _is_of_spline(path)]

    def __bool__(self) -> bool:
        return bool(
            self.hooks or self.children or self.targets or self.paths or self.curve.shape_keys
        )

    @property
    def held(self) -> Bools:
        held = np.zeros(self.offsets[-1], dtype=bool)
        if not self:
            return held
        for hook in self.hooks:
            held[self._hooked(hook)[0]] = True
        for path in (*self.paths, *(target.data_path for target in self.targets)):
            held[self._points_of(path)] = True

        moved = held.copy()
        types = [[s.as_bezier().arrays[name] for name in TYPES] for s in self.splines]
        is_auto = (np.concatenate(types, axis=1) == AUTO).any(axis=0)
        for beside in self.preceding, self.following:
            neighbors = beside[moved]
            # Auto handles turn with the knot beside them, and bend the next segment too.
            held[neighbors] = held[beside[neighbors[is_auto[neighbors]]]] = True
        for child in self.children:
            held[[at for at in _parents(child) if at < len(held)]] = True
        return held

    def replace_splines(self, changes: dict[int, SplineData | None], result: Result) -> None:
        """Replace the splines, and make every reference follow its point."""
        if not self:
            replace_splines(self.curve, self.splines, changes)
            return
        counts, is_bezier = self.counts.copy(), self.is_bezier.copy()
        after, changed = result.after, result.after.index[result.changed]
        counts[changed], is_bezier[changed] = after.counts[result.changed], True
        spline, rank = expand(self.counts)
        stays = after.held & result.changed[after.owner]
        rank[after.origin[stays]] = expand(after.counts)[1][stays]
        replace_splines(self.curve, self.splines, changes)
        self._renumber(spline, rank, counts, is_bezier)

    def _renumber(self, spline: Ints, rank: Ints, counts: Ints, is_bezier: Bools) -> None:
        """Each old point that is held is now at `rank` in its `spline`."""
        place, width = offsets(counts)[spline] + rank, np.where(is_bezier, 3, 1)
        first_vertex = offsets(counts * width)[spline] + rank * width[spline]
        is_converted = is_bezier & ~self.is_bezier
        for hook in self.hooks:
            points, part = self._hooked(hook)
            vertices, whole = first_vertex[points] + part, is_converted[spline[points]]
            hook.vertex_indices_set(
                np.sort([*vertices, *vertices[whole] + 1, *vertices[whole] + 2]).tolist()
            )
        for child in self.children:
            child.parent_vertices = [
                int(place[at]) if at < len(place) else at for at in child.parent_vertices
            ]

        def renumbered(path: str) -> str:
            for at in self._points_of(path):
                name = "bezier_points" if is_bezier[spline[at]] else "points"
                path = _POINT.sub(f"{spline[at]}].{name}[{rank[at]}]", path)
                path = _KEY_POINT.sub(str(place[at]), path)
            return path

        for target in self.targets:
            target.data_path = renumbered(target.data_path)
        for owner in self.animated:
            repath(owner, renumbered)
        _remove_fourth_coordinates(self.curve)

    def _hooked(self, hook: Any) -> tuple[Ints, Ints]:
        """Its points, and whether it has the left handle, the point or the right handle of each."""
        widths = np.repeat(np.where(self.is_bezier, 3, 1), self.counts)
        point, part = expand(widths)
        vertices = np.array(hook.vertex_indices, dtype=np.intp)
        vertices = vertices[vertices < len(point)]
        return point[vertices], part[vertices]

    def _points_of(self, path: str) -> list[int]:
        """The point that a path names, if there is one."""
        if match := _POINT.search(path):
            spline, rank = map(int, match.groups())
            exists = spline < len(self.counts) and rank < self.counts[spline]
            return [int(self.offsets[spline]) + rank] if exists else []
        match = _KEY_POINT.search(path)
        return [int(match[0])] if match and int(match[0]) < self.offsets[-1] else []

    def require_movable(self) -> None:
        """Raise an error if something that uses the points could not follow them to new indices."""
        for modifier in self.modifiers:
            if modifier.type == "SOFT_BODY":
                raise CurvesmithError("it is a soft body")
            if modifier.type == "MESH_CACHE" or getattr(modifier, "is_bound", False):
                raise CurvesmithError(f'its modifier "{modifier.name}" is bound to all its points')
        for owner in (*self.hooks, *self.children, *self.targets):
            if owner.id_data.library or owner.id_data.override_library:
                raise CurvesmithError(f'"{owner.id_data.name}" uses its points, and is linked')
        if self and self.curve.is_editmode:
            raise CurvesmithError("it is rigged, so it can only be reduced in Object Mode")


def any_is_rigged(objects: list[Any]) -> bool:
    survey = Survey()
    return any(Rig(survey.users_of(obj), [], survey) for obj in objects if obj.type == "CURVE")


def _is_of_spline(path: str) -> bool:
    return "splines[" in path or bool(_KEY_POINT.search(path))


def _parents(child: Any) -> list[int]:
    return child.parent_vertices[: 3 if child.parent_type == "VERTEX_3" else 1]


def _remove_fourth_coordinates(curve: Any) -> None:
    """Blender keys a poly point's weight with its place. A Bézier point has none to animate."""
    for fcurves in fcurve_collections(curve):
        for fcurve in list(fcurves):
            if fcurve.array_index > 2 and re.search(r"bezier_points\[\d+\]\.co$", fcurve.data_path):
                fcurves.remove(fcurve)
