"""Tracing from top to bottom, with all that it guessed on the way."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import CurvesmithError
from ..reduction import Progress, unreported, within
from .background import CLEAR, background_of, framed
from .borders import borders_of
from .colors import MAX_COLORS, Reading, posterized, read_colors
from .corners import sharpened
from .labels import without_specks
from .palette import NOISY
from .paper import evenly_lit
from .picture import as_picture, blocks_of, blur_of, shrunk
from .regions import Region, curves_of, outlines_of, tolerances_of

# A photograph is shrunk to this many pixels across, and gets this many colors.
POSTER_SIZE, POSTER_COLORS = 512, 8
# Any picture is shrunk to this many at most.
LARGEST_SIDE = 4096
# The least area of a patch, in pixels: in a clean picture, and in a noisy one.
SPECK, NOISY_SPECK = 3, 6
ON_PAPER = "Taken for ink on unevenly lit paper"


@dataclass(frozen=True)
class Tracing:
    size: tuple[int, int]  # the picture's width and height
    regions: list[Region]
    shared: list[tuple[int, Floats]]  # the borders between opaque regions, each with one of those
    rims: list[Floats]  # the other borders of opaque regions
    notes: list[str]  # what was guessed

    def __str__(self) -> str:
        count = len(self.regions)
        knots = sum(len(chain) // 3 for region in self.regions for chain in region.chains)
        return ". ".join([f"{count} color{'s' * (count != 1)}, {knots:,} knots", *self.notes])


def trace_image(
    pixels: ArrayLike,
    colors: int = 0,
    *,
    speck: float = 0,
    detail: float = 1,
    keep_background: bool = False,
) -> list[Region]:
    """The outlines of each color in a picture of flat art, in pixels from its top left corner.

    Neighbors share their borders point for point. Transparency is left out.

    Args:
        pixels: (height, width) of gray, or (height, width, channels) with alpha last if there are
            2 or 4. Whole numbers of 8 or 16 bits, or floats from 0 to 1. The top row is first.
        colors: how many the picture has, a plain background included; 0 finds them.
        speck: the least area of a patch, in pixels; 0 is automatic.
        detail: 2 follows the pixels twice as closely, and 0.5 gives fewer knots.
        keep_background: a plain background is a region too.
    """
    return traced(pixels, colors, speck, detail, keep_background).regions


def traced(
    pixels: ArrayLike,
    colors: int = 0,
    speck: float = 0,
    detail: float = 1,
    keep_background: bool = False,
    progress: Progress = unreported,
) -> Tracing:
    """As `trace_image`, with what a file or a report needs too."""
    check_settings(colors, speck, detail)
    colors += colors == 1  # one ink, and what it is drawn on
    picture = as_picture(pixels)
    size = picture.shape[2], picture.shape[1]
    reading, factor, notes = _read(picture, colors)
    progress(0.15)

    groups, seen, palette = reading.groups, reading.seen, reading.mean_colors
    area = speck / factor**2 or (NOISY_SPECK if reading.noise >= NOISY else SPECK)
    labels = without_specks(reading.labels, groups, reading.picture, seen, area)
    is_shown = (palette[3] > CLEAR) & (np.bincount(groups[labels].ravel(), None, len(groups)) > 0)
    background = None if keep_background else background_of(groups[labels], palette)
    if background is not None and is_shown[background] and is_shown.sum() > 1:
        is_shown[background] = False
        name = f"background, {hex_code(reading.palette[:, background])}"
        notes.append(f"Left out the {'paper' if ON_PAPER in notes else name}")

    labels, picture = framed(labels, reading.picture, seen, is_shown[groups])
    borders = borders_of(labels, groups, picture, seen)
    tolerances = tolerances_of(borders, reading.noise, reading.is_shaded) / detail
    borders = sharpened(borders, float(np.median(tolerances[borders.owner])))
    progress(0.3)
    margin = (len(labels) - len(reading.labels)) // 2
    curves = curves_of(borders, tolerances, within(progress, 0.3, 1))
    curves = [factor * (curve - margin) for curve in curves]
    if factor > 1 and not margin:
        curves = [np.minimum(curve, size) for curve in curves]  # the last pixels may be narrower

    outlines = {at: outlines_of(borders, curves, at) for at in np.flatnonzero(is_shown).tolist()}
    shown = [at for at, chains in outlines.items() if chains]
    regions = [Region(_straight(palette[:, at]), outlines[at]) for at in shown]
    opaque = [at for at, region in zip(shown, regions, strict=True) if region.color[3] == 1]
    covers = np.isin(borders.sides, opaque).sum(axis=0)
    owners = np.searchsorted(shown, borders.sides.min(axis=0)).tolist()
    shared = [(owners[at], curves[at]) for at in np.flatnonzero(covers == 2)]
    if colors > (found := len(np.unique(groups[labels]))) or found == 1:
        notes.append(f"Found only {found} color{'s' * (found > 1)}")
    return Tracing(size, regions, shared, [curves[at] for at in np.flatnonzero(covers == 1)], notes)


def check_settings(colors: int, speck: float, detail: float) -> None:
    if not (isinstance(colors, Integral) and 0 <= int(colors) <= MAX_COLORS):
        raise CurvesmithError(f"Colors must be a whole number up to {MAX_COLORS}, not {colors!r}")
    if not (isinstance(speck, Real) and 0 <= float(speck) < math.inf):
        raise CurvesmithError(f"The smallest speck must be an area in pixels, not {speck!r}")
    if not (isinstance(detail, Real) and 0.1 <= float(detail) <= 10):
        raise CurvesmithError(f"The detail must be from 0.1 to 10, not {detail!r}")


def hex_code(color: ArrayLike) -> str:
    return "#" + bytes(np.rint(255 * np.asarray(color)[:3]).astype(np.uint8)).hex()


def _read(picture: Floats, colors: int) -> tuple[Reading, int, list[str]]:
    """Its colors, by how many times it was shrunk for that, and what it was taken for."""
    enlargement = max(blur_of(picture), blocks_of(picture))
    factor = max(enlargement, math.ceil(max(picture.shape) / LARGEST_SIDE))
    picture = shrunk(picture, factor)
    if (on_paper := evenly_lit(picture)) is not None:
        return posterized(on_paper, colors or 2), factor, [ON_PAPER]
    # A small copy shows a photograph for what it is, before much time is spent on it.
    more = math.ceil(max(picture.shape) / POSTER_SIZE)
    small = shrunk(picture, more)
    if (reading := read_colors(small, 0)).is_photograph:
        note = "It is a photograph or has much shading, so it was posterized"
        return posterized(small, colors or POSTER_COLORS), factor * more, [note]
    reading = read_colors(picture, colors) if more > 1 or colors else reading
    notes = [f"Taken for an enlarged picture, and traced at 1/{enlargement} of its size"] * (
        enlargement > 1
    )
    notes += ["Gradients and shadows were made flat"] * bool(reading.is_shaded.any())
    return reading, factor, notes


def _straight(color: Floats) -> tuple[float, float, float, float]:
    red, green, blue = (color[:3] / color[3]).clip(0, 1).tolist()
    return red, green, blue, round(float(color[3]), 2)
