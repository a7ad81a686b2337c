"""The control points of each shape, drawn so that its surface just fills the cube from −1 to 1.

The paper gives numbers for the sphere only. The others here were chosen by looking at renders.
"""

from math import pi, tan

import numpy as np

from ...arrays import Floats
from ...geometry.bezier import bernstein
from ..surface.revolution import CIRCLE, KAPPA, QUARTERS, RINGS, revolve

# Finds a cubic's extreme to 1e-6. The steps are finest at the start, for very shallow dimples.
_BASIS = bernstein(3, np.linspace(0, 1, 2000)[1:] ** 2)


def sphere() -> Floats:
    return _join(_dome(), _dome(), widest=0.5)


def egg(widest: float, pointiness: float) -> Floats:
    top = _dome(KAPPA * (1 - 0.75 * pointiness), KAPPA * (1 - 0.25 * pointiness))
    return _join(top, _dome(), widest)


def apple(widest: float, shoulders: float, top_dimple: float, bottom_dimple: float) -> Floats:
    top = _dimpled(0.2 + 0.35 * shoulders, 0.65 + 0.35 * shoulders, top_dimple / (1 - widest))
    return _join(top, _dimpled(0.43, 0.7, bottom_dimple / widest), widest)


def peach(widest: float, shoulders: float, dimple: float, tip: float, cleft: float) -> Floats:
    """Tip up and stem down, as in the paper. The cleft faces −Y, Blender's front."""
    top = _dome(KAPPA * (1 - 0.7 * tip), KAPPA + 0.3 * tip)
    top[1, 1] -= 0.22 * tip
    bottom = _dimpled(0.15 + 0.4 * shoulders, 0.55 + 0.35 * shoulders, dimple / widest)
    points = _join(top, bottom, widest, _cleft_section(cleft))
    points[RINGS[4, 8:11], 2] += 0.45 * cleft * widest  # the cleft runs on into the stem's dimple
    points[RINGS[0, 8:11], 2] -= 0.15 * cleft * (1 - widest)
    return points


def _dome(reach: float = KAPPA, rise: float = KAPPA) -> Floats:
    """Half a profile as (r, z), from its pole at height 1 to the equator at height 0.

    `reach` and `rise` are the handles at the pole and at the equator.
    """
    return np.array([(0, 1), (reach, 1), (1, rise), (1, 0)], dtype=float)


def _dimpled(reach: float, rise: float, depth: float) -> Floats:
    """A dome whose pole is sunk by `depth`, with the rim around it still at height 1."""
    half = _dome(reach, rise)
    if depth > 0:
        half[0, 1] -= depth
        # Each t limits how high the pole's handle may go; the tightest limit touches height 1.
        half[1, 1] += np.min((1 - _BASIS[:-1] @ half[:, 1]) / _BASIS[:-1, 1])
    return half


def _cleft_section(depth: float) -> Floats:
    """The circle with a rounded groove, as x + iy.

    One cubic cannot both dip and go round a quarter, so the two beside the groove span less.
    """
    if depth == 0:
        return CIRCLE
    formed = 1 - (1 - depth) ** 5  # the groove narrows first and then deepens
    angle = pi / 2 - 0.42 * formed
    side = np.exp(1j * angle)
    front = KAPPA + 0.17 * formed
    back = 4 / 3 * tan((pi - angle) / 4)
    floor, lip = 1 - 0.08 * formed - 0.17 * depth, KAPPA - 0.49 * formed
    half = np.array(
        [floor, floor + lip * 1j, *side * (1 + np.array([-front, 0, back]) * 1j), back * 1j - 1, -1]
    )
    section = np.roll(np.concatenate([half, half[-2:0:-1].conj()]) * -1j, 9)
    curve = _BASIS @ section[QUARTERS].T
    low, high = curve.imag.min(), curve.imag.max()
    return section.real / curve.real.max() + 1j * (2 * section.imag - low - high) / (high - low)


def _join(top: Floats, bottom: Floats, widest: float, section: Floats = CIRCLE) -> Floats:
    """Two halves that meet at the fraction `widest` of the height, swept around the axis."""
    top = top * (1, 2 - 2 * widest)
    bottom = bottom * (1, -2 * widest)
    profile = np.concatenate([top, bottom[-2::-1]]) + np.array([0, 2 * widest - 1])
    return revolve(profile, section)
