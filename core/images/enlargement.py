"""Region-guided enlargement (Huang 2010, section 2.2): along x and then y, a band at a time.

The result stays within each channel's range. No detail is invented, and a staircase in the source
stays a staircase.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import CurvesmithError
from . import pixel_curves
from .alpha import split_glow

METHODS = ("CUBIC", "LINEAR")
# Outside 0 ≤ q ≤ 1 a q-curve leaves the hull of its control values, which would be a halo.
LIMITS = {"factor": (1.0, 8.0), "q": (0.0, 1.0), "weight": (0.1, 10.0)}
# The largest texture that most graphics cards take; 4 GB as float RGBA.
MAX_PIXELS = 16384**2
# Leaves room for sums of differences in float32.
MAX_VALUE = 1e30
# Values in one band of the result: few enough for its temporaries to stay in the cache.
BAND_VALUES = 2**16


@dataclass(frozen=True)
class Enlargement:
    """The settings of `enlarge_image`, checked."""

    factor: float = 2.0
    method: str = "CUBIC"
    q: float = 1.0
    weight: float = 0.8
    tile: bool = False

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise CurvesmithError(f"method must be {' or '.join(METHODS)}, not {self.method!r}")
        for name, (low, high) in LIMITS.items():
            value = getattr(self, name)
            if not (
                isinstance(value, int | float | np.integer | np.floating) and low <= value <= high
            ):
                raise CurvesmithError(f"{name} must be from {low:g} to {high:g}, not {value!r}")

    def size(self, width: int, height: int, limit: int = MAX_PIXELS) -> tuple[int, int]:
        """The result's width and height, if it has no more than `limit` pixels."""
        width, height = (int(side * float(self.factor) + 0.5) for side in (width, height))
        if width * height > limit:
            raise CurvesmithError(
                f"The result would be {width} × {height} pixels, past the limit of "
                f"{limit // 10**6} million: use a smaller factor"
            )
        return width, height


def enlarge_image(
    pixels: ArrayLike,
    factor: float = Enlargement.factor,
    *,
    method: str = Enlargement.method,
    q: float = Enlargement.q,
    weight: float = Enlargement.weight,
    tile: bool = Enlargement.tile,
    alpha: str | None = None,
) -> Floats:
    """Enlarge a (height, width) or (height, width, channels) array by a factor from 1 to 8.

    method: "CUBIC" follows the slopes inside regions; "LINEAR" is the paper's rule.
    q, weight: shape the curve across borders. Lower q is softer; higher weight is crisper.
    tile: the picture repeats, so that opposite edges are neighbors.
    alpha: "STRAIGHT" or "PREMULTIPLIED" if the last channel is opacity, for clean outlines.

    uint8 and uint16 keep their type. Anything else comes back as floats.
    """
    options = Enlargement(factor, method, q, weight, tile)
    if alpha not in (None, "STRAIGHT", "PREMULTIPLIED"):
        raise CurvesmithError(f"alpha must be STRAIGHT, PREMULTIPLIED or None, not {alpha!r}")
    source = _checked(pixels)
    size = options.size(source.shape[1], source.shape[0])
    image = np.atleast_3d(source).astype(np.result_type(source, np.float32), copy=False)
    if alpha and image.shape[2] < 2:
        raise CurvesmithError("An image with alpha needs at least two channels")

    if alpha == "PREMULTIPLIED" and np.ptp(image[..., -1]) > 0:
        result = _resize_premultiplied(image, size, options)
    else:
        result = _resize(image, size, options, straight=alpha == "STRAIGHT")
    if source.dtype in (np.uint8, np.uint16):
        result = np.rint(result, out=result).astype(source.dtype)
    return result if source.ndim == 3 else result[..., 0]


def _resize_premultiplied(image: Floats, size: tuple[int, int], options: Enlargement) -> Floats:
    # The curves are not linear in the pixels, so color times alpha would drift from alpha.
    surface, glow = split_glow(image)
    result = _resize(surface, size, options, straight=True)
    result[..., :-1] *= np.maximum(result[..., -1:], 0)
    if glow.any():
        result[..., :-1] += _resize(glow, size, options, straight=False)
    return np.clip(result, *_extremes(image), out=result)


def _resize(image: Floats, size: tuple[int, int], options: Enlargement, straight: bool) -> Floats:
    low, high = _extremes(image)
    ranges = np.where(high > low, high - low, 1)
    opaque = float(high[-1]) if straight and high[-1] > max(low[-1], 0) else None
    wide = _stretch(image.swapaxes(0, 1), size[0], options, ranges, opaque).swapaxes(0, 1)
    result = _stretch(wide, size[1], options, ranges, opaque)
    return np.clip(result, low, high, out=result)


def _stretch(
    image: Floats, length: int, options: Enlargement, ranges: Floats, opaque: float | None
) -> Floats:
    """Resample the first axis to `length` pixels. `opaque` is the highest alpha, if that varies."""
    count, line_count, channels = image.shape
    # Span 0 begins one pixel before the first: the outermost new pixels lie beyond its center.
    span, t = np.divmod((np.arange(length) + 0.5) * count / length + 0.5, 1)
    span = span.astype(np.intp)
    padded = np.arange(-1 - pixel_curves.MARGIN, count + 1 + pixel_curves.MARGIN)
    padded = padded % count if options.tile else padded.clip(0, count - 1)

    linear = options.method == "LINEAR"
    # With flat handles, the curve for q = 0 is the straight line.
    inside = pixel_curves.blend(t, 0.0 if linear else 1.0, 1.0)
    across = pixel_curves.blend(t, options.q, options.weight)
    inside, across = (shares.T[..., None, None].astype(image.dtype) for shares in (inside, across))

    result = np.empty((length, line_count, channels), image.dtype)
    band = max(1, BAND_VALUES // (length * channels))
    for first in range(0, line_count, band):
        lines = image[padded, first : first + band]
        pixels = lines[pixel_curves.MARGIN : -pixel_curves.MARGIN]
        if linear:
            shifts = handles = np.zeros_like(pixels)
        else:
            shifts, handles = pixel_curves.shifts_and_handles(lines, length / count)
        opacity = None if opaque is None else pixel_curves.opacity(lines, opaque)
        if opacity is not None:
            trust = pixel_curves.trust(opacity)
            shifts, handles, lines = shifts * trust, handles * trust, lines * opacity

        shares = inside + pixel_curves.borders(lines / ranges)[span] * (across - inside)
        if opacity is not None:
            # Alpha joins the weights of the rational curve.
            shares = shares * opacity[pixel_curves.MARGIN + span + [[0], [0], [1], [1]]]
            shares /= shares.sum(axis=0)
        result[:, first : first + band] = pixel_curves.evaluate(
            pixels + shifts, handles, span, shares
        )
    return result


def _extremes(image: Floats) -> tuple[Floats, Floats]:
    """Each channel's lowest and highest value. An axis at a time is faster than both at once."""
    return image.min(axis=0).min(axis=0), image.max(axis=0).max(axis=0)


def _checked(pixels: ArrayLike) -> Floats:
    try:
        array = np.asarray(pixels)
    except ValueError:
        raise CurvesmithError("The image's rows differ in length") from None
    if array.dtype.kind not in "buif" or array.ndim not in (2, 3):
        raise CurvesmithError(
            "An image must be numbers in the shape (height, width) or (height, width, channels)"
        )
    if array.size == 0:
        raise CurvesmithError("The image is empty")
    if not -MAX_VALUE <= float(array.min()) <= float(array.max()) <= MAX_VALUE:
        raise CurvesmithError(f"The image has pixels that are NaN, infinite or past {MAX_VALUE:g}")
    return array
