"""From a drawing to a profile that is ready to sweep, as `lathe` describes it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...errors import CurvesmithError, PlacedError
from ...geometry import chains
from ..parameters import AXIS, TOLERANCE
from . import lathe
from .axis import find_axis
from .cleaning import simplified
from .measures import NEAR, ROUNDING, asymmetries, require_finite, size_of, spread
from .notes import Note, sentences
from .pieces import MEETING, Piece, closed, outline_of
from .sides import drawn_side, right_side, without_overshoot
from .wall import Wall

_NO_WALL = Wall()


@dataclass(frozen=True)
class Cleaned:
    profile: Floats
    axis: float  # where the axis is in the drawing
    axis_name: str
    notes: list[Note]  # all that was guessed

    def report(self, length: Callable[[float], str], wall: Wall = _NO_WALL, *sizes: float) -> str:
        """What was made, with this wall at these sizes, and then what was guessed."""
        if not wall.thickness:
            return sentences([_summary(self.profile, self.axis_name), *self.notes], length)
        made = Note(f"Made a solid with a wall of {{}}, about {self.axis_name}", wall.thickness)
        others = map(Note, wall.around(wall.sized(self.profile, *sizes)).notes)
        return sentences([made, *others, *self.notes], length)


def profile_of(
    pieces: list[Piece],
    axis: str = "AUTO",
    tolerance: float = 0,
    on_page: bool = False,
    is_freehand: bool = False,
) -> Cleaned:
    """The profile in a drawing of any number of pieces."""
    chain, notes = outline_of(pieces, on_page, 3 * NEAR if is_freehand else MEETING)
    cleaned = clean(chain, axis, tolerance, on_page, "ROUGH" if is_freehand else "AUTO")
    return replace(cleaned, notes=cleaned.notes + notes)


def profile_of_points(
    chain: Floats, notes: list[Note], axis: str = "AUTO", tolerance: float = 0
) -> Cleaned:
    """The profile in a table. Its radii count from the axis, and what was typed is meant."""
    treat_as = "EXACT" if len(chain) // 3 <= lathe.MAX_CUBICS else "AUTO"
    cleaned = clean(chain, "ORIGIN" if axis == "AUTO" else axis, tolerance, treat_as=treat_as)
    return replace(cleaned, notes=cleaned.notes + notes)


def clean(
    chain: Floats,
    axis: str = "AUTO",
    tolerance: float = 0,
    on_page: bool = False,
    treat_as: str = "AUTO",
) -> Cleaned:
    """The profile in a chain of (x, up). A drawing `on_page` need not have its axis at x = 0."""
    choice, tolerance = AXIS.check(axis), TOLERANCE.check(tolerance)
    require_finite(chain)
    size = size_of(chain)
    if np.ptp(chains.extent(chain[:, 1])) <= ROUNDING * size:
        raise CurvesmithError("The profile has no height along its axis")
    outline, notes = closed(chain.astype(float))
    chain = outline
    if choice in ("AUTO", "ORIGIN"):
        chain, cut = without_overshoot(chain)
        notes += cut

    found = find_axis(chain, choice, on_page)
    chain = chain - (found.x, 0)
    way = 1 if spread(chain)[:, 0].mean() >= 0 else -1
    if found.half:
        side, differences = right_side(chain * (found.half, 1)), asymmetries(chain, about=0)
        difference = float(differences.max())
        # A spout or a keyway leaves most of the two halves alike.
        is_lopsided = bool(np.median(differences) > 100 * ROUNDING * size)
        differs = ", from which the other differs by {}" * (difference > NEAR * size / 10)
        name = "right" if found.half > 0 else "left"
        notes.append(Note(f"Used its {name} half{differs}", difference))
    else:
        side, closing = drawn_side(chain * (way, 1), closes=choice != "ORIGIN")
        notes += closing
        is_lopsided = False

    profile, moves = simplified(side, outline, tolerance, treat_as, is_lopsided)
    profile = _clockwise(profile)
    try:
        lathe.check(profile)
    except PlacedError as error:
        error.places = np.add(np.multiply(error.places, (found.half or way, 1)), (found.x, 0))
        raise
    return Cleaned(profile, found.x, found.name, [*notes, *moves])


def _clockwise(chain: Floats) -> Floats:
    r, z = chains.samples(chain, 8).T
    return chain if np.sum((r[1:] + r[:-1]) * np.diff(z)) < 0 else chain[::-1].copy()


def _summary(profile: Floats, axis: str) -> Note:
    """It names the openings, since a bore or one underneath is easily missed."""
    middle = lathe.centered(profile)[1]
    places = {"top" if z > middle else "bottom" for _, z in lathe.open_ends(profile)}
    made = f"a surface, open at the {' and '.join(sorted(places))}" if places else "a solid"
    bore = " with a bore of {}" * chains.is_loop(profile)
    return Note(f"Made {made}{bore}, about {axis}", 2 * chains.extent(profile[:, 0])[0])


def flattened(found: list[Floats]) -> tuple[list[Floats], Floats]:
    """Chains in space as (x, up), and the 4 × 4 matrix that takes (x, 0, up) back there.

    Up is Z, or Y if the chains lie flat.
    """
    points, frame = np.vstack(found), np.identity(4)
    require_finite(points)
    sides = np.ptp(points, axis=0)
    x, y = np.linalg.eigh(points[:, :2].T @ points[:, :2])[1][:, 1]
    turn = np.array([(x, -y), (y, x)]) * np.sign(max(x, y, key=abs))
    depth = np.abs(points[:, :2] @ turn[:, 1]).max()
    if sides[2] <= min(NEAR * sides.max() / 10, depth):  # a thin disc stands, though it is low
        frame[1:3, 1:] = (0, 1, 0), (-1, 0, points[0, 2])
        return [chain[:, :2] for chain in found], frame
    frame[:2, :2] = turn
    if depth <= 5 * NEAR * sides.max():
        return [np.column_stack([chain[:, :2] @ turn[:, 0], chain[:, 2]]) for chain in found], frame
    winding = [chains.samples(chain, max(1, 2000 // len(points))).T for chain in found]
    return [chains.through(np.column_stack([np.hypot(x, y), z])) for x, y, z in winding], frame
