"""Parameters described once, for operators, panels, command-line flags and batch columns."""

from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

from ..errors import CurvesmithError

# Blender computes normals from squared areas in float32, which hold lengths in this range.
MIN_LENGTH = 1e-6
MAX_LENGTH = 1e6
# A shape then has two million faces, and takes seconds to build.
MAX_RESOLUTION = 512


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    description: str


@dataclass(frozen=True)
class Parameter:
    """One setting. A LENGTH is in scene units; a FACTOR is a proportion, and has no unit."""

    name: str
    label: str
    description: str
    kind: Literal["LENGTH", "FACTOR", "COUNT", "CHOICE"]
    default: Any
    minimum: float = 0
    maximum: float = 1
    choices: tuple[Choice, ...] = ()

    def check(self, value: Any) -> Any:
        """The value as a plain float, int or upper-case choice, or an error that says why not."""
        if self.kind == "CHOICE":
            names = [choice.name for choice in self.choices]
            if not isinstance(value, str) or value.upper() not in names:
                raise CurvesmithError(f"{self.name} must be {' or '.join(names)}, not {value!r}")
            return value.upper()
        if isinstance(value, bool) or not isinstance(value, Real):
            raise CurvesmithError(f"{self.name} must be a number, not {value!r}")
        number: Any = value
        slack = 1e-7  # a limit that was stored as a float32 is still within the limits
        if not self.minimum - abs(self.minimum) * slack <= number <= self.maximum * (1 + slack):
            shown = f"{number:g}" if isinstance(number, float) else number
            raise CurvesmithError(
                f"{self.name} must be between {self.minimum:g} and {self.maximum:g}, not {shown}"
            )
        if self.kind != "COUNT":
            return float(number)
        if number != int(number):
            raise CurvesmithError(f"{self.name} must be a whole number, not {number}")
        return int(number)


def size(name: str, label: str, description: str, default: float) -> Parameter:
    return Parameter(name, label, description, "LENGTH", default, MIN_LENGTH, MAX_LENGTH)


RESOLUTION = Parameter(
    "resolution",
    "Resolution",
    "Number of edges along one side of a patch",
    "COUNT",
    default=8,
    minimum=1,
    maximum=MAX_RESOLUTION,
)
DEVIATION = Parameter(
    "deviation",
    "Deviation",
    "Choose the resolution that keeps the mesh this close to the true surface (0 turns it off)",
    "LENGTH",
    default=0.0,
    maximum=MAX_LENGTH,
)
TOPOLOGY = Parameter(
    "topology",
    "Topology",
    "How faces are laid over the patches",
    "CHOICE",
    default="GRID",
    choices=(
        Choice("GRID", "Grid", "Rings and segments, with a fan of triangles at each pole"),
        Choice("QUADS", "Even Quads", "Evenly sized quads only, for subdividing and sculpting"),
        Choice("RINGS", "Light", "As Grid, but with rings only where the profile bends"),
    ),
)

FLAT_BASE = Parameter(
    "flat_base",
    "Flat Base",
    "Cut this fraction of the height off the bottom, so that it stands. The sizes stay as typed",
    "FACTOR",
    default=0.0,
    maximum=0.9,
)
ORIGIN = Parameter(
    "origin",
    "Origin",
    "Where the shape's origin is",
    "CHOICE",
    default="CENTER",
    choices=(
        Choice("CENTER", "Center", "Halfway up"),
        Choice("BASE", "Base", "At the height of the lowest point, so that it rests on the floor"),
    ),
)
VARIATION = Parameter(
    "variation", "Variation", "Make the shape irregular, as grown things are", "FACTOR", 0.0
)
SEED = Parameter("seed", "Seed", "Which variation to use", "COUNT", 0, maximum=2**31 - 1)

THICKNESS = Parameter(
    "thickness",
    "Thickness",
    "Give an open profile an even wall on its inside (0 sweeps the profile as it is)",
    "LENGTH",
    default=0.0,
    maximum=MAX_LENGTH,
)
RIM = Parameter(
    "rim",
    "Rim",
    "How the wall ends at an opening",
    "CHOICE",
    default="ROUND",
    choices=(
        Choice("ROUND", "Round", "A half circle, as on glass and pottery"),
        Choice("FLAT", "Flat", "Square to the wall, as on a cut tube"),
    ),
)

AXIS = Parameter(
    "axis",
    "Axis",
    "Where in the drawing the upright axis is",
    "CHOICE",
    default="AUTO",
    choices=(
        Choice("AUTO", "Automatic", "The origin, unless the drawing shows that it is elsewhere"),
        Choice("ORIGIN", "Origin", "Through the curve's origin, or along the page's left edge"),
        Choice("MIDDLE", "Middle", "Through the middle of the outline, whose right half is used"),
        Choice("LEFT", "Left", "Through the outline's leftmost point"),
        Choice("RIGHT", "Right", "Through the outline's rightmost point"),
    ),
)
TOLERANCE = Parameter(
    "tolerance",
    "Tolerance",
    "How far the shape may stray from the drawing (0 suits it to how rough that is)",
    "LENGTH",
    default=0.0,
    maximum=MAX_LENGTH,
)

FINISH_PARAMETERS = (FLAT_BASE, ORIGIN, VARIATION, SEED)
WALL_PARAMETERS = (THICKNESS, RIM)
OUTLINE_PARAMETERS = (AXIS, TOLERANCE)
SHAPE_MESH_PARAMETERS = (TOPOLOGY, RESOLUTION, DEVIATION)
PATCH_MESH_PARAMETERS = (RESOLUTION, DEVIATION)
