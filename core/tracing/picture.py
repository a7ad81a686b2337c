"""A picture as (4, height, width) of premultiplied RGBA, in which a mix of colors is their mean."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import CurvesmithError

MAX_PIXELS = 64_000_000
# A picture is shrunk until its edges are about this many pixels wide.
EDGE_WIDTH = 1.6
# Its edges are measured along this many rows and columns.
PROBES = 256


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
        steps = abs(np.diff(lines, axis=2)).max(axis=0, initial=0).ravel()
        # The steepest steps hold this much of all the change.
        steps = np.sort(steps[steps > 0.02])
        slopes += steps[np.cumsum(steps) > 0.8 * steps.sum()][:1].tolist()
    contrast = np.ptp(picture[:, ::2, ::2], axis=(1, 2)).max()
    width = contrast / max(slopes, default=np.inf)
    return int(np.clip(width / EDGE_WIDTH, 1, max(1, min(picture.shape[1:]) // 64)))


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
        np.maximum(variation, around(np.maximum, channel) - around(np.minimum, channel), variation)
    return variation


def with_less_hue(colors: Floats, share: float) -> Floats:
    """Only this share of each color's difference from its gray, since JPEG blurs just that."""
    gray = np.tensordot(np.array([0.299, 0.587, 0.114], np.float32), colors[:3], 1)
    return np.concatenate([gray + (colors[:3] - gray) * np.float32(share), colors[3:]])
