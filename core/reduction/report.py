"""The outcome of a reduction."""

from dataclasses import dataclass, field

from ..arrays import Floats, Ints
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

    def count(self, before: Ints, after: Ints, deviations: Floats) -> None:
        """From the knots of each spline as the user's file has them, and of each that it will have.

        Only the caller knows those: the reducer sees splines that were converted or joined.
        `deviations` are of the splines that are written.
        """
        self.splines, self.changed = len(before), len(deviations)
        self.knots_before, self.knots_after = int(before.sum()), int(after.sum())
        self.deviation = float(deviations.max(initial=0))

    def explain(self, before: Splines, after: Splines, options: Options, guess: Guess) -> None:
        """What the reducer aimed for, in the splines that had a knot to lose."""
        which = before.in_scope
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
