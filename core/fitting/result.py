"""A fitted shape: its control points on its own axes, its pose, and how good it is."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..shapes import Surface
from ..shapes.placement import placed
from ..shapes.surface.revolution import PATCH_INDICES, ROWS

_LENGTHS = ("points", "radii", "rms", "largest", "rms_back", "largest_back", "furthest_left_out")


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted shape. Lengths are in the source's units, and distances do not count debris."""

    points: Floats  # (62, 3), centered on the origin, with the poles along Z
    radii: Floats  # half its outer sizes
    matrix: Floats  # 4 × 4, which turns and moves it onto the source
    rms: float  # from the source to the shape
    largest: float
    rms_back: float  # from the shape to the source, so across its holes too
    largest_back: float
    is_round: bool = False
    warning: str = ""  # why it is a poor fit, or empty
    left_out: float = 0.0  # the share of the source's area, or of its points, taken for debris
    furthest_left_out: float = 0.0  # from the shape

    @property
    def surface(self) -> Surface:
        """The eight patches, lying on the source."""
        return Surface(placed(self.points, self.matrix)[PATCH_INDICES])

    @property
    def profile(self) -> Floats:
        """Seven rows of (r, z), from the top pole down, for a shape that `is_round`."""
        rows = self.points[ROWS[:, 0], ::2]
        rows[::6, 0] = 0
        return rows

    @property
    def center(self) -> Floats:
        return self.matrix[:3, 3]

    @property
    def is_far(self) -> bool:
        """So far from the origin that float32 would round it by about a thousandth of its size."""
        return bool(np.abs(self.center).max() * np.finfo(np.float32).eps > 1e-3 * self.radii.max())

    def scaled(self, factor: float) -> "Fit":
        """The fit to a source that is `factor` times as large."""
        matrix = self.matrix.copy()
        matrix[:3, 3] *= factor
        return replace(self, matrix=matrix, **{n: getattr(self, n) * factor for n in _LENGTHS})

    def moved(self, shift: Floats) -> "Fit":
        matrix = self.matrix.copy()
        matrix[:3, 3] += shift
        return replace(self, matrix=matrix)

    def summary(self, as_text: Callable[[float], str]) -> str:
        text = f"a poor fit, as {self.warning}: " if self.warning else "fitted, "
        text += f"{as_text(self.rms)} RMS and at most {as_text(self.largest)} from source to shape"
        text += f", {as_text(self.rms_back)} and {as_text(self.largest_back)} from shape to source"
        if self.furthest_left_out:
            percent = min(round(100 * self.left_out), 99)
            share = f"{percent} %" if percent else "under 1 %"
            text += f"; left out {share} of the source as debris"
            text += f", up to {as_text(self.furthest_left_out)} away"
        return text
