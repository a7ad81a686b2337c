from collections import Counter
from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from curvesmith.core.curves.edges import polylines_of

EDGES = st.sets(st.frozensets(st.integers(0, 14), min_size=2, max_size=2), min_size=1, max_size=18)


@given(EDGES, st.randoms())
def test_every_edge_is_walked_once_and_lines_end_only_at_junctions(edges, random):
    pairs = [random.sample(sorted(edge), 2) for edge in edges]
    degree = Counter(vertex for pair in pairs for vertex in pair)
    vertices, counts, closed = polylines_of(np.array(pairs, dtype=np.int32))
    walked = []
    for line, is_closed in zip(np.split(vertices, np.cumsum(counts)[:-1]), closed, strict=True):
        path = [*line, *line[: int(is_closed)]]
        walked += map(frozenset, pairwise(path))
        passes = [degree[vertex] == 2 for vertex in path]
        assert passes == [is_closed, *[True] * (len(path) - 2), is_closed]
    assert Counter(walked) == Counter(edges)
