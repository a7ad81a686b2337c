"""Values on a curve's points, and how much each may change before that shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Self

import numpy as np

from ..arrays import Bools, Floats, Ints, offsets
from ..reduction import UNSEEN_SHARE, UNSEEN_TILT

# A value whose whole range is less than this share of its size differs only by rounding.
ROUNDING = 1e-5


class Role(Enum):
    """How an attribute is treated. The comments give the least change that shows."""

    SIZE = auto()  # 2 % of the spline's largest
    ANGLE = auto()  # 2°
    SHARE = auto()  # 0.02, for what runs from 0 to 1: opacity, colour, weight
    VALUE = auto()  # 2 % of its range in the data
    CARRIED = auto()  # none, but it is blended along the curve
    STEP = auto()  # any: it cannot be blended, so the points on both sides of a change stay
    LABEL = auto()  # none, and it is copied from a point nearby


@dataclass(frozen=True)
class Attributes:
    """Arrays by name, each with a row per point."""

    values: dict[str, Floats]
    roles: dict[str, Role]

    def __getitem__(self, points: Ints | slice) -> Self:
        return type(self)({name: rows[points] for name, rows in self.values.items()}, self.roles)

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """The rows of each part in turn. All must have the same attributes."""
        names, roles = parts[0].values, parts[0].roles
        return cls({name: np.concatenate([p.values[name] for p in parts]) for name in names}, roles)

    @cached_property
    def blended(self) -> dict[str, Floats]:
        copied = Role.STEP, Role.LABEL
        return {name: rows for name, rows in self.values.items() if self.roles[name] not in copied}

    @cached_property
    def varying(self) -> dict[str, Floats]:
        """The blended attributes that are not the same everywhere. The others cost no time."""
        return {name: rows for name, rows in self.blended.items() if (rows != rows[0]).any()}

    def steps(self, others: Ints) -> Bools:
        """Whether each point differs from point `others` in an attribute that cannot be blended."""
        arrays = [rows for name, rows in self.values.items() if self.roles[name] is Role.STEP]
        differs = [(rows != rows[others]).reshape(len(rows), -1).any(axis=1) for rows in arrays]
        return np.any(differs, axis=0)

    def columns(self, count: int) -> Floats:
        """(count, columns): the tilt, even if there is none, and then all else that varies."""
        named = {"tilt": np.zeros(count, dtype=np.float32)} | self.varying
        return np.hstack([rows.reshape(count, -1) for rows in named.values()])

    def channels(self, counts: Ints, eased: Bools) -> tuple[Floats, Floats, Bools]:
        """The `columns`, and for each spline and column: what shows, and whether it is eased."""
        columns = self.columns(int(counts.sum()))
        unseen = np.full((len(counts), columns.shape[1]), UNSEEN_TILT)
        is_eased = np.zeros(unseen.shape, dtype=bool)
        for name, at in self._places().items():
            role = self.roles[name]
            unseen[:, at] = _unseen(role, columns[:, at], counts)
            if role in (Role.SIZE, Role.ANGLE):
                is_eased[:, at] = eased[:, [int(role is Role.ANGLE)]]
        return columns, unseen, is_eased

    def resampled(self, source: Ints, columns: Floats) -> Self:
        """For new points: what varies comes from their `columns`, the rest from point `source`."""
        values = self[source].values
        for name, at in self._places().items():
            values[name] = columns[:, at].reshape(values[name].shape).astype(values[name].dtype)
        return type(self)(values, self.roles)

    def _places(self) -> dict[str, slice]:
        """Which of the `columns` hold each attribute that varies."""
        places, start = {}, 1
        for name, rows in self.varying.items():
            width = 0 if name == "tilt" else rows[0].size
            places[name] = slice(start, start + width) if width else slice(0, 1)
            start += width
        return places


def _unseen(role: Role, columns: Floats, counts: Ints) -> Floats | float:
    if role is Role.SIZE:
        return UNSEEN_SHARE * np.maximum.reduceat(abs(columns), offsets(counts)[:-1])
    if role is Role.VALUE:
        return max(UNSEEN_SHARE * np.ptp(columns, axis=0).max(), ROUNDING * abs(columns).max())
    return {Role.ANGLE: UNSEEN_TILT, Role.SHARE: UNSEEN_SHARE}.get(role, np.inf)
