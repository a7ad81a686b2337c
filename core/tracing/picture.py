"""A picture as (4, height, width) of premultiplied RGBA, in which a mix of colors is their mean."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import CurvesmithError

MAX_PIXELS = 64_000_000
# A picture is shrunk until its edges are about this many pixels wide.
EDGE_WIDTH = 1.6
# Large square pixels of no more colors than this are meant as they are.
PIXEL_ART_COLORS = 24
# An edge has half the contrast of the strongest nearby, and from this much to twice that will do.
EDGE = 0.1
# Its edges are measured along this many rows and columns.
PROBES = 128
# A step of an edge is at least this high. Its contrast is that within 2ⁿ pixels, for this n.
LEAST_STEP, EDGE_DOUBLINGS = 0.02, 4


def require_size(width: int, height: int) -> None:
    if not 0 < width * height <= MAX_PIXELS:
        raise CurvesmithError(
            f"The picture has {width:,} × {height:,} pixels, "
            f"and tracing takes from 1 to {MAX_PIXELS // 10**6} million"
        )


def as_picture(pixels: ArrayLike) -> Floats:
    """From rows of gray, gray and alpha, RGB or RGBA: whole numbers, or floats from 0 to 1."""
    try:
        given = np.atleast_3d(np.asarray(pixels))
    except ValueError:
        raise CurvesmithError("The pixels must be rows of equal length") from None
    if (
        given.dtype.kind not in "buif"
        or np.ndim(pixels) not in (2, 3)
        or not 0 < given.shape[2] < 5
    ):
        raise CurvesmithError(
            "The pixels must be numbers, as (height, width) or with 1 to 4 channels"
        )
    require_size(given.shape[1], given.shape[0])
    if not np.isfinite(given).all():
        raise CurvesmithError("The pixels must be finite numbers")
    is_deep = given.dtype == np.uint16 or given.max() > 255
    white = (65535 if is_deep else 255) if given.dtype.kind in "ui" else 1
    channels, picture = given.transpose(2, 0, 1), np.ones((4, *given.shape[:2]), np.float32)
    has_alpha = len(channels) % 2 == 0
    picture[:3] = channels[: len(channels) - has_alpha] / np.float32(white)
    picture[3] = channels[-1] / np.float32(white) if has_alpha else 1
    picture.clip(0, 1, out=picture)
    picture[:3] *= picture[3]
    return picture


def blur_of(picture: Floats) -> int:
    """By how many times it can shrink and lose nothing, as an enlarged picture can."""
    slopes = []
    for lines in picture, picture.swapaxes(1, 2):
        lines = lines[:, :: 1 + lines.shape[1] // PROBES]
        steps = abs(np.diff(lines, axis=2)).max(axis=0, initial=0)
        high = low = lines[..., 1:]
        for shift in 2 ** np.arange(EDGE_DOUBLINGS):
            high = np.maximum.reduce([high, np.roll(high, shift, 2), np.roll(high, -shift, 2)])
            low = np.minimum.reduce([low, np.roll(low, shift, 2), np.roll(low, -shift, 2)])
        contrast = (high - low).max(axis=0, initial=0)[steps > LEAST_STEP]
        steps = steps[steps > LEAST_STEP]
        # The steepest steps, for the contrast round them, hold this much of all the change.
        shares = steps / np.maximum(contrast, steps)
        order = np.argsort(shares)
        slopes += shares[order][np.cumsum(steps[order]) > 0.8 * steps.sum()][:1].tolist()
    width = 1 / max(slopes, default=1)
    return int(np.clip(width / EDGE_WIDTH, 1, max(1, min(picture.shape[1:]) // 64)))


def blocks_of(picture: Floats) -> int:
    """The size of its pixels, if it was anti-aliased and then enlarged without smoothing."""
    step = 1 + min(picture.shape[1:]) // PROBES
    changes = [
        np.flatnonzero((lines[:, ::step, 1:] != lines[:, ::step, :-1]).any(axis=(0, 1))) + 1
        for lines in (picture, picture.swapaxes(1, 2))
    ]
    size = int(np.gcd.reduce(np.concatenate(changes)))
    if size < 2:
        return 1
    colors = np.unique(np.rint(255 * picture[:, ::size, ::size]).reshape(4, -1), axis=1)
    return size if colors.shape[1] > PIXEL_ART_COLORS else 1


def shrunk(picture: Floats, factor: int) -> Floats:
    """The mean of each block of pixels. Those at the far edges may be narrower."""
    if factor == 1:
        return picture
    for axis in 1, 2:
        starts = np.arange(0, picture.shape[axis], factor)
        counts = np.diff(starts, append=picture.shape[axis]).astype(np.float32)
        picture = np.add.reduceat(picture, starts, axis) / np.expand_dims(counts, (0, 3 - axis))
    return picture


def around(combine: np.ufunc, values: Floats, reach: int = 1) -> Floats:
    """Each pixel's value combined with those up to `reach` rows and columns away."""
    for _ in range(reach):
        for _ in "rows", "columns":
            wider = values.copy(order="K")
            combine(wider[..., 1:], values[..., :-1], out=wider[..., 1:])
            combine(wider[..., :-1], values[..., 1:], out=wider[..., :-1])
            values = wider.swapaxes(-1, -2)
    return values


def variation_of(picture: Floats) -> Floats:
    """How much each pixel's neighbors differ, in the channel where that is most."""
    variation = np.zeros(picture.shape[1:], np.float32)
    for channel in picture:
        np.maximum(
            variation, around(np.maximum, channel) - around(np.minimum, channel), out=variation
        )
    return variation


def ringing_of(variation: Floats) -> float:
    """How much the pixels vary just beside the edges, where a clean picture is flat."""
    is_edge = variation > (around(np.maximum, variation, 3) / 2).clip(EDGE, 2 * EDGE)
    is_near = around(np.logical_or, is_edge)
    beside = variation[around(np.logical_or, is_near, 2) & ~is_near]
    return float(np.median(beside)) if len(beside) else 0.0


def with_less_hue(colors: Floats, share: float) -> Floats:
    """Only this share of each color's difference from its gray, since JPEG blurs just that."""
    gray = np.tensordot(np.array([0.299, 0.587, 0.114], np.float32), colors[:3], 1)
    return np.concatenate([gray + (colors[:3] - gray) * np.float32(share), colors[3:]])
