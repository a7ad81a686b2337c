"""A profile with no more rings than it needs: an exact one as drawn, and a rough one smoothed."""

import numpy as np

from ...arrays import Floats, Ints
from ...errors import CurvesmithError
from ...geometry import chains
from ...reduction import Options, guess_of, reduce_knots, splines_of
from .lathe import MAX_CUBICS
from .measures import NEAR, distances, size_of
from .notes import Note
from .sides import right_side

# These are parts of the outline's size.
_EXACT = 2e-6  # reducing and leveling a pole each move it this far: under 0.01 mm in 2 m
_ROUGH = 0.003  # a wobble that was left would show as a ring all round the shape

_KINKS = np.radians([1, 30])  # in a rough profile, turns between these are no corners
_MANY_KINKS = 40  # more than anyone places by hand


def simplified(
    side: Floats, outline: Floats, tolerance: float, treat_as: str, is_lopsided: bool
) -> tuple[Floats, list[Note]]:
    """`side` is the part of `outline` to sweep. The whole has more evidence of being rough.

    A designer's two halves are alike. So for one that `is_lopsided`, weaker evidence will do.
    """
    size = size_of(outline)
    splines = splines_of([(outline, chains.is_loop(outline))])
    guess = guess_of(splines, Options(method="CLEAN", treat_as=treat_as))
    is_doubtful = any(finding.held_back for finding in guess.findings(np.array([True])))
    is_suspect = is_doubtful or len(_kinks(outline)) >= _MANY_KINKS
    is_rough = bool(guess.is_rough[0] or (is_lopsided and is_suspect))
    taken_for = [] if tolerance or is_rough != guess.is_rough[0] else guess.notes(lambda _: "{}")
    taken_for = [text + ": a tolerance smooths that" * is_doubtful for text in taken_for]
    notes = [Note(text, float(guess.sizes[0])) for text in taken_for]
    if tolerance or is_rough:
        tolerance = tolerance or max(float(guess.tolerances[0]), _ROUGH * size)
        profile, moved = _cleaned(side, tolerance, size)
        verb = "Smoothed the profile" if is_rough else "Cleaned the profile"
    else:
        profile, moved, tolerance = _fitted(side, size)
        verb = f"Thinned the profile to the limit of {MAX_CUBICS:,} rings"
    if is_rough:
        profile, rounded = _without_kinks(profile, tolerance)
        moved += rounded
    profile, leveled = _with_poles(profile, tolerance)
    moved += leveled
    if len(profile) // 3 > MAX_CUBICS:
        raise CurvesmithError(
            f"The profile needs {len(profile) // 3:,} rings, and the limit is {MAX_CUBICS:,}: "
            "raise the tolerance"
        )
    if moved > 2 * _EXACT * size:
        notes.append(Note(verb + ", which moved by at most {}", moved))
    return profile, notes


def _fitted(chain: Floats, size: float) -> tuple[Floats, float, float]:
    """As drawn, or as near to that as the limit allows; how far it moved, and the tolerance."""
    tolerance = _EXACT * size
    while True:
        fit = reduce_knots(chain, chains.is_loop(chain), tolerance=tolerance, keep_knots=True)
        if len(fit.points) // 3 <= MAX_CUBICS or 2 * tolerance > _ROUGH * size:
            return fit.points, fit.deviation, tolerance
        tolerance *= 2


def _cleaned(chain: Floats, tolerance: float, size: float) -> tuple[Floats, float]:
    """Cleaned together with its mirror image, so that a round pole comes out round."""
    chain = chain if chain[-1, 0] == 0 else chain[::-1]
    has_pole = chain[-1, 0] == 0
    if has_pole:
        chain = np.vstack([chain, chain[-2::-1] * (-1, 1)])
    chain, moved = reduce_knots(chain, chains.is_loop(chain), method="CLEAN", tolerance=tolerance)
    if not has_pole:
        return chain, moved
    knots = chain[::3, 0]
    is_pole = np.abs(knots) < min(tolerance, NEAR * size / 10)  # or a sliver would be cut off
    moved += float(np.abs(knots[is_pole]).max(initial=0))
    knots[is_pole] = 0
    return right_side(chain), moved


def _kinks(chain: Floats) -> Ints:
    turns = chains.turns(chain)[1:-1]
    return 1 + np.flatnonzero((turns > _KINKS[0]) & (turns < _KINKS[1]))


def _without_kinks(chain: Floats, tolerance: float) -> tuple[Floats, float]:
    """Each is rounded by a short cubic, since a line around a bottle's shoulder would show."""
    turns, moved = chains.turns(chain), 0.0
    for knot in _kinks(chain)[::-1]:
        lengths = chains.lengths(chain)[knot - 1 : knot + 1]
        before, after = min(3 * tolerance / turns[knot], 0.4 * lengths.min()) / lengths
        first = chains.between(chain, 0, knot - before)
        second = chains.between(chain, knot + after, len(chain) // 3)
        reach = np.linalg.norm(second[0] - first[-1]) / 3
        ends = ((first[-1], first[-1] - first[-2]), (second[0], second[0] - second[1]))
        handles = [end + reach * way / np.linalg.norm(way) for end, way in ends]
        fillet = np.array([first[-1], *handles, second[0]])
        moved = max(moved, float(distances(chain[3 * knot, None], fillet)[0]))
        chain = np.vstack([first, *handles, second])
    return chain, moved


def _with_poles(chain: Floats, tolerance: float) -> tuple[Floats, float]:
    """A pole that is level within the tolerance becomes smooth."""
    if len(chain) == 4:
        chain = np.vstack([chains.between(chain, 0, 0.5), chains.between(chain, 0.5, 1)[1:]])
    result = chain.copy()
    for end, handle in np.array([(0, 1), (-1, -2)])[chain[[0, -1], 0] == 0]:
        result[handle, 0] = abs(chain[handle, 0])
        if abs(chain[handle, 1] - chain[end, 1]) < min(2 * tolerance, result[handle, 0] / 4):
            result[handle, 1] = chain[end, 1]
    # A handle carries its cubic at most 4/9 of the way.
    return result, 4 / 9 * float(np.linalg.norm(result - chain, axis=1).max())
