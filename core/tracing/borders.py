"""The borders between colors, as polylines with a point on each crack between two unlike pixels.

Cracks run between the pixels' corners. Where just two meet, a border goes on, as two do beside a
thin, slanting line. Where more meet, or at a corner of the picture, there is a junction. All round
the picture lies the label OUTSIDE.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, Ragged, offsets
from ..geometry.labels import walks
from ..geometry.vectors import TINY, dot, norm
from ..reduction import Splines

OUTSIDE = 255
# A pixel that is covered by less than this share is all but untouched by the border.
TOUCHED = 0.12
# A border keeps this near its crack, and so never touches the one across the pixel.
FURTHEST = 0.49
# A color is a thin line at a corner of pixels if it has no more than this of the 16 round it.
THIN = 6
# A border is that of a thin line if this share of it is.
MOSTLY = 0.4


@dataclass(frozen=True)
class Borders(Ragged):
    points: Floats  # (2, points). An open border starts and ends at a junction
    counts: Ints
    closed: Bools
    sides: Ints  # (2, borders): the labels on its left and on its right
    ends: Ints  # (2, borders): a number for the junction at each
    noise: Floats  # how far its pixels are from any mix
    contrast: Floats  # between its two colors; infinite along the picture's edge
    mixed: Floats  # the share of its cracks that have a mixed pixel beside them
    thin: Floats  # and the share that have, on one side, a color no more than two pixels wide

    @property
    def is_thin(self) -> Bools:
        return self.thin > MOSTLY

    @property
    def splines(self) -> Splines:
        """As outlines of one fill, which keeps them from crossing."""
        knots, count = np.zeros((len(self.owner), 3, 3)), len(self.counts)
        knots[..., :2] = self.points.T[:, None]
        scene, fill = np.full(count, -1), np.zeros(count, np.intp)
        splines = Splines.of(knots, self.counts, self.closed, scene=scene, fill=fill)
        return replace(splines.straightened(np.ones(count, dtype=bool)), deviation=np.zeros(count))


def borders_of(labels: Ints, groups: Ints, picture: Floats, colors: Floats) -> Borders:
    """Between the `groups` of the pixels' colors, as `labels.shade_groups` gives them."""
    padded, stride = np.pad(groups[labels], 1, constant_values=OUTSIDE), labels.shape[1] + 1
    # Each crack starts at a corner, and runs down or to the right.
    down, across = padded[1:-1, :-1] != padded[1:-1, 1:], padded[:-1, 1:-1] != padded[1:, 1:-1]
    y, x = np.hstack([np.nonzero(down), np.nonzero(across)])
    dy = (np.arange(len(x)) < np.count_nonzero(down)).astype(np.intp)
    dx = 1 - dy
    nodes = np.column_stack([y * stride + x, (y + dy) * stride + x + dx]).ravel()
    sides = np.array([padded[y + dy, x + 1], padded[y + 1, x + dx]])
    left = np.array([y - dx, x])
    right = np.array([y, x - dy])
    shift, *measures = _crossings(picture, colors, labels, left, right)
    wide = np.pad(padded, 2, "edge")
    is_thin = (wide[y + 3 - 3 * dx, x + 3 + 2 * dy] != sides[0]) | (
        wide[y + 3 + 2 * dx, x + 3 - 3 * dy] != sides[1]
    )
    points = np.array([x + dx / 2 + shift * dy, y + dy / 2 - shift * dx])

    frame = np.array([0, 1, 0, 1]) * (stride - 1) + np.array([0, 0, 1, 1]) * stride * len(labels)
    mates = _mates(nodes, frame, padded)
    entries, counts = walks(mates)
    cracks, heads = entries // 2, offsets(counts)[:-1]
    first, last = entries[heads], entries[heads + counts - 1] ^ 1
    closed, ends = mates[first] >= 0, nodes[np.array([first, last])]
    sides = np.where(first % 2, sides[::-1, first // 2], sides[:, first // 2])
    means = (np.add.reduceat(each[cracks], heads) / counts for each in (*measures, 1.0 * is_thin))

    places = np.column_stack([heads, heads + counts])[~closed].ravel()
    junctions = np.array(np.divmod(ends.T[~closed].ravel(), stride))[::-1]
    points = np.insert(points[:, cracks], places, junctions, axis=1)
    return Borders(points, counts + 2 * ~closed, closed, sides, ends, *means)


def _mates(nodes: Ints, stops: Ints, padded: Ints) -> Ints:
    """For each end of a crack, the one that it goes on into at its node, or -1."""
    order = np.argsort(nodes, kind="stable")
    found, starts, counts = np.unique(nodes[order], return_index=True, return_counts=True)
    pairs = starts[(counts == 2) & ~np.isin(found, stops)] + np.c_[[0, 1]]
    # Four come in the order: above, below, left, right.
    fours, (falls, rises) = starts[counts == 4], _thin_diagonals(found[counts == 4], padded)
    turns = [(falls, [0, 3]), (falls, [1, 2]), (rises, [0, 2]), (rises, [1, 3])]
    pairs = order[np.hstack([pairs, *(fours[which] + np.c_[ends] for which, ends in turns)])]
    mates = np.full(len(nodes), -1, dtype=np.intp)
    mates[pairs] = pairs[::-1]
    return mates


def _thin_diagonals(nodes: Ints, padded: Ints) -> tuple[Bools, Bools]:
    """Whether a thin line runs through each node from the top left, or from the top right."""
    y, x = np.divmod(nodes, padded.shape[1] - 1)
    rows, columns = np.mgrid[-1:3, -1:3][..., None]
    window = padded[y + rows, x + columns]
    falling, rising = (
        np.where(window[1, i] == window[2, 3 - i], (window == window[1, i]).sum(axis=(0, 1)), 16)
        for i in (1, 2)
    )
    return falling <= np.minimum(THIN, rising), (rising <= THIN) & (rising < falling)


def _crossings(
    picture: Floats, colors: Floats, labels: Ints, left: Ints, right: Ints
) -> tuple[Floats, Floats, Floats, Floats]:
    """How far left of each crack the border runs; and its noise, contrast and 1 if it is mixed.

    Where the border cuts only one of the two pixels, the area that it cuts off places it. Where it
    cuts both, it is where their coverage passes a half.
    """
    places = [(*place.clip(0, np.c_[list(labels.shape)] - 1),) for place in (left, right)]
    own, other = (colors[:, labels[place]] for place in places)
    step = other - own
    contrast, is_inner = norm(step) + TINY, step.any(axis=0)  # the picture's edge has one color
    seen = [picture[:, rows, columns] - own for rows, columns in places]
    shares = np.array([dot(each, step) / contrast**2 for each in seen])
    noise = sum(norm(each - step * share) for each, share in zip(seen, shares, strict=True))
    near, far = shares.clip(0, 1)
    by_area, by_half = near + far - 1, 0.5 - (0.5 - near) / np.maximum(far - near, 0.05)
    both = (np.minimum(near, 1 - far) / TOUCHED).clip(0, 1)
    shift = (by_area + both * (by_half - by_area)).clip(-FURTHEST, FURTHEST)
    return (
        shift * is_inner,
        np.asarray(noise) / 2,
        np.where(is_inner, contrast, np.inf),
        1.0 * (far - near < 0.97) * is_inner,
    )
