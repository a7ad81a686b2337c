"""The outcome of a reduction."""

from dataclasses import dataclass, field


@dataclass
class Report:
    """What a reduction did. Lengths are in world units."""

    splines: int = 0
    knots_before: int = 0
    knots_after: int = 0
    deviation: float = 0.0
    tolerance: float | None = None  # None for a count, a ratio or a forced reduction
    over_quota: bool = False  # whether more knots had to stay than a count or ratio asked for
    other_splines: int = 0  # NURBS splines, which are left alone
    skipped: list[str] = field(default_factory=list)  # one sentence each

    unselected = 0  # knots that were not allowed to go; no field, since files have no selection
