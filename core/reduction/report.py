"""The outcome of a reduction."""

from dataclasses import dataclass, field

import numpy as np

from .model.guess import Finding, Guess
from .model.splines import Splines
from .options import Options
from .reduce import quota


@dataclass
class Report:
    """What a reduction did. Lengths are in world units."""

    splines: int = 0
    knots_before: int = 0
    knots_after: int = 0
    deviation: float = 0.0
    tolerance: float | None = None  # None for a count, a ratio or a forced reduction
    over_quota: bool = False  # whether more knots had to stay than a count or ratio asked for
    other_splines: int = 0  # NURBS and Catmull-Rom splines that were left alone
    skipped: list[str] = field(default_factory=list)  # one sentence each
    # The least and the greatest, where each spline has its own; `tolerance` is then the greatest.
    tolerance_range: tuple[float, float] | None = None
    changed: int = 0  # splines
    taken_for: list[Finding] = field(default_factory=list)  # if the method had to guess

    unselected = 0  # knots that were not allowed to go; no dataclass field, so it stays out of JSON

    def count(self, before: Splines, after: Splines, options: Options, guess: Guess) -> None:
        """Fill in the figures, for the splines that had a knot to lose."""
        which = before.in_scope
        self.splines = int(which.sum())
        self.changed = int(after.changed.sum())
        self.knots_before = int(before.counts[which].sum())
        self.knots_after = int(after.counts[which].sum())
        self.unselected = int(before.pinned[which[before.owner]].sum())
        self.deviation = float(np.max(after.deviation[which], initial=0))
        self.taken_for = guess.findings(which)
        keyed = int(before.is_keyed[which].sum())
        if keyed and options.policy.moves_knots and not options.keep_knots:
            self.skipped.append(
                f"{keyed} spline(s) with shape keys were thinned by Fit, and not redrawn: "
                f"use {options.policy.label} before adding keys"
            )
        if options.has_quota:
            self.over_quota = len(after.points) > quota(before, options)
        elif not options.force:
            used = guess.tolerances[which] if which.any() else guess.tolerances
            self.tolerance = float(used.max())
            self.tolerance_range = float(used.min()), self.tolerance
