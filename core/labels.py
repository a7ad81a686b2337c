"""Numbering what belongs together: the nodes of a graph, and points that coincide."""

import numpy as np

from .arrays import Floats, Ints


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
