"""The polylines that a mesh's edges make."""

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Ints


class Polylines(NamedTuple):
    vertices: Ints  # of all, one after another. A closed one does not repeat its first
    counts: Ints
    closed: Bools


def polylines_of(edges: Ints) -> Polylines:
    """Chain (edges, 2) pairs of vertices, splitting them wherever other than two edges meet.

    Each edge is walked both ways: way 2i runs along edge i, and way 2i + 1 back.
    """
    tail, ways = edges.ravel(), np.arange(edges.size)
    # Where just two ways leave a vertex, each carries on from the other's way back.
    passing = np.argsort(tail, kind="stable")
    one, other = passing[np.bincount(tail)[tail[passing]] == 2].reshape(-1, 2).T
    previous = ways.copy()
    previous[one], previous[other] = other ^ 1, one ^ 1

    # A loop is cut open at its least way.
    first, _, least = _walk_back(previous)
    is_loop = previous[first] != first
    first, rank, _ = _walk_back(np.where(is_loop & (least == ways), ways, previous))

    kept = np.flatnonzero(first < first[ways ^ 1])  # of the two directions, one
    kept = kept[np.lexsort((rank[kept], first[kept]))]
    starts = np.flatnonzero(rank[kept] == 0)
    ends, closed = np.append(starts[1:], len(kept)), is_loop[kept[starts]]
    vertices = np.insert(tail[kept], ends[~closed], tail[kept[ends[~closed] - 1] ^ 1])
    return Polylines(vertices, ends - starts + ~closed, closed)


def _walk_back(previous: Ints) -> tuple[Ints, Ints, Ints]:
    """For each way: where its chain starts, how far back that is, and the least way up to there."""
    least = np.arange(len(previous))
    rank = (previous != least).astype(np.int64)
    for _ in range(len(previous).bit_length()):  # each round doubles the stride
        rank, least = rank + rank[previous], np.minimum(least, least[previous])
        previous = previous[previous]
    return previous, rank, least
