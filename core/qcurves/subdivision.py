"""Cutting a rational Bézier curve into spans that are easy to draw.

One span is exact, but not always usable. Its weights may be zero or negative, or so uneven that
evenly spaced parameters skip whole legs: a Lupaş curve of degree 30 at q = 0.5 passes its first
six control points before t = 1/360. Halving a span and evening out its speed cures both.
"""

from collections.abc import Callable
from decimal import Decimal

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from ..geometry import bezier
from . import forms
from .forms import Decimals

# A denominator that 40 halvings cannot tell from zero is within about 1e-24 of it.
MAX_HALVINGS = 40
# Weights grow by at most this from point to point, so that 32 samples a leg follow every leg.
MAX_WEIGHT_RATIO = 16.0
# A polygon this many times the size of its curve costs float32 two of its seven digits.
MAX_OVERSHOOT = 100
# Blender's time to draw a spline grows with the square of its points; this takes about a second.
MAX_POINTS = 4096


def check_denominator(rows: Decimals) -> None:
    """Refuse Bernstein `rows` whose denominator is zero somewhere on [0, 1].

    It has no zero on a span whose weights all have one sign, and halving converges on that.
    """
    failure = "No curve exists, as its denominator reaches zero: change q or a weight"
    _halve_until(_has_one_sign, rows[:, -1:], failure)


def drawable_spans(rows: Decimals) -> tuple[Floats, Floats]:
    """Points (spans, n + 1, dimension) and positive weights (spans, n + 1), 1 at each end."""
    failure = "The curve is too sharp to draw: bring q or the weights nearer to 1"
    spans = [forms.project(span) for span in _halve_until(_is_drawable, rows, failure)]
    return np.stack([points for points, _ in spans]), np.stack([weights for _, weights in spans])


@forms.precise()
def _halve_until(
    is_done: Callable[[Decimals], bool], rows: Decimals, failure: str
) -> list[Decimals]:
    done, pending = [], [(rows, 0)]
    while pending:
        span, depth = pending.pop()
        ends_differ_in_sign = span[0, -1] * span[-1, -1] <= 0
        if ends_differ_in_sign or depth > MAX_HALVINGS or len(done) * len(rows) > MAX_POINTS:
            raise CurvesmithError(failure)
        span = forms.balanced(span)
        if is_done(span):
            done.append(span)
        else:
            first, second = bezier.split(span, np.array(Decimal("0.5")))
            pending += [(second, depth + 1), (first, depth + 1)]
    return done


def _has_one_sign(span: Decimals) -> bool:
    return bool((span[:, -1] >= 0).all())


def _is_drawable(span: Decimals) -> bool:
    degree, weights = len(span) - 1, forms.floats(span[:, -1])
    inner = np.arange(1, degree)
    limits = MAX_WEIGHT_RATIO ** np.minimum(inner, degree - inner)
    if (weights <= 0).any() or (weights[inner] > limits).any():
        return False
    points, _ = forms.project(span)
    points -= points[0]
    basis = bezier.bernstein(degree, np.linspace(0, 1, 2 * degree + 1)) * weights
    samples = basis / basis.sum(axis=1, keepdims=True) @ points
    return bool(np.abs(points).max() / MAX_OVERSHOOT <= np.abs(samples).max())
