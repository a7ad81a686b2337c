"""A vessel from its outside alone: an even wall within it, and a rim at each opening."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...errors import CurvesmithError
from ...geometry import chains
from ..surface.revolution import KAPPA
from . import lathe
from .offset import inside_of

NO_OPENING = "Thickness needs an opening: end the profile off the axis, or set Thickness to 0"
TOO_THICK = "The wall is too thick for the shape: lower Thickness, or make the shape larger"
# Sizes are met to this share, in at most this many rounds.
PRECISION, ROUNDS = 1e-7, 8


class Walled(NamedTuple):
    profile: Floats
    notes: list[str]  # what the user might not expect


@dataclass(frozen=True)
class Wall:
    """With no thickness, it changes nothing. Every profile here is at its real size."""

    thickness: float = 0
    rim: str = "ROUND"

    def around(self, outside: Floats) -> Walled:
        """The whole profile, which goes up the inside and down the outside."""
        if not self.thickness:
            return Walled(outside, [])
        outside, notes = _opened(outside)
        if outside[0, 0] == 0:  # a dome is a cup upside down
            cup = self.around(outside[::-1] * (1, -1))
            return Walled(cup.profile[::-1] * (1, -1), cup.notes)
        is_tube = outside[-1, 0] > 0
        if self.rim == "ROUND":  # which ends where the drawing does
            outside = _shortened(outside, self.thickness / 2)
            outside = _shortened(outside[::-1], self.thickness / 2)[::-1] if is_tube else outside
        inside, comes_back = inside_of(outside, self.thickness)
        if not len(inside) or (inside[-1, 0] > 0) != is_tube:
            raise CurvesmithError(TOO_THICK)
        profile = np.vstack([inside[::-1], self._rim(inside, outside), outside])
        if is_tube:
            profile = np.vstack([profile, self._rim(outside[::-1], inside[::-1]), profile[:1]])
        return Walled(
            profile, notes + ["Solid beyond a place too narrow for the wall"] * comes_back
        )

    def sizes_of(self, outside: Floats) -> dict[str, float]:
        """Of the whole, whose rim may stand out a little; of the outside, if there is no whole."""
        return lathe.sizes_of(self._whole(outside))

    def middle_of(self, outside: Floats) -> float:
        return lathe.centered(self._whole(outside))[1]

    def stored(self, outside: Floats) -> Floats:
        """As a shape stores it: `sized` makes it this outside again, given the whole's sizes."""
        if not self.thickness:
            return lathe.in_halves(outside)
        middle = 2 * self.middle_of(outside) / self.sizes_of(outside)["height"]
        return np.add(lathe.in_halves(lathe.centered(outside)[0]), (0, middle))

    def sized(self, profile: Floats, width: float, height: float) -> Floats:
        """The outside, stretched so that the whole has these sizes."""
        wanted = np.array([width, height])
        outside = lathe.in_halves(profile) * wanted / 2
        if not self.thickness:
            return outside
        middle = lathe.centered(outside)[1]
        for _ in range(ROUNDS):
            whole = self._whole(outside)
            stretch = wanted / list(lathe.sizes_of(whole).values())
            outside = (outside - (0, lathe.centered(whole)[1])) * stretch + (0, middle)
            if abs(stretch - 1).max() < PRECISION:
                break
        return outside

    def _whole(self, outside: Floats) -> Floats:
        with suppress(CurvesmithError):  # building the shape says why there is none
            return self.around(outside).profile
        return outside

    def _rim(self, before: Floats, after: Floats) -> Floats:
        """The points between the starts of two chains."""
        if self.rim == "FLAT":
            return chains.through(np.array([before[0], after[0]]))[1:3]
        (start, out), (end, back) = (_start_of(chain) for chain in (before, after))
        across = (end - start) / 2
        radius, tip = abs(across), start + across + 1j * across
        handles = start + KAPPA * radius * out, end + KAPPA * radius * back
        points = np.array([handles[0], tip - KAPPA * across, tip, tip + KAPPA * across, handles[1]])
        return chains.as_rows(points)


def _opened(outside: Floats) -> tuple[Floats, list[str]]:
    """A silhouette, such as a traced bottle's, has a line across its mouth."""
    if lathe.open_ends(outside):
        return outside, []
    depths = chains.extent(outside[:, 1])[1] - chains.cubics_of(outside[:, 1]).min(axis=1)
    lid = int(np.argmin(depths < lathe.LEVEL * np.ptp(outside, axis=0).max()))
    if chains.is_loop(outside) or not lid:
        raise CurvesmithError(NO_OPENING)
    return outside[3 * lid :], ["Opened its flat top"]


def _shortened(chain: Floats, length: float) -> Floats:
    steps = np.linalg.norm(np.diff(chains.samples(chain, 32), axis=0), axis=1)
    if steps.sum() < 2 * length:
        raise CurvesmithError(TOO_THICK)
    start = float(np.interp(length, np.r_[0, steps.cumsum()], np.arange(len(steps) + 1) / 32))
    start = round(start) if abs(start - round(start)) < 1e-3 else start
    return chains.between(chain, start, len(chain) // 3)


def _start_of(chain: Floats) -> tuple[complex, complex]:
    """Its first point, and the direction in which it would go on beyond that."""
    start, *rest = chain[:4] @ (1, 1j)
    way = next(start - point for point in rest if point != start)
    return start, way / abs(way)
