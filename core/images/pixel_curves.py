"""The curves that join each pixel of a line to the next.

Arrays are (position along the line, line, channel). A span is a cubic with four control values.
Inside a region it is an ordinary Bézier curve; across a border it is a rational q-curve whose end
weights set how strongly a new pixel is drawn to the side that it lies on.

Regions meet where a watershed would part them, on the ridges of the gradient. Only neighbors are
ever compared, so regions need no labels, and a border fades out instead of ending in a seam.
"""

import numpy as np

from ..arrays import Floats, Ints
from ..qcurves import q_basis

# Pixels that a span needs before its first end and after its second.
MARGIN = 2

# The next three are within 0.03 dB of the best found for doubling the benchmark's tuning pictures.
# A step that stands out from its neighbors by this part of the channel's range begins to be a
# border, and is wholly one at twice as much.
BORDER_CONTRAST = 0.05
# A pixel is the mean over its area, which flattens peaks and slopes. These parts of the second and
# third differences restore them; both vanish on a ramp.
PEAK_GAIN = 0.08
SLOPE_GAIN = 0.4

# What a clear pixel counts for beside an opaque one: far below a 16-bit step, so it never shows.
# Yet clear areas keep their color, for renderers that filter straight alpha.
CLEAR_WEIGHT = 1e-9


def borders(lines: Floats) -> Floats:
    """For each span, 0 inside a region, rising to 1 across a border in any channel of range 1."""
    steps = np.abs(np.diff(lines[1:-1], axis=0))
    ridges = steps[1:-1] - (steps[:-2] + steps[2:]) / 2
    return np.clip(ridges.max(axis=-1, keepdims=True) / BORDER_CONTRAST - 1, 0, 1)


def shifts_and_handles(lines: Floats, factor: float) -> tuple[Floats, Floats]:
    """From each pixel to the value at its center, and from there to the next control value.

    Together they reach no further than the pixel's smaller step to a neighbor. So a flat area
    stays flat right up to an edge, and no halo can form.
    """
    steps = np.diff(lines, axis=0)
    bends = np.diff(steps, axis=0)
    before, here, after = bends[:-2], bends[1:-1], bends[2:]

    reach = np.minimum(np.abs(steps[1:-2]), np.abs(steps[2:-1]))
    # On a smooth hill or valley, where three bends agree, that would cut a flat top.
    hill = -np.maximum(np.maximum(before, here), after)
    valley = np.minimum(np.minimum(before, here), after)
    reach = np.maximum(reach, np.maximum(hill, valley))

    # The new pixels are means too, so less is to be restored at small factors, and nothing at 1.
    shifts = np.clip(-PEAK_GAIN * (1 - factor**-2) * here, -reach / 2, reach / 2)
    slopes = (steps[1:-2] + steps[2:-1]) / 2 - SLOPE_GAIN * (after - before) / 2
    reach -= np.abs(shifts)
    return shifts, np.clip(slopes / 3, -reach, reach)


def opacity(lines: Floats, opaque: float) -> Floats:
    """How much each value counts: a color as much as its alpha, and alpha itself in full."""
    weights = np.ones_like(lines)
    weights[..., :-1] = np.maximum(lines[..., -1:].clip(0, opaque) / opaque, CLEAR_WEIGHT)
    return weights


def trust(opacity: Floats) -> Floats:
    """How far each pixel's slope can be believed: not at all if a hidden color went into it."""
    count = len(opacity) - 2 * MARGIN
    window = [opacity[first : first + count] for first in range(2 * MARGIN + 1)]
    return np.minimum.reduce(window) / window[MARGIN]


def blend(t: Floats, q: float, weight: float) -> Floats:
    """The share of each control value at `t`, (len(t), 4), for the weights (weight, 1, 1, weight).

    The q-basis leans to one end, which would shift the picture, so it is averaged with its mirror.
    """
    shares = (q_basis(3, q, t) + q_basis(3, q, 1 - t)[:, ::-1]) * (weight, 1, 1, weight)
    return shares / shares.sum(axis=1, keepdims=True)


def evaluate(centers: Floats, handles: Floats, span: Ints, shares: Floats) -> Floats:
    """One value on each of the given spans, from the four `shares` of its control values."""
    # Summed as offsets from the span's start, so that flat areas keep their exact value.
    return centers[span] + (
        shares[1] * handles[span]
        - shares[2] * handles[span + 1]
        + (shares[2] + shares[3]) * np.diff(centers, axis=0)[span]
    )
