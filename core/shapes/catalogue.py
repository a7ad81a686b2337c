"""The five shapes: their parameters, and the control points that those give.

Only outer sizes are lengths. Everything else is a proportion, so a shape keeps its looks at any
size. Each shape is drawn in the cube from −1 to 1, touching all six faces, and then scaled.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from statistics import geometric_mean
from typing import Any

import numpy as np

from ..arrays import Floats
from ..bezier import bernstein
from ..errors import CurvesmithError
from .parameters import Parameter, size
from .revolution import KAPPA, revolve


@dataclass(frozen=True)
class Kind:
    """A kind of shape. `draw` takes the proportions by name and gives the 62 control points."""

    name: str
    description: str
    sizes: tuple[Parameter, ...]
    proportions: tuple[Parameter, ...]
    half_extents: Callable[..., tuple[float, float, float]]
    draw: Callable[..., Floats]

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return self.sizes + self.proportions

    def complete(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Every parameter, checked. Sizes left out keep their default ratio to those given."""
        known = {parameter.name: parameter for parameter in self.parameters}
        for name in given:
            if name not in known:
                raise _unknown(f"{self.name} parameter", name, list(known))
        values = {name: known[name].check(value) for name, value in given.items()}
        ratios = [values[p.name] / p.default for p in self.sizes if p.name in values]
        scale = geometric_mean(ratios) if ratios else 1.0
        defaults = {p.name: p.default * scale for p in self.sizes}
        defaults |= {p.name: p.default for p in self.proportions}
        return defaults | values


def find_kind(name: str) -> Kind:
    if not isinstance(name, str) or name.lower() not in SHAPES:
        raise _unknown("shape", name, list(SHAPES))
    return SHAPES[name.lower()]


def _unknown(what: str, name: Any, names: list[str]) -> CurvesmithError:
    nearest = get_close_matches(str(name).lower(), names, n=1)
    hint = f"did you mean {nearest[0]}?" if nearest else f"choose from {', '.join(names)}"
    return CurvesmithError(f"Unknown {what} {name!r}: {hint}")


def _dome(reach: float = KAPPA, rise: float = KAPPA) -> Floats:
    """Half a profile as (r, z), from its pole at height 1 to the equator at height 0.

    `reach` and `rise` are the handles at the pole and at the equator.
    """
    return np.array([(0, 1), (reach, 1), (1, rise), (1, 0)], dtype=float)


def _dimpled(reach: float, rise: float, depth: float) -> Floats:
    """A dome whose pole is sunk by `depth`, with the rim around it still at height 1."""
    half = _dome(reach, rise)
    if depth > 0:
        half[0, 1] -= depth
        # Each t limits how high the pole's handle may go; the tightest limit touches height 1.
        basis = bernstein(3, np.linspace(0, 1, 2000)[1:-1] ** 2)
        half[1, 1] += np.min((1 - basis @ half[:, 1]) / basis[:, 1])
    return half


def _solid(top: Floats, bottom: Floats, widest: float) -> Floats:
    """Two halves joined at the fraction `widest` of the height, and revolved."""
    top = top * (1, 2 - 2 * widest)
    bottom = bottom * (1, -2 * widest)
    return revolve(np.concatenate([top, bottom[-2::-1]]) + np.array([0, 2 * widest - 1]))


def _sphere() -> Floats:
    return _solid(_dome(), _dome(), 0.5)


def _egg(widest: float, pointiness: float) -> Floats:
    top = _dome(KAPPA * (1 - 0.75 * pointiness), KAPPA * (1 - 0.25 * pointiness))
    return _solid(top, _dome(), widest)


def _apple(widest: float, shoulders: float, top_dimple: float, bottom_dimple: float) -> Floats:
    top = _dimpled(0.1 + 0.35 * shoulders, 0.5 + 0.5 * shoulders, top_dimple / (1 - widest))
    return _solid(top, _dimpled(0.4, 0.55, bottom_dimple / widest), widest)


def _peach(widest: float, shoulders: float, dimple: float, tip: float, cleft: float) -> Floats:
    top = _dimpled(0.1 + 0.35 * shoulders, 0.5 + 0.5 * shoulders, dimple / (1 - widest))
    bottom = _dome()
    bottom[1, 1] -= tip
    return _solid(top, bottom, widest)


def _factor(name: str, description: str, default: float, low: float, high: float) -> Parameter:
    label = name.replace("_", " ").title()
    return Parameter(name, label, description, "FACTOR", default, low, high)


_WIDTH = size("width", "Width", "Outer diameter at the widest point", 2.0)
_HEIGHT = size("height", "Height", "Outer size from the lowest point to the highest", 1.85)
_WIDEST = _factor(
    "widest", "Where the shape is widest, as a fraction of the way up", 0.5, 0.2, 0.8
)
_SHOULDERS = _factor("shoulders", "Fullness of the upper half, from sloping to square", 0.5, 0, 1)

SHAPES = {
    kind.name: kind
    for kind in (
        Kind(
            "sphere",
            "A sphere of eight Bézier patches",
            (size("radius", "Radius", "Distance from the center to the surface", 1.0),),
            (),
            lambda radius: (radius, radius, radius),
            _sphere,
        ),
        Kind(
            "ellipsoid",
            "An ellipsoid with its own radius along each axis",
            (
                size("radius_x", "Radius X", "Radius along the X axis", 1.0),
                size("radius_y", "Radius Y", "Radius along the Y axis", 0.75),
                size("radius_z", "Radius Z", "Radius along the Z axis", 0.6),
            ),
            (),
            lambda radius_x, radius_y, radius_z: (radius_x, radius_y, radius_z),
            _sphere,
        ),
        Kind(
            "egg",
            "An egg standing on its blunt end",
            (
                size("length", "Length", "Outer size from end to end", 2.0),
                replace(_WIDTH, default=1.5),
            ),
            (
                replace(_WIDEST, default=0.43),
                _factor("pointiness", "Sharpen the upper end (0 is half an ellipse)", 0.2, 0, 1),
            ),
            lambda length, width: (width / 2, width / 2, length / 2),
            _egg,
        ),
        Kind(
            "apple",
            "An apple with a dimple at each end",
            (_WIDTH, _HEIGHT),
            (
                replace(_WIDEST, default=0.58),
                _SHOULDERS,
                _factor("top_dimple", "Depth at the stem, as a fraction of height", 0.16, 0, 0.3),
                _factor("bottom_dimple", "Depth underneath, as a fraction of height", 0.1, 0, 0.3),
            ),
            lambda width, height: (width / 2, width / 2, height / 2),
            _apple,
        ),
        Kind(
            "peach",
            "A peach with a cleft, a dimple and a tip",
            (_WIDTH, replace(_HEIGHT, default=1.95)),
            (
                _WIDEST,
                _SHOULDERS,
                _factor("dimple", "Depth at the stem, as a fraction of height", 0.1, 0, 0.3),
                _factor("tip", "Draw the end opposite the stem out to a point", 0.3, 0, 1),
                _factor("cleft", "Deepen the groove between the two cheeks", 0.5, 0, 1),
            ),
            lambda width, height: (width / 2, width / 2, height / 2),
            _peach,
        ),
    )
}
