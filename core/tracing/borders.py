"""The borders between colors, as polylines with a point on each crack between two unlike pixels.

Cracks run between the pixels' corners. Where just two meet, a border goes on; where more do, or at
a corner of the picture, there is a junction. All round the picture lies the label OUTSIDE.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, Ragged, offsets
from ..geometry.labels import walks
from ..geometry.vectors import TINY, dot, norm

OUTSIDE = 255
# A pixel that is covered by less than this share is all but untouched by the border.
TOUCHED = 0.12


@dataclass(frozen=True)
class Borders(Ragged):
    points: Floats  # (2, points). An open border starts and ends at a junction
    counts: Ints
    closed: Bools
    sides: Ints  # (2, borders): the labels on its left and on its right
    ends: Ints  # (2, borders): a number for the junction at each
    noise: Floats  # how far its pixels are from any mix, as a share of its contrast
    mixed: Floats  # the share of its cracks that have a mixed pixel beside them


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
    shift, noise, is_mixed = _crossings(picture, colors, labels, left, right)
    points = np.array([x + dx / 2 + shift * dy, y + dy / 2 - shift * dx])

    frame = np.array([0, 1, 0, 1]) * (stride - 1) + np.array([0, 0, 1, 1]) * stride * len(labels)
    mates = _mates(nodes, frame)
    entries, counts = walks(mates)
    cracks, heads = entries // 2, offsets(counts)[:-1]
    first, last = entries[heads], entries[heads + counts - 1] ^ 1
    closed, ends = mates[first] >= 0, nodes[np.array([first, last])]
    sides = np.where(first % 2, sides[::-1, first // 2], sides[:, first // 2])
    noise, mixed = (
        np.add.reduceat(each[cracks], heads) / counts for each in (noise, 1.0 * is_mixed)
    )

    places = np.column_stack([heads, heads + counts])[~closed].ravel()
    junctions = np.array(np.divmod(ends.T[~closed].ravel(), stride))[::-1]
    points = np.insert(points[:, cracks], places, junctions, axis=1)
    return Borders(points, counts + 2 * ~closed, closed, sides, ends, noise, mixed)


def _mates(nodes: Ints, stops: Ints) -> Ints:
    """For each end of a crack, the one other at its node, or -1."""
    order = np.argsort(nodes, kind="stable")
    found, starts, counts = np.unique(nodes[order], return_index=True, return_counts=True)
    pairs = starts[(counts == 2) & ~np.isin(found, stops)]
    mates = np.full(len(nodes), -1, dtype=np.intp)
    mates[order[pairs]], mates[order[pairs + 1]] = order[pairs + 1], order[pairs]
    return mates


def _crossings(
    picture: Floats, colors: Floats, labels: Ints, left: Ints, right: Ints
) -> tuple[Floats, Floats, Bools]:
    """How far left of each crack the border runs, the noise there, and whether a pixel is mixed.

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
    shift = (by_area + both * (by_half - by_area)).clip(-0.5, 0.5)
    return shift * is_inner, noise / contrast / 2 * is_inner, (far - near < 0.97) & is_inner
