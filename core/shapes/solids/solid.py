"""A shape as a surface, whose meshes have exactly the outer sizes that were asked for.

A shape is a form times its sizes. Its control points may then be edited, and last it is finished:
cut off, given a wall, varied and put on the floor.

An apple is highest between two rings of vertices, so its mesh would come out a little short. The
mesh is therefore stretched to the shape's box, by less than it strays from the surface anyway.
"""

from copy import copy
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from ...arrays import Floats
from ...names import choose
from ..meshing.grid import Grid
from ..meshing.rings import Rings, Rows
from ..parameters import FINISH_PARAMETERS
from ..revolve import lathe
from ..revolve.starts import STARTS, start
from ..revolve.wall import Wall
from ..surface.patches import bounds
from ..surface.revolution import gather
from ..surface.surface import Surface, Topology
from .catalogue import REVOLVED, SHAPES, find_kind
from .form import Form, catalogue_form, form_of, profile_form, stretch_to_box
from .hollowing import hollowed
from .slicing import sliced
from .standing import cut_off
from .variation import varied

SEEDED_VARIATION = 0.5  # with a seed but no variation, as that would do nothing
# A thinner slice would leave a base too small for float32.
_LEAST_CUT = 1e-4


class Solid(Surface):
    wall = Wall()  # which it gets when it is finished
    thickness = 0.0  # of the wall that it has
    rows: Rows = ()  # of its light mesh, if they are not to follow its bends
    leans = False  # whether its rings may lie at any angle, as those of a fit do

    def __init__(self, form: Form, half_extents: Floats, is_revolved: bool = False) -> None:
        self.form, self.half_extents, self.is_revolved = form, half_extents, is_revolved
        self.points, self.net = form.points * half_extents, form.net

    def finished(
        self, flat_base: float = 0, variation: float = 0, seed: int = 0, origin: str = "CENTER"
    ) -> "Solid":
        """Cut off, hollowed and varied within the box that it has now."""
        if not (flat_base or variation or origin == "BASE" or self.wall.thickness):
            return self
        form = self.form
        if not np.array_equal(self.points, form.points * self.half_extents):  # it was edited
            points = self.points / self.half_extents
            form = replace(form, points=points, box=bounds(points[self.net.indices]))
        if flat_base > _LEAST_CUT:
            form = _cut(form, flat_base, self.leans)
        if self.wall.thickness:
            form = _hollowed(form, tuple(self.half_extents), self.wall)
        done = Solid(_placed(form, variation, seed, origin), self.half_extents, self.is_revolved)
        done.thickness = self.wall.thickness
        return done

    def with_rows(self, rows: Rows) -> "Solid":
        held = copy(self)
        held.rows = rows
        return held

    def rings(self) -> Rings:
        return _rings(self.form.grid, self.patches.tobytes(), self.rows, self.thickness)

    def _topology(self, name: str) -> Topology:
        if name == "RINGS":
            return self.rings()
        return self.form.grid if name == "GRID" else self.form.quads

    def _points_to_sample(self, topology: Topology, resolution: int) -> Floats:
        shift, share = stretch_to_box(self.form, topology, resolution)
        return (self.points - shift * self.half_extents) / share


def shape(name: str, /, **parameters: Any) -> Solid:
    """A "sphere", "ellipsoid", "egg", "apple" or "peach" of eight bicubic patches.

    It is centered on the origin, with its axis along Z. Sizes that are left out keep their default
    ratio to those given, so `shape("egg", length=0.057)` is a well-proportioned egg. Every shape
    also takes `flat_base`, `origin`, `variation` and `seed`; a seed alone varies it by half.

    A "pear", "lemon", "vase" or "bowl" is revolved, and takes `width`, `height` and `thickness`.
    """
    if "seed" in parameters:
        parameters.setdefault("variation", SEEDED_VARIATION)
    if (name := choose(str(name), [*SHAPES, *STARTS], "shape")) in STARTS:
        return swept(start(name, bool(parameters.get("thickness"))), **parameters)
    kind, finish = find_kind(name), _take_finish(parameters)
    values = kind.complete(parameters)
    form = catalogue_form(kind.name, tuple(values[p.name] for p in kind.proportions))
    half_extents = np.array(kind.half_extents(*(values[size.name] for size in kind.sizes)))
    return Solid(form, half_extents).finished(**finish)


def swept(profile: Floats, /, **parameters: Any) -> Solid:
    """A profile (3n + 1, 2) of (r, z) swept about Z, at its own size or at `width` and `height`."""
    finish = _take_finish(parameters)
    return unfinished(profile, **parameters).finished(**finish)


def unfinished(profile: Floats, /, **parameters: Any) -> Solid:
    """As `swept`, but only the outside, whose control points may still be edited."""
    values = swept_values(profile, parameters)
    wall, sizes = Wall(values["thickness"], values["rim"]), (values["width"], values["height"])
    halves = lathe.in_halves(profile)
    if wall.thickness:
        halves = 2 * wall.sized(profile, *sizes) / sizes
    solid = Solid(_swept_form(halves.tobytes()), np.array(REVOLVED.half_extents(*sizes)), True)
    solid.wall = wall
    return solid


def swept_values(profile: Floats, given: dict[str, Any]) -> dict[str, Any]:
    """Its sizes and its wall. Without sizes, the outside lies where the profile does."""
    values = REVOLVED.sized(**lathe.sizes_of(profile)).complete(given)
    if "width" in given or "height" in given:
        return values
    return values | Wall(values["thickness"], values["rim"]).sizes_of(profile)


def molded(points: Floats, /, **parameters: Any) -> Solid:
    """An ellipsoid with 62 control points of its own, whose surface fills the cube from −1 to 1."""
    finish, ellipsoid = _take_finish(parameters), shape("ellipsoid", **parameters)
    solid = Solid(replace(ellipsoid.form, points=points), ellipsoid.half_extents)
    solid.leans = True
    return solid.finished(**finish)


def _take_finish(parameters: dict[str, Any]) -> dict[str, Any]:
    given = [p for p in FINISH_PARAMETERS if p.name in parameters]
    return {p.name: p.check(parameters.pop(p.name)) for p in given}


@lru_cache(maxsize=16)
def _swept_form(profile: bytes) -> Form:
    return profile_form(np.frombuffer(profile).reshape(-1, 2))


@lru_cache(maxsize=8)
def _rings(grid: Grid, patches: bytes, rows: Rows, wall: float) -> Rings:
    return Rings(grid, np.frombuffer(patches).reshape(-1, 4, 4, 3), rows, wall)


@lru_cache(maxsize=8)
def _hollowed(form: Form, half_extents: tuple[float, ...], wall: Wall) -> Form:
    return hollowed(form, np.array(half_extents), wall)


@lru_cache(maxsize=64)
def _placed(form: Form, variation: float, seed: int, origin: str) -> Form:
    if variation:
        rows = varied(form.rows, form.box[0, 2], variation, seed)
        form = _fitted(replace(form, points=gather(rows, form.numbers)))
    if origin == "BASE":
        lift = np.array([0, 0, -form.box[0, 2]])
        form = replace(form, points=form.points + lift, box=form.box + lift)
    return form


@lru_cache(maxsize=8)  # so that all seeds share one layout
def _cut(form: Form, share: float, leans: bool) -> Form:
    return _fitted(form_of((sliced if leans else cut_off)(form.rows, share), form.box))


def _fitted(form: Form) -> Form:
    """Stretched to fill its box again."""
    (low, high), box = bounds(form.points[form.net.indices]), form.box
    return replace(form, points=box[0] + (form.points - low) / (high - low) * (box[1] - box[0]))
