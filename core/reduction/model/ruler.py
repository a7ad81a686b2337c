"""Measuring along a track."""

import numpy as np

from ...arrays import Floats


class Ruler:
    """A quantity that grows along a track, such as length, from its growth on each chord."""

    def __init__(self, growth: Floats) -> None:
        # Growing everywhere keeps the ruler invertible on repeated points.
        self._totals = np.concatenate([[0], np.cumsum(growth.T.ravel() + 1e-9)])
        self._positions = np.arange(len(self._totals)) / len(growth)

    def at(self, positions: Floats) -> Floats:
        return np.interp(positions, self._positions, self._totals)

    def position(self, totals: Floats) -> Floats:
        return np.interp(totals, self._totals, self._positions)

    def spread(self, start: Floats, end: Floats, count: int) -> Floats:
        """(count, spans): positions at even steps from start to end, both included."""
        low, high = self.at(start), self.at(end)
        # Looking up rising totals is quickest, so each span's lie together.
        totals = low[:, None] + (high - low)[:, None] * (np.arange(count) / (count - 1))
        positions = self.position(totals).T.copy()
        positions[0], positions[-1] = start, end
        return positions
