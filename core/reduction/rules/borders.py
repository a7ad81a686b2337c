"""Finding the segments that several splines have in common, in either direction.

Knots are matched first, one axis at a time, and each pass drops those that are left alone. So a
drawing that shares nothing costs a sort of its knots, and one of its straight segments.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats, Ints, expand
from ...geometry.cubics import flatness
from ...geometry.labels import components
from ...geometry.vectors import cross, distance_to_edge, dot, norm, unit
from ..model.beziers import KNOT
from ..model.splines import Splines

# Points coincide if they are within STEPS rounding steps plus FINEST of their spline's size, which
# covers sums of relative coordinates. They never do if they are further apart than COARSEST of it.
STEPS, FINEST, COARSEST = 2, 1e-9, 1e-4
# A line that is shorter than this many times that slack has too vague a direction to be matched.
SHORTEST = 1000

# Sorting along askew axes keeps the rows and columns of a drawing apart.
_ASKEW = np.linalg.qr(np.array([[0.83, 0.31, 0.17], [0.47, -0.79, 0.23], [0.29, 0.11, -0.9]]))[0]


def with_borders(splines: Splines) -> Splines:
    """With `border` filled in: twice a number for each shared segment, plus 1 if run backwards.

    Where straight edges of outlines run along each other with different knots, as at a T-junction,
    each of their segments has a number to itself.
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
    """Their placements. One that flattens space has no inverse, and becomes the identity."""
    sizes = np.linalg.svd(splines.placement[:, :3, :3], compute_uv=False)
    return np.where((sizes[:, 2] > 1e-6 * sizes[:, 0])[:, None, None], splines.placement, np.eye(4))


def neighbors_knots(splines: Splines) -> tuple[Ints, Floats]:
    """The straight segments on which an edge that runs along them ends, and how far along each."""
    users = np.bincount(splines.border // 2 + 1)[splines.border // 2 + 1]
    if not len(lines := np.flatnonzero((splines.border >= 0) & (users == 1))):
        return lines, np.zeros(0)
    cubics, slack = _in_the_world(splines)
    ends, line = _by_line(splines, cubics, slack, lines)
    lines, ends, line = lines[line >= 0], ends[..., line >= 0], line[line >= 0]
    # Laid end to end, the lines are one ruler, on which each segment covers a range.
    along = unit(ends[1] - ends[0])[:, np.unique(line, return_index=True)[1]]
    line = np.unique(line, return_inverse=True)[1]
    at = np.array([dot(point, along[:, line]) for point in cubics[::3, :, lines]])
    keys = line + 1j * at
    marks, room = np.sort(keys.ravel()), 2j * slack[lines]
    marks = marks[abs(np.diff(marks, prepend=-1)) > abs(room).max(initial=0)]
    low, high = np.sort(keys, axis=0)
    first = np.searchsorted(marks, low + room, "right")
    which, rank = expand(np.maximum(np.searchsorted(marks, high - room) - first, 0))
    return lines[which], (marks[first[which] + rank].imag - at[0, which]) / (at[1] - at[0])[which]


def _in_the_world(splines: Splines) -> tuple[Floats, Floats]:
    """The cubics along the askew axes, and for each how near a point has to be to coincide."""
    matrices = placements(splines)
    cubics = replace(splines, metric=_ASKEW @ matrices[:, :3, :3]).cubics
    cubics += (_ASKEW @ matrices[:, :3, 3].T)[:, splines.owner]
    knots = cubics[0].T
    size = (splines.each(np.maximum, knots) - splines.each(np.minimum, knots)).max(axis=1)
    largest = splines.each(np.maximum, abs(splines.points[:, KNOT]))
    reach = np.einsum("sij,sj->is", abs(matrices[:, :3, :3]), largest) + abs(matrices[:, :3, 3].T)
    rounding = STEPS * np.finfo(splines.points.dtype).eps * norm(reach)
    return cubics, np.minimum(rounding + FINEST * size, COARSEST * size)[splines.owner]


def _numbered(splines: Splines) -> Ints:
    cubics, slack = _in_the_world(splines)
    is_straight = flatness(cubics) <= 2 * slack
    border = _shared(splines, cubics, slack, is_straight)
    is_line = is_straight & (border < 0) & (norm(cubics[3] - cubics[0]) > SHORTEST * slack)
    # Strokes enclose nothing, and those drawn on a grid of pixels overlap by chance.
    is_line &= (splines.closed | (splines.fill >= 0))[splines.owner]
    if len(lines := _overlapping(splines, cubics, slack, np.flatnonzero(is_line))):
        lines = _whole_lines(lines, cubics, slack, is_line, splines.following)
        border[lines] = 2 * (border.max() // 2 + 1 + np.arange(len(lines)))
    return border


def _shared(splines: Splines, cubics: Floats, slack: Floats, is_straight: Bools) -> Ints:
    """The numbers of the segments that have the same knots and handles as another spline's."""
    owner, following = splines.owner, splines.following
    place = _alike(splines.scene[owner], cubics[0], slack, owner)
    border = np.full(len(owner), -1, dtype=np.intp)
    is_segment = following != np.arange(len(owner))
    if not len(a := np.flatnonzero((place >= 0) & (place[following] >= 0) & is_segment)):
        return border
    b = following[a]
    # Where a line has its handles does not matter, unless a channel changes along it.
    is_plain = is_straight[a] & (splines.channels[a] == splines.channels[b]).all(axis=1)
    handles = np.where(is_plain, cubics[::3, :, a], cubics[1:3, :, a])

    # A repeated point takes its direction from the knots on either side.
    around = place[following[b]] < place[splines.preceding[a]]
    backwards = np.where(place[a] == place[b], around, place[b] < place[a])
    handles = np.where(backwards, handles[::-1], handles).reshape(6, -1)
    ends = np.minimum(place[a], place[b]) * len(owner) + np.maximum(place[a], place[b])
    shared = _alike(ends, handles, slack[a], owner[a])
    border[a] = np.where(shared >= 0, 2 * shared + backwards, -1)
    return border


def _by_line(splines: Splines, cubics: Floats, slack: Floats, lines: Ints) -> tuple[Floats, Ints]:
    """The ends of straight segments, in order; and a number for a line that several splines use."""
    ends = cubics[::3, :, lines]
    ends = ends - ends[0].mean(axis=1, keepdims=True)
    ends = np.where(ends[1, 0] < ends[0, 0], ends[::-1], ends)
    lengths, along = norm(ends[1] - ends[0]), unit(ends[1] - ends[0])
    # A line is known by its direction and its nearest point to the middle of the drawing.
    radius, owner = norm(ends[0]).max(), splines.owner[lines]
    names = np.vstack([ends[0] - dot(ends[0], along) * along, radius * along])
    slack = slack[lines] * (1 + 2 * radius / lengths)
    return ends, _alike(splines.scene[owner], names, slack, owner)


def _overlapping(splines: Splines, cubics: Floats, slack: Floats, lines: Ints) -> Ints:
    """Those of these straight segments that run along one of another spline for a while."""
    if not len(lines):
        return lines
    ends, line = _by_line(splines, cubics, slack, lines)
    lengths, along = norm(ends[1] - ends[0]), unit(ends[1] - ends[0])
    low, slack, owner = dot(ends[0], along), slack[lines], splines.owner[lines]

    # In order along each line, a segment is compared with the earlier one that reaches furthest.
    order = np.flatnonzero(line >= 0)
    order = order[np.lexsort((low[order], line[order]))]
    by_reach = np.lexsort(((low + lengths)[order], line[order]))
    a, b = order[by_reach[np.maximum.accumulate(np.argsort(by_reach))[:-1]]], order[1:]
    a, b = np.where(lengths[a] < lengths[b], [b, a], [a, b])
    offsets = (ends[..., b] - ends[0][:, a]).swapaxes(0, 1)
    (start, end), room = dot(offsets, along[:, None, a]), slack[a] + slack[b]
    runs_along = norm(cross(offsets, along[:, None, a])).max(axis=0, initial=0) <= 2 * room
    runs_along &= np.minimum(end, lengths[a]) - np.maximum(start, 0) > 2 * room
    runs_along &= (line[a] == line[b]) & (owner[a] != owner[b])
    return lines[np.r_[a[runs_along], b[runs_along]]]


def _whole_lines(
    lines: Ints, cubics: Floats, slack: Floats, is_line: Bools, following: Ints
) -> Ints:
    """These straight segments, and those that carry on in line with them."""
    bend = distance_to_edge(cubics[3] - cubics[0], cubics[3][:, following] - cubics[0])
    goes_on = np.flatnonzero(is_line & is_line[following] & (bend <= 2 * slack))
    line = components(len(following), goes_on, following[goes_on])
    return np.flatnonzero(np.isin(line, line[lines]))


def _alike(groups: Ints, values: Floats, slack: Floats, owner: Ints) -> Ints:
    """A number for the columns of one group that agree within their slack.

    It is -1 for those that agree with none of another owner.
    """
    numbers = np.full(len(groups), -1, dtype=np.intp)
    left = np.arange(len(groups))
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
