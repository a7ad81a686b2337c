"""The polylines that a mesh's edges make."""

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Ints
from ..geometry.labels import walks


class Polylines(NamedTuple):
    vertices: Ints  # of all, one after another. A closed one does not repeat its first
    counts: Ints
    closed: Bools


def polylines_of(edges: Ints) -> Polylines:
    """Chain (edges, 2) pairs of vertices, splitting them wherever other than two edges meet."""
    vertex = edges.ravel()  # at each end of each edge
    ends = np.argsort(vertex, kind="stable")
    one, other = ends[np.bincount(vertex)[vertex[ends]] == 2].reshape(-1, 2).T
    mates = np.full(len(vertex), -1, dtype=np.intp)
    mates[one], mates[other] = other, one

    entries, sizes = walks(mates)
    stops = np.cumsum(sizes)
    exits = entries[stops - 1] ^ 1
    closed = mates[exits] >= 0
    vertices = np.insert(vertex[entries], stops[~closed], vertex[exits[~closed]])
    return Polylines(vertices, sizes + ~closed, closed)
