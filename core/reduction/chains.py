"""Knot reduction for splines in plain arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import CurvesmithError
from ..geometry.chains import checked_chain
from .model.splines import Splines
from .options import Options
from .reduce import reduce_splines


class Reduction(NamedTuple):
    points: Floats
    """The reduced chain, in the layout and precision of the input."""
    deviation: float
    """A proved bound on the distance between it and the input."""


class _Keywords(TypedDict, total=False):
    method: str
    tolerance: float | None
    corner_angle: float
    keep_knots: bool
    keep_straight: bool
    count: int | None
    ratio: float | None
    force: bool
    treat_as: str


@overload
def reduce_knots(  # pyright: ignore[reportOverlappingOverload]
    points: Floats | Sequence[Sequence[float]], closed: bool = False, **options: Unpack[_Keywords]
) -> Reduction: ...
@overload
def reduce_knots(
    points: Sequence[ArrayLike], closed: bool | Sequence[bool] = False, **options: Unpack[_Keywords]
) -> list[Reduction]: ...
def reduce_knots(
    points: ArrayLike | Sequence[ArrayLike],
    closed: bool | Sequence[bool] = False,
    *,
    method: str = Options.method,
    tolerance: float | None = None,
    corner_angle: float = Options.corner_angle,
    keep_knots: bool = False,
    keep_straight: bool = False,
    count: int | None = None,
    ratio: float | None = None,
    force: bool = False,
    treat_as: str = Options.treat_as,
) -> Reduction | list[Reduction]:
    """A cubic Bézier spline with fewer knots, within `tolerance` of the given one.

    A list of chains gives a list of results, far sooner than a call for each. They are one drawing,
    as the splines of an object are: a count or ratio is of all their knots, and the default
    tolerance follows the median spline. Results are float32 if all the chains are.

    Args:
        points: (3n + 1, 2) or (3n + 1, 3): knot, handle, handle, knot, and so on; or many such.
        closed: whether the spline is a loop, which must end on its first knot; or one flag each.
        method: "FIT" for the fewest knots, "CLEAN" to redraw, "EXACT", "EXTEND" or "CURVATURE".
        tolerance: the largest distance allowed; by default 0.1 % of the spline's size.
        corner_angle: knots that turn by more than this, in radians, stay in place.
        keep_knots: surviving knots do not slide along the curve.
        keep_straight: long straight segments stay as they are.
        count: instead of a tolerance, the number of knots to leave.
        ratio: instead of a tolerance, the share of knots to leave.
        force: CURVATURE removes every knot that it can, however far the curve moves.
        treat_as: for CLEAN without a tolerance, "EXACT" or "ROUGH" overrules its "AUTO" guess.

    Returns:
        A `Reduction`, or a list with one for each chain.
    """
    options = Options(
        method=method,
        tolerance=tolerance,
        corner_angle=corner_angle,
        keep_knots=keep_knots,
        keep_straight=keep_straight,
        count=count,
        ratio=ratio,
        force=force,
        treat_as=treat_as,
    )
    is_many = _is_many(points)
    chains = (
        _all_checked(points, closed)
        if is_many
        else [(checked_chain(points, bool(closed)), bool(closed))]
    )
    after = reduce_splines(splines_of(chains), options)
    results = [
        Reduction(new[:, : old.shape[1]], float(deviation))
        for (old, _), new, deviation in zip(chains, chains_of(after), after.deviation, strict=True)
    ]
    return results if is_many else results[0]


def splines_of(chains: list[tuple[Floats, bool]]) -> Splines:
    """Splines from (chain, closed) pairs."""
    knots = []
    for chain, closed in chains:
        rows = np.zeros((len(chain) + 2, 3), dtype=chain.dtype)
        rows[:, : chain.shape[1]] = np.vstack([chain[-2 if closed else 0], chain, chain[-1]])
        triples = rows.reshape(-1, 3, 3)
        knots.append(triples[:-1] if closed else triples)
    counts, closed = [len(k) for k in knots], [closed for _, closed in chains]
    return Splines.of(np.concatenate(knots), np.array(counts), np.array(closed))


def chains_of(splines: Splines) -> list[Floats]:
    knots = np.split(splines.points, splines.offsets[1:-1])
    return [
        np.concatenate([triples, triples[: int(closed)]]).reshape(-1, 3)[1:-1]
        for triples, closed in zip(knots, splines.closed, strict=True)
    ]


def _is_many(points: Any) -> bool:
    """Whether the first item is itself a list of points."""
    try:
        return np.ndim(points[0][0]) > 0
    except (TypeError, ValueError, LookupError):
        return False


def _all_checked(chains: Any, closed: Any) -> list[tuple[Floats, bool]]:
    if np.shape(closed) not in ((), (len(chains),)):
        raise CurvesmithError(f"Closed must be one flag, or one for each of {len(chains)} chains")
    checked = []
    for index, flag in enumerate(np.broadcast_to(closed, len(chains))):
        try:
            checked.append((checked_chain(chains[index], bool(flag)), bool(flag)))
        except CurvesmithError as error:
            raise CurvesmithError(f"The chain at index {index}: {error}") from error
    return checked
