"""Which colors a picture has and where, or else that it is a photograph."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..geometry.vectors import TINY
from .labels import labelled, patches_of, shade_groups
from .palette import NOISY, clustered, flat_colors, noise_of, with_thin_colors
from .picture import ringing_of, variation_of, with_less_hue

MAX_COLORS = 24
# A pixel is flat if its neighbors differ by less than this, or this many times as much as is usual.
FLAT, USUAL = 0.02, 2.5
# In a noisy picture, hue counts by only this share; and by this, in telling its colors apart.
HUE, PALETTE_HUE = 0.4, 0.7
# More noise than this is more likely a missing color.
NOISIEST = 0.02
# A noisy picture is a photograph, too, if it has more than one patch for this many pixels.
GRAIN = 200
# It is a photograph if its colors, with their shades as one, miss the flat pixels by more than this
# share of the picture's contrast.
SHADED = 0.5
# A color has shading if this share of its pixels are of other shades. Fewer are a JPEG's ringing.
OTHER_SHADES = 0.12


@dataclass(frozen=True)
class Reading:
    palette: Floats
    labels: Ints
    groups: Ints  # for each color, the one that stands for all its shades
    picture: Floats  # as it is best compared with `seen`
    seen: Floats  # the palette, likewise
    noise: float
    is_photograph: bool = False

    @cached_property
    def _areas(self) -> Floats:
        """(groups, colors): how many pixels each color has in each group."""
        count = len(self.groups)
        areas = np.bincount(self.labels[::2, ::2].ravel(), minlength=count) + 1e-6
        return (self.groups == np.arange(count)[:, None]) * areas

    @property
    def is_shaded(self) -> Bools:
        return self._areas.max(axis=1) < (1 - OTHER_SHADES) * self._areas.sum(axis=1)

    @property
    def mean_colors(self) -> Floats:
        """Of each group, in the place of the color that stands for it."""
        return self.palette @ self._areas.T / (self._areas.sum(axis=1) + TINY)


def read_colors(picture: Floats, count: int) -> Reading:
    """A `count` of 0 finds how many there are."""
    variation = variation_of(picture)
    usual = float(np.quantile(variation[::3, ::3], 0.25))
    is_flat = variation <= max(FLAT, USUAL * usual)
    first = flat_colors(picture, is_flat, NOISY, MAX_COLORS)
    # Lettering and outlines have no flat pixel, and are no noise.
    if noise_of(picture, is_flat, first) > NOISIEST:
        first = with_thin_colors(picture, is_flat, NOISY, first, first.shape[1] + 2)
    noise = spread = max(usual / 3, ringing_of(variation) / 3, noise_of(picture, is_flat, first))
    is_flat |= variation < USUAL * noise
    # Shading has no end of colors, unless they are taken coarsely.
    seen = with_less_hue(picture, PALETTE_HUE) if noise >= NOISY else picture
    while (palette := flat_colors(seen, is_flat, spread, MAX_COLORS)).shape[1] == MAX_COLORS:
        spread = 2 * spread + NOISY
    palette = with_thin_colors(seen, is_flat, spread, palette, MAX_COLORS)
    palette = with_less_hue(palette, 1 / PALETTE_HUE) if noise >= NOISY else palette
    reading = _labelled(picture, variation, palette, noise)
    groups = shade_groups(reading.labels, picture, palette.shape[1])
    reading = replace(reading, groups=groups)
    is_ringing = (groups != np.arange(len(groups))) & ~reading.is_shaded[groups]
    if is_ringing.any():
        palette = palette[:, ~is_ringing]
        groups = np.searchsorted(np.flatnonzero(~is_ringing), groups[~is_ringing]).astype(np.uint8)
        reading = replace(_labelled(picture, variation, palette, noise), groups=groups)
    if count and count != len(np.unique(groups)):
        # The commonest of the flat colors are truer than any means of mixed pixels.
        is_plain = count < len(groups) and noise < NOISY and not reading.is_shaded.any()
        palette = palette[:, :count] if is_plain else clustered(picture, palette[:, :1], count)
        reading = _labelled(picture, variation, palette, noise)

    some = picture[:, ::3, ::3][:, is_flat[::3, ::3]]
    means = reading.mean_colors[:, reading.groups[reading.labels[::3, ::3][is_flat[::3, ::3]]]]
    misses = np.r_[np.linalg.norm(some - means, axis=0), 0]
    contrast = np.linalg.norm(np.ptp(picture[:, ::3, ::3], axis=(1, 2)))
    is_shaded = np.quantile(misses, 0.98) > SHADED * contrast
    is_grainy = usual > FLAT and is_flat.mean() < 0.75
    if noise >= NOISY and (variation > FLAT).mean() > 0.5:
        patches = len(np.unique(patches_of(reading.groups[reading.labels])))
        is_grainy |= patches * GRAIN > variation.size
    return replace(reading, is_photograph=bool(is_shaded or is_grainy))


def posterized(picture: Floats, count: int) -> Reading:
    palette = clustered(picture, picture.mean(axis=(1, 2), dtype=float)[:, None], count)
    return _labelled(picture, np.zeros(picture.shape[1:]), palette, NOISY)


def _labelled(picture: Floats, variation: Floats, palette: Floats, noise: float) -> Reading:
    seen, groups = palette, np.arange(palette.shape[1], dtype=np.uint8)
    if noise > NOISY:
        picture, seen = with_less_hue(picture, HUE), with_less_hue(palette, HUE)
    labels = labelled(picture, variation, seen, noise)
    return Reading(palette, labels, groups, picture, seen, noise)
