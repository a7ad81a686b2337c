"""Numbering what belongs together: the nodes of a graph, and points that coincide."""

import numpy as np

from ..arrays import Floats, Ints


def components(count: int, first: Ints, second: Ints) -> Ints:
    """For each of `count` nodes, the lowest that the edges (first, second) connect it to."""
    labels = np.arange(count)
    while (labels[first] != labels[second]).any():
        ends = labels[first], labels[second]
        np.minimum.at(labels, np.maximum(*ends), np.minimum(*ends))
        while (labels != labels[labels]).any():
            labels = labels[labels]
    return labels


def coinciding(points: Floats, distance: float, groups: Ints | None = None) -> Ints:
    """For each of (count, dimension) points, the first of its group in the same place.

    Points within `distance` are always in the same place, and those a few times as far may be.
    """
    count, dimension = points.shape
    groups = np.zeros(count) if groups is None else groups
    first, second = [], []
    # Each axis parts two near points in at most one of these grids, so one grid holds them both.
    for shift in range(dimension + 1):
        cells = np.c_[np.floor((points / distance + shift + 0.5) / (dimension + 1)), groups]
        order = np.lexsort(cells.T)
        same = (np.diff(cells[order], axis=0) == 0).all(axis=1)
        first.append(order[:-1][same])
        second.append(order[1:][same])
    return components(count, np.concatenate(first), np.concatenate(second))


def walks(mates: Ints) -> tuple[Ints, Ints]:
    """Chain parts end to end: the end by which each is entered, in order, and each walk's size.

    Part p has the ends 2p and 2p + 1, and `mates` has the end that each meets, or -1. Each walk
    runs in the direction in which its earliest part goes forwards.
    """
    entries = np.arange(len(mates))
    previous = np.where(mates >= 0, mates ^ 1, entries)
    walk = components(len(mates), entries, previous)
    is_loop = np.bincount(walk, mates < 0)[walk] == 0
    previous = np.where(is_loop & (walk == entries), entries, previous)
    rank = (previous != entries).astype(np.intp)
    while (previous != previous[previous]).any():
        rank, previous = rank + rank[previous], previous[previous]
    order = np.lexsort((rank, walk))
    order = order[walk[order] % 2 == 0]
    return order, np.unique(walk[order], return_counts=True)[1]
