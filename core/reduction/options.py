"""What a reduction is asked to do."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from ..errors import CurvesmithError
from .methods import METHODS
from .model.guess import TREATMENTS
from .model.keeping import Keeping
from .search.method import Method


@dataclass(frozen=True, kw_only=True)
class Options(Keeping):
    """See `reduce_knots` for their meanings."""

    method: str = "FIT"
    tolerance: float | None = None
    count: int | None = None
    ratio: float | None = None
    treat_as: str = "AUTO"

    def __post_init__(self) -> None:
        for name, known in ("method", METHODS), ("treat_as", TREATMENTS):
            if isinstance(given := getattr(self, name), str) and given.upper() in known:
                object.__setattr__(self, name, given.upper())
        if not isinstance(self.method, str) or self.method not in METHODS:
            raise CurvesmithError(f"Method {self.method!r} is not one of {', '.join(METHODS)}")
        if not isinstance(self.treat_as, str) or self.treat_as not in TREATMENTS:
            raise CurvesmithError(
                f"Treat As {self.treat_as!r} is not one of {', '.join(TREATMENTS)}"
            )
        if self.tolerance is not None and not _is_in(self.tolerance, math.ulp(0), 1e30):
            raise CurvesmithError(f"The tolerance must be a length above 0, not {self.tolerance!r}")
        if not _is_in(self.corner_angle, 0, math.pi + 1e-6):
            raise CurvesmithError(
                f"The corner angle must be from 0 to π radians (180°), not {self.corner_angle!r}"
            )
        if self.count is not None and not (isinstance(self.count, Integral) and self.count > 0):
            raise CurvesmithError(f"The count must be a whole number above 0, not {self.count!r}")
        if self.ratio is not None and not _is_in(self.ratio, 0, 1):
            raise CurvesmithError(f"The ratio must be from 0 to 1, not {self.ratio!r}")
        if sum(goal is not None for goal in (self.tolerance, self.count, self.ratio)) > 1:
            raise CurvesmithError("Give only one of tolerance, count and ratio")
        if self.force and not METHODS[self.method].when_forced:
            raise CurvesmithError(f"Only the CURVATURE method can be forced, not {self.method}")
        if self.has_quota and not self.policy.has_target:
            what = "A forced reduction" if self.force else f"The {self.method} method"
            raise CurvesmithError(f"{what} cannot aim for a count or a ratio")

    @property
    def policy(self) -> type[Method]:
        """The class of the method that will run."""
        method = METHODS[self.method]
        return (self.force and method.when_forced) or method

    @property
    def has_quota(self) -> bool:
        return self.count is not None or self.ratio is not None


def _is_in(value: object, low: float, high: float) -> bool:
    return isinstance(value, Real) and low <= float(value) <= high
