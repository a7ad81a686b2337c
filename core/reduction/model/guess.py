"""What a method took its input for, when it had to choose the tolerance."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ...arrays import Bools, Floats, Ints

# What the user may say that the input is.
TREATMENTS = ("AUTO", "EXACT", "ROUGH")

# What a spline may look like, and the words for that: if it was taken so, and if it was in doubt.
EXACT, PIXELS, GRID, NOISE, UNKNOWN = range(5)
_WORDS = {
    "exact": ("taken as exact", ""),
    "pixels": ("traced from pixels of {}", "may be traced from pixels of {}"),
    "grid": ("rounded to a grid of {}", "may be rounded to a grid of {}"),
    "noise": ("shaky by about {}", "may be shaky by about {}"),
    "unknown": ("taken as rough", ""),
}


class Finding(NamedTuple):
    """Some splines that look alike."""

    kind: str
    splines: int
    size: float  # of a typical one's pixels, grid or noise
    held_back: bool  # they were in doubt, and so were treated as exact


@dataclass(frozen=True)
class Guess:
    """Every array has one entry per spline. Lengths are in world units."""

    tolerances: Floats
    finest: Floats  # the least that is of any use: a count spends no knots on what is finer
    kinds: Ints  # what each looks like; -1 if no one looked
    sizes: Floats  # of its pixels, grid or noise
    is_rough: Bools  # whether its tolerance is meant to smooth that away
    limit: float = np.inf  # the furthest that a mere guess may move anything

    @classmethod
    def plain(cls, tolerances: Floats) -> Self:
        """Tolerances that owe nothing to what the splines look like."""
        zeros = np.zeros(len(tolerances))
        return cls(tolerances, zeros, np.full(len(zeros), -1), zeros, zeros > 0)

    @property
    def is_exact(self) -> Bools:
        return (self.kinds >= 0) & ~self.is_rough

    def at_least(self, tolerances: Floats) -> Self:
        least = np.minimum(tolerances, self.limit)
        return replace(self, tolerances=np.maximum(self.tolerances, least))

    def findings(self, which: Bools) -> list[Finding]:
        """For these splines, the most numerous first."""
        groups = np.where(which, 2 * self.kinds + (~self.is_rough & (self.kinds > EXACT)), -1)
        found = [
            Finding(
                list(_WORDS)[group // 2],
                int((groups == group).sum()),
                float(np.median(self.sizes[groups == group])),
                bool(group % 2),
            )
            for group in np.unique(groups[groups >= 0])
        ]
        return sorted(found, key=lambda finding: -finding.splines)

    def notes(self, length: Callable[[float], str]) -> list[str]:
        return described(self.findings(self.kinds >= 0), length)


def described(findings: list[Finding], length: Callable[[float], str], how: str = "") -> list[str]:
    """A sentence on what the input was taken for, and one on what was in doubt.

    `length` puts a length into words, and `how` tells how to have the input treated as rough.
    """

    def phrase(finding: Finding) -> str:
        count = f"{finding.splines:,} spline{'s' * (finding.splines > 1)} " * (len(findings) > 1)
        return count + _WORDS[finding.kind][finding.held_back].format(length(finding.size))

    taken = ", ".join(phrase(finding) for finding in findings if not finding.held_back)
    if doubts := ", ".join(phrase(finding) for finding in findings if finding.held_back):
        doubts = f"kept as drawn, but {doubts}" + f": to smooth that, {how}" * bool(how)
    return [text[0].upper() + text[1:] for text in (taken, doubts) if text]
