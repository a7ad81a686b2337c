"""The colors of a picture, as (4, colors). Its other pixels are mixes of them."""

from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..geometry.vectors import TINY, dot, norm

# From this much noise on, a picture is noisy, as a JPEG is.
NOISY = 0.008
# Colors are one if they are this near, and this many times the noise more.
SAME_COLOR, NOISES = 0.02, 2.5
# A color needs this many flat pixels, and this share of all that are not flat.
FEWEST_PIXELS, LEAST_SHARE = 3, 0.001
# One that is a mix of two others needs more, by this many times the noise up to this: blur leaves
# such.
MIXED, MOST_MIXED = 800, 10
# A thin line has no flat pixel. It shows as pixels this many times as far from any mix.
UNEXPLAINED = 2.5
# Sharpening and compression take a mix this far beyond its colors.
OVERSHOOT = 0.2
# Pixels are counted in bins of this many levels a channel, and at most this many, or for noise this
# many.
LEVELS, MOST_SAMPLES, FEW_SAMPLES = 63, 200_000, 5000


def flat_colors(picture: Floats, is_flat: Bools, noise: float, most: int) -> Floats:
    """Up to `most` colors, the commonest first."""
    least, reach = _least(is_flat), SAME_COLOR + NOISES * noise
    colors = np.zeros((4, 0))
    for color, count in _modes(*_histogram(picture, is_flat), reach, least):
        is_mix = colors.size > 0 and mixes(color, colors)[1].min() < reach
        if count >= least * (1 + min(MIXED * noise, MOST_MIXED) * is_mix) or not colors.size:
            colors = np.hstack([colors, color])
        if colors.shape[1] == most:
            break
    return colors if colors.size else picture.mean(axis=(1, 2), dtype=float)[:, None]


def with_thin_colors(
    picture: Floats, is_flat: Bools, noise: float, colors: Floats, most: int
) -> Floats:
    samples, counts = _histogram(picture, ~is_flat)
    reach = UNEXPLAINED * (SAME_COLOR + NOISES * noise)
    while colors.shape[1] < most and len(counts):
        misses = mixes(samples, colors)[1].min(axis=0)
        is_far = misses > reach
        if counts[is_far].sum() < 5 * _least(is_flat):
            break
        # Its purest pixels are the furthest from the rest.
        purity = (counts * misses**4)[is_far]
        color, _ = next(_modes(samples[:, is_far], purity, reach, 0))
        if _is_seam(color, colors, reach):
            break
        colors = np.hstack([colors, color])
    return colors


def _is_seam(color: Floats, colors: Floats, reach: float) -> bool:
    """Where two shapes end on one line, up to a quarter of what lies under them shows through."""
    shares = np.array([0.08, 0.16, 0.25])[:, None, None]
    without = np.hstack(list((color - shares * colors) / (1 - shares)))
    return bool(mixes(without, colors)[1].min() < reach)


def noise_of(picture: Floats, is_flat: Bools, colors: Floats) -> float:
    """How far the pixels along the borders are from any mix: compression is worst there."""
    pixels = _some(picture, ~is_flat, FEW_SAMPLES)
    return float(np.median(mixes(pixels, colors)[1].min(axis=0))) if pixels.size else 0.0


def _least(is_flat: Bools) -> float:
    return max(FEWEST_PIXELS, LEAST_SHARE * np.count_nonzero(~is_flat))


def clustered(picture: Floats, colors: Floats, count: int) -> Floats:
    """Just `count` colors that stand best for all the pixels, by Lloyd's method from these."""
    samples, counts = _histogram(picture, np.ones(picture.shape[1:], dtype=bool))
    colors = colors[:, :count]
    while colors.shape[1] < min(count, len(counts)):
        misses = _distances(samples, colors).min(axis=0, initial=2)
        colors = np.hstack([colors, samples[:, [(counts * misses**2).argmax()]]])
    for _ in range(8):
        nearest = _distances(samples, colors).argmin(axis=0)
        weights = (nearest == np.arange(colors.shape[1])[:, None]) * counts
        weights = weights[weights.any(axis=1)]
        colors = samples @ (weights / weights.sum(axis=1, keepdims=True)).T
    return colors


def pairs_of(colors: Floats) -> Ints:
    """(2, pairs), with each color beside itself too."""
    return np.array(list(combinations_with_replacement(range(colors.shape[1]), 2))).T


def mixes(pixels: Floats, colors: Floats) -> tuple[Floats, Floats]:
    """(pairs, pixels): the share of the pair's second color, and how far that mix misses."""
    first, second = (colors[:, index].astype(pixels.dtype) for index in pairs_of(colors))
    step = second - first
    along, square = step.T @ pixels - dot(step, first)[:, None], dot(step, step)[:, None]
    share = (along / (square + TINY)).clip(-OVERSHOOT, 1 + OVERSHOOT)
    far = dot(pixels, pixels) - 2 * first.T @ pixels + dot(first, first)[:, None]
    return share, np.sqrt(np.maximum(far - share * (2 * along - share * square), 0))


def _distances(pixels: Floats, colors: Floats) -> Floats:
    return norm(pixels[:, None] - colors[..., None])


def _histogram(picture: Floats, which: Bools) -> tuple[Floats, Floats]:
    """The mean color of each bin that has some of these pixels, and their number."""
    pixels = _some(picture, which, MOST_SAMPLES)
    keys = (LEVELS + 1.0) ** np.arange(4) @ np.rint(LEVELS * pixels)
    _, bins, counts = np.unique(keys, return_inverse=True, return_counts=True)
    means = np.array([np.bincount(bins, channel) for channel in pixels]) / counts
    return means, counts * (np.count_nonzero(which) / max(pixels.shape[1], 1))


def _some(picture: Floats, which: Bools, most: int) -> Floats:
    """At random, since at even steps a thin upright stripe might be missed."""
    index = np.flatnonzero(which)
    if len(index) > most:
        index = np.sort(np.random.default_rng(0).choice(index, most))
    return picture.reshape(4, -1)[:, index].astype(float)


def _modes(
    samples: Floats, counts: Floats, reach: float, least: float
) -> Iterator[tuple[Floats, float]]:
    """The commonest color with the count of those within `reach`, then that of the rest."""
    while counts.sum() > least:
        color = samples[:, [counts.argmax()]]
        is_near = norm(samples - color) < reach
        is_core = norm(samples - color) < reach / 2
        yield (
            samples[:, is_core] @ counts[is_core, None] / counts[is_core].sum(),
            counts[is_near].sum(),
        )
        samples, counts = samples[:, ~is_near], counts[~is_near]
