"""Finding the segments that several splines have in common, in either direction.

Knots are matched first, one axis at a time, and each pass drops those that are left alone. So a
drawing that shares nothing costs one sort.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...labels import components
from ..model.cubics import TINY, distance_to_edge, flatness, norm
from ..model.splines import KNOT, LEFT, RIGHT, Splines

# Points are one if only rounding parts them: this many steps of their precision, and this share of
# their spline's size, which covers sums of relative coordinates. The last is a limit.
STEPS, FINEST, COARSEST = 2, 1e-9, 1e-4

# Sorting along askew axes keeps the rows and columns of a drawing apart.
_ASKEW = np.linalg.qr(np.array([[0.83, 0.31, 0.17], [0.47, -0.79, 0.23], [0.29, 0.11, -0.9]]))[0]


def with_borders(splines: Splines) -> Splines:
    """With `border` filled in: twice a number for each shared segment, plus 1 if run backwards.

    Where lines run along each other with different knots, as at a T-junction, each of their
    segments has a number to itself.
    """
    border = np.full(len(splines.points), -1, dtype=np.intp)
    scenes, counts = np.unique(splines.scene, return_counts=True)
    which = np.flatnonzero(np.isin(splines.scene, scenes[(counts > 1) & (scenes >= 0)]))
    if len(which):
        some = splines if len(which) == len(splines.counts) else splines.take(which)
        border[splines.knots_of(which)] = _numbered(some)
    return replace(splines, border=border)


def regions(splines: Splines, groups: Ints) -> Ints:
    """A number shared by the splines of one group that hang together by their borders."""
    knots = np.flatnonzero(splines.border >= 0)
    keys = np.stack([splines.border[knots] // 2, groups[splines.owner[knots]]])
    order = np.lexsort(keys)
    owners, same = splines.owner[knots[order]], (np.diff(keys[:, order]) == 0).all(axis=0)
    return components(len(splines.counts), owners[:-1][same], owners[1:][same])


def placements(splines: Splines) -> Floats:
    """Their placements. One that flattens space cannot be undone, and is taken for none."""
    sizes = np.linalg.svd(splines.placement[:, :3, :3], compute_uv=False)
    return np.where((sizes[:, 2] > 1e-6 * sizes[:, 0])[:, None, None], splines.placement, np.eye(4))


def _numbered(splines: Splines) -> Ints:
    owner, following, matrices = splines.owner, splines.following, placements(splines)

    def world(knots: Ints, side: int) -> Floats:
        linear, shift = _ASKEW @ matrices[:, :3, :3], matrices[:, :3, 3] @ _ASKEW.T
        points = splines.points[knots, side]
        return np.einsum("nij,nj->in", linear[owner[knots]], points) + shift[owner[knots]].T

    every = np.arange(len(owner))
    knots = world(every, KNOT)
    size = (splines.each(np.maximum, knots.T) - splines.each(np.minimum, knots.T)).max(axis=1)
    largest = splines.each(np.maximum, abs(splines.points[:, KNOT]))
    reach = norm(
        np.einsum("sij,sj->is", abs(matrices[:, :3, :3]), largest) + abs(matrices[:, :3, 3].T)
    )
    rounding = STEPS * np.finfo(splines.points.dtype).eps * reach
    slack = np.minimum(rounding + FINEST * size, COARSEST * size)[owner]
    place = _alike(splines.scene[owner], knots, slack, owner)

    border = np.full(len(owner), -1, dtype=np.intp)
    a = np.flatnonzero(((place >= 0) | (place[following] >= 0)) & (following != every))
    if not len(a):
        return border
    b = following[a]
    cubics = np.stack([knots[:, a], world(a, RIGHT), world(b, LEFT), knots[:, b]])
    is_straight = flatness(cubics) <= 2 * slack[a]
    # Where a line has its handles does not matter, unless a channel changes along it.
    is_plain = is_straight & (splines.channels[a] == splines.channels[b]).all(axis=1)
    handles = np.where(is_plain, cubics[::3], cubics[1:3])

    # A repeated point takes its direction from the knots on either side.
    ahead = np.where(
        place[a] == place[b], place[following[b]] - place[splines.preceding[a]], place[b] - place[a]
    )
    low, high = np.minimum(place[a], place[b]), np.maximum(place[a], place[b])
    handles = np.where(ahead < 0, handles[::-1], handles).reshape(6, -1)
    shared = _alike(np.where(low >= 0, low * len(owner) + high, -1), handles, slack[a], owner[a])
    border[a] = np.where(shared >= 0, 2 * shared + (ahead < 0), -1)

    lines = np.flatnonzero(is_straight & (shared < 0) & (place[a] != place[b]))
    ends, chords = place[np.stack([a, b])[:, lines]], (cubics[3] - cubics[0])[:, lines]
    lines = a[lines[_overlap(ends, chords, slack[a[lines]], owner[a[lines]])]]
    if len(lines):
        cubics = np.stack([knots, world(every, RIGHT), world(following, LEFT), knots[:, following]])
        lines = _whole_lines(lines, cubics, slack, following)
        lines = lines[border[lines] < 0]
    border[lines] = 2 * (shared.max() + 1 + np.arange(len(lines)))
    return border


def _overlap(ends: Ints, chords: Floats, slack: Floats, owner: Ints) -> Bools:
    """Whether each line leaves one of its ends in the same direction as another spline's does."""
    lengths = norm(chords) + TINY
    slack = np.minimum(2 * slack / lengths, 1e-3)
    directions = np.hstack([chords / lengths, -chords / lengths])
    along = _alike(ends.ravel(), directions, np.tile(slack, 2), np.tile(owner, 2))
    return np.maximum(*along.reshape(2, -1)) >= 0


def _whole_lines(lines: Ints, cubics: Floats, slack: Floats, following: Ints) -> Ints:
    """These straight segments, and those that carry on in line with them."""
    is_straight = (flatness(cubics) <= 2 * slack) & (following != np.arange(len(following)))
    bend = distance_to_edge(cubics[3] - cubics[0], cubics[3][:, following] - cubics[0])
    goes_on = np.flatnonzero(is_straight & is_straight[following] & (bend <= 2 * slack))
    line = components(len(following), goes_on, following[goes_on])
    return np.flatnonzero(np.isin(line, line[lines]))


def _alike(groups: Ints, values: Floats, slack: Floats, owner: Ints) -> Ints:
    """A number for the columns of one group that agree within their slack.

    It is -1 for those of group -1, and for those that agree with none of another owner.
    """
    numbers = np.full(len(groups), -1, dtype=np.intp)
    left = np.flatnonzero(groups >= 0)
    groups = groups[left]
    for row in values:
        if not len(left):
            break
        order = np.argsort(row[left])
        order = order[np.argsort(groups[order], kind="stable")]
        left, groups = left[order], groups[order]
        is_apart = np.diff(row[left]) > slack[left[1:]] + slack[left[:-1]]
        opens = np.r_[True, is_apart | (np.diff(groups) != 0)]
        groups, heads = np.cumsum(opens) - 1, np.flatnonzero(opens)
        is_mixed = np.minimum.reduceat(owner[left], heads) < np.maximum.reduceat(owner[left], heads)
        left, groups = left[is_mixed[groups]], groups[is_mixed[groups]]
    numbers[left] = groups
    return numbers
