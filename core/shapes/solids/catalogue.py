"""The kinds of shape and their parameters.

Only outer sizes are lengths. Everything else is a proportion, so a shape keeps its looks at any
size.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from statistics import geometric_mean
from typing import Any

from ...arrays import Floats
from ...names import choose, unknown
from ..parameters import WALL_PARAMETERS, Parameter, size
from ..surface.revolution import revolve
from . import profiles


@dataclass(frozen=True)
class Kind:
    """A kind of shape.

    `half_extents` takes the sizes in order, and gives half the outer size along X, Y and Z. `draw`
    takes the proportions in order, and gives control points as `profiles` describes them.
    """

    name: str
    description: str
    sizes: tuple[Parameter, ...]
    proportions: tuple[Parameter, ...]
    half_extents: Callable[..., tuple[float, float, float]]
    draw: Callable[..., Floats]

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return self.sizes + self.proportions

    def sized(self, **defaults: float) -> "Kind":
        return replace(self, sizes=tuple(replace(p, default=defaults[p.name]) for p in self.sizes))

    def complete(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Every parameter, checked. Sizes left out keep their default ratio to those given."""
        known = {parameter.name: parameter for parameter in self.parameters}
        for name in given:
            if name not in known:
                raise unknown(name, known, f"{self.name} parameter")
        values = {name: known[name].check(value) for name, value in given.items()}
        ratios = [values[p.name] / p.default for p in self.sizes if p.name in values]
        scale = geometric_mean(ratios) if ratios else 1.0
        defaults = {p.name: p.default * scale for p in self.sizes}
        defaults |= {p.name: p.default for p in self.proportions}
        return defaults | values  # in the order of `parameters`


def find_kind(name: str) -> Kind:
    return SHAPES[choose(str(name), SHAPES, "shape")]


def _factor(name: str, description: str, default: float, low: float, high: float) -> Parameter:
    label = name.replace("_", " ").title()
    return Parameter(name, label, description, "FACTOR", default, low, high)


def _round(width: float, height: float) -> tuple[float, float, float]:
    return width / 2, width / 2, height / 2


_WIDTH = size("width", "Width", "Outer diameter at the widest point", 2.0)
_HEIGHT = size("height", "Height", "Outer size from the lowest point to the highest", 1.85)
_WIDEST = _factor("widest", "Where the shape is widest, as a fraction of the way up", 0.5, 0.2, 0.8)
_SHOULDERS = _factor("shoulders", "Fullness around the stem, from sloping to square", 0.5, 0, 1)

SHAPES = {
    kind.name: kind
    for kind in (
        Kind(
            "sphere",
            "A sphere of eight Bézier patches",
            (size("radius", "Radius", "Distance from the center to the surface", 1.0),),
            (),
            lambda radius: (radius, radius, radius),
            profiles.sphere,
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
            profiles.sphere,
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
            profiles.egg,
        ),
        Kind(
            "apple",
            "An apple with a dimple at each end",
            (_WIDTH, _HEIGHT),
            (
                replace(_WIDEST, default=0.57),
                _SHOULDERS,
                _factor("top_dimple", "Depth at the stem, as a fraction of height", 0.17, 0, 0.3),
                _factor("bottom_dimple", "Depth underneath, as a fraction of height", 0.09, 0, 0.3),
            ),
            _round,
            profiles.apple,
        ),
        Kind(
            "peach",
            "A peach with a cleft, a dimple and a tip",
            (_WIDTH, replace(_HEIGHT, default=1.95)),
            (
                replace(_WIDEST, default=0.46),
                _SHOULDERS,
                _factor("dimple", "Depth at the stem, as a fraction of height", 0.1, 0, 0.3),
                _factor("tip", "Draw the top out to a point", 0.5, 0, 1),
                _factor("cleft", "Deepen the groove between the two cheeks", 0.5, 0, 1),
            ),
            _round,
            profiles.peach,
        ),
    )
}
# It has a profile of its own, and a wall in place of proportions.
REVOLVED = Kind(
    "revolved",
    "A profile swept around its axis",
    (_WIDTH, _HEIGHT),
    WALL_PARAMETERS,
    _round,
    revolve,
)
KINDS = SHAPES | {REVOLVED.name: REVOLVED}
