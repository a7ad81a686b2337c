"""What Loft reads, and how a lofted shape follows it.

The curves are read in a `frame`, which is where the shape was made. A shape that is moved alone
leaves its frame behind, and so stays where it was put. One that is moved with its curves takes the
frame along, or it would move twice as far as they do.
"""

import json
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.errors import CurvesmithError, PlacedError
from ...core.shapes.loft import LOFT_PARAMETERS, Loft, Options, build_loft
from ...core.shapes.placement import placed
from .. import live
from . import meshes
from .properties import values_of
from .sources import Spline, read_splines

# Blender's matrices are in single precision.
ROUNDING = 1e-5


class Curves(NamedTuple):
    names: list[str]
    splines: list[Spline]

    def center(self) -> Floats:
        points = np.vstack([placed(each.chain, each.placement) for each in self.splines])
        return (points.min(axis=0) + points.max(axis=0)) / 2

    def matrices(self, frame: Floats) -> Floats:
        return np.linalg.pinv(frame) @ np.array([each.placement for each in self.splines])

    def landmarks(self) -> Floats:
        """Two points of each, in the world."""
        return np.array(
            [placed(each.chain[[0, len(each.chain) // 3]], each.placement) for each in self.splines]
        )

    def checksum(self, options: Options) -> str:
        return live.checksum((each.chain for each in self.splines), options)

    def loft(self, frame: Floats, options: Options) -> Loft:
        chains = map(placed, (each.chain for each in self.splines), self.matrices(frame))
        return build_loft(list(zip(self.names, chains, strict=True)), options)


class Placing(NamedTuple):
    """Where things were."""

    frame: Floats
    owner: Floats  # the shape's object, when last seen
    landmarks: Floats  # likewise
    matrices: Floats  # of the splines in the frame, when last lofted

    def as_text(self) -> str:
        return json.dumps([array.tolist() for array in self])

    def moved_on(self, owner: Floats, landmarks: Floats) -> "Placing":
        move, is_carried = owner @ np.linalg.pinv(self.owner), False
        if landmarks.shape == self.landmarks.shape:
            carried = placed(self.landmarks.reshape(-1, 3), move).reshape(landmarks.shape)
            pairs = zip(landmarks, carried, self.landmarks, strict=True)
            is_carried = any(_is_near(new, to) and (new != old).any() for new, to, old in pairs)
        frame = move @ self.frame if is_carried else self.frame
        # A scale of zero could not be undone.
        if np.linalg.matrix_rank(owner) < 4:
            return self
        return Placing(frame, owner, landmarks, self.matrices)


def in_order(objects: Iterable[Any]) -> list[Any]:
    """By name, with "Rib 2" before "Rib 10"."""
    return sorted(objects, key=lambda obj: re.sub(r"\d+", lambda n: n[0].zfill(20), obj.name))


def read_curves(picks: list[live.Pick]) -> Curves:
    curves = Curves([], [])
    for pick in picks:
        splines, name = read_splines(pick, with_points=True), f'"{pick.obj.name}"'
        curves.splines.extend(splines)
        for each in splines:
            curves.names.append(f"{name} (spline {each.number + 1})" if splines[1:] else name)
    if len(curves.splines) < 2:
        raise CurvesmithError("Loft needs two curves or more: sections, or a section and a path")
    return curves


def options_of(owner: Any) -> Options:
    return Options.of(owner.tolerance, **values_of(owner, LOFT_PARAMETERS))


def start_following(settings: Any, curves: Curves, frame: Floats) -> None:
    settings.placing = Placing(frame, frame, curves.landmarks(), curves.matrices(frame)).as_text()
    settings.followed = curves.checksum(options_of(settings))


def follow(settings: Any, picks: list[live.Pick], rendering: Any) -> None:
    curves, options = read_curves(picks), options_of(settings)
    placing = Placing(*map(np.array, json.loads(settings.placing)))
    for owner in meshes.users(settings.id_data.original)[:1]:
        matrix = (owner.evaluated_get(rendering) if rendering else owner).matrix_world
        placing = placing.moved_on(np.array(matrix), curves.landmarks())
        settings.placing = placing.as_text()
    matrices = curves.matrices(placing.frame)
    if curves.checksum(options) == settings.followed and _is_near(matrices, placing.matrices):
        return
    try:
        surface = curves.loft(placing.frame, options).surface
    except PlacedError as error:
        raise PlacedError(str(error), placed(error.places, settings.matrix())) from None
    if len(surface.points) != len(settings.offsets) and settings.read_offsets().any():
        raise CurvesmithError("The loft has other patches now: Reset the control points to go on")
    live.inputs.resize(settings.offsets, len(surface.points))
    settings.lofted, settings.followed = surface.as_text(), curves.checksum(options)
    settings.placing = placing._replace(matrices=matrices).as_text()


def _is_near(a: Floats, b: Floats) -> bool:
    return a.shape == b.shape and bool(abs(a - b).max() <= ROUNDING * abs(a).max())
