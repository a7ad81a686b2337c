"""Starting points for new curves: an arch of any degree, and exact conic arcs."""

from math import comb, cos, tau

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from . import checks
from .checks import Family
from .curve import QCurve

# Below this middle weight an arc's middle point is over ten radii away, and at 0 it is infinite.
MIN_ARC_WEIGHT = 0.1


def arch(degree: int, size: float = 2.0) -> Floats:
    """Control points (degree + 1, 3) evenly spaced on a half circle `size` wide, along X."""
    checks.check_degree(degree)
    angles = np.linspace(-np.pi / 2, np.pi / 2, degree + 1)
    circle = np.column_stack([np.sin(angles), np.cos(angles), np.zeros(degree + 1)]).round(15)
    # As Blender will store them: at a high degree, a q above 1 magnifies even their rounding.
    return (size / 2 * circle).astype(np.float32).astype(float)


def elliptic_arc(radii: tuple[float, float], angle: float, q: float, family: Family) -> QCurve:
    """An arc about the origin that starts on +X and sweeps `angle`, up to a full turn.

    A quadratic cannot reach a half turn with positive weights. A longer arc is the complex square
    of the arc of half its angle, a quartic, which near a full turn is elevated to a quintic.
    """
    if not 0 < angle <= tau * (1 + 1e-6):  # float32 rounds a full turn upwards
        raise CurvesmithError("The angle must be above 0° and at most 360°")
    # Numerator and denominator as coefficients of tⁱ(1 − t)ⁿ⁻ⁱ, which multiply by convolution.
    is_short = cos(angle / 2) >= MIN_ARC_WEIGHT
    sweep = angle if is_short else angle / 2
    polynomials = [[1, 2 * np.exp(0.5j * sweep), np.exp(1j * sweep)], [1, 2 * cos(sweep / 2), 1]]
    if not is_short:
        polynomials = [np.convolve(p, p) for p in polynomials]
    if cos(sweep / 2) < MIN_ARC_WEIGHT:
        polynomials = [np.convolve(p, [1, 1]) for p in polynomials]
    numerator, denominator = map(np.asarray, polynomials)
    circle, degree = numerator / denominator, len(numerator) - 1
    points = np.column_stack([radii[0] * circle.real, radii[1] * circle.imag, 0 * circle.real])
    weights = denominator / [comb(degree, i) for i in range(degree + 1)]
    return QCurve.from_rational_bezier(points, q, weights, family)


def conic_arch(width: float, height: float, weight: float, q: float, family: Family) -> QCurve:
    """An arch on the X axis with its top at `height`: a parabola at `weight` 1, then hyperbolas."""
    points = [(-width / 2, 0, 0), (0, height * (1 + weight) / weight, 0), (width / 2, 0, 0)]
    return QCurve.from_rational_bezier(points, q, [1, weight, 1], family)
