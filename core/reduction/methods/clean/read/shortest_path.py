"""The cheapest way to cover a row of items with runs, each of which has its price."""

import numpy as np

from .....arrays import Bools, Floats, Ints


def cheapest(prices: Floats, is_cut: Bools) -> Ints:
    """Where the runs start. `prices[n, i]` is for the run of n + 1 items from item i.

    No run passes a cut, so the lanes between cuts are searched side by side.
    """
    starts = np.flatnonzero(is_cut)
    counts = np.diff(starts, append=len(is_cut))
    # The cheapest way from its lane's start to each item, and where the last run then starts.
    total, source = np.zeros(len(is_cut) + 1), np.zeros(len(is_cut) + 1, dtype=np.intp)
    for step in range(1, counts.max() + 1):
        end = starts[counts >= step] + step
        passed = np.arange(min(step, len(prices)))[:, None]
        start = end - 1 - passed
        totals = total[start] * ~is_cut[start] + prices[passed, start]
        total[end], source[end] = totals.min(axis=0), end - 1 - totals.argmin(axis=0)

    is_head, here = is_cut.copy(), starts + counts
    while len(here):
        here = source[here]
        is_head[here] = True
        here = here[~is_cut[here]]
    return np.flatnonzero(is_head)
