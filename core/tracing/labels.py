"""The color that covers most of each pixel, as its index in the palette."""

import numpy as np

from ..arrays import Bools, Floats, Ints, expand
from ..geometry.labels import components
from ..geometry.vectors import dot, norm
from .palette import mixes, pairs_of
from .picture import around

# A mix is likelier to be of colors that lie flat within this many pixels, as if it missed by this
# much less. Noise leaves no pixel near a border flat, so both grow with it, by these factors.
REACH, NEARBY = 2, 0.025
NOISY_REACH, NOISY_NEARBY = 300, 4

# Two colors fade into each other if more than this share of their contacts, and a few, are soft.
SOFT_SHARE, FEW_CONTACTS = 0.6, 8
# A fade changes by less than this from one pixel to the next.
SLOW = 0.08
# Pairs of colors times pixels at a time, which bounds the memory.
BLOCK = 500_000


def labelled(picture: Floats, is_flat: Bools, colors: Floats, noise: float) -> Ints:
    """Between black and white lies gray, so the nearest color will not do: the best mix decides."""
    pixels = picture.reshape(4, -1)
    labels = _nearest(pixels, colors.astype(np.float32)).reshape(is_flat.shape)
    bits = np.left_shift(np.uint32(1), labels, dtype=np.uint32)
    present = around(
        np.bitwise_or, bits * is_flat, min(REACH + round(NOISY_REACH * noise), 8)
    ).ravel()
    pairs, mixed = pairs_of(colors), np.flatnonzero(~is_flat)
    for block in np.array_split(mixed, 1 + len(mixed) * pairs.shape[1] // BLOCK):
        share, miss = mixes(pixels[:, block], colors)
        is_absent = (
            present[block] >> np.arange(colors.shape[1], dtype=np.uint32)[:, None]
        ) & 1 == 0
        best = (
            miss
            + np.float32(NEARBY + NOISY_NEARBY * noise)
            * is_absent[pairs].sum(axis=0, dtype=np.float32)
        ).argmin(axis=0)
        is_second = share[best, np.arange(len(block))] > 0.5
        labels.flat[block] = pairs[is_second.astype(np.intp), best]
    return labels


def _nearest(pixels: Floats, colors: Floats) -> Ints:
    blocks = np.array_split(pixels, 1 + pixels.size // BLOCK, axis=1)
    found = [(dot(colors, colors) / 2 - block.T @ colors).argmin(axis=1) for block in blocks]
    return np.concatenate(found).astype(np.uint8)


def without_specks(
    labels: Ints, groups: Ints, picture: Floats, colors: Floats, area: float
) -> Ints:
    """Patches of fewer pixels than `area` are filled from their rims, by the likest neighbor."""
    height, width = labels.shape
    is_speck = _areas(groups[labels]) < area
    specks, labels = np.flatnonzero(is_speck), labels.copy()
    while len(specks):
        rows, columns = np.divmod(specks, width)
        rows, columns = rows + np.c_[[-1, 1, 0, 0]], columns + np.c_[[0, 0, -1, 1]]
        beside = rows.clip(0, height - 1), columns.clip(0, width - 1)
        misses = norm(colors[:, labels[beside]] - picture.reshape(4, 1, -1)[..., specks])
        misses[is_speck[beside]] = np.inf
        if not (is_rim := np.isfinite(misses).any(axis=0)).any():
            break
        likest = labels[beside][misses.argmin(axis=0), np.arange(len(specks))]
        labels.flat[specks[is_rim]], is_speck.flat[specks[is_rim]] = likest[is_rim], False
        specks = specks[~is_rim]
    return labels


def _areas(labels: Ints) -> Ints:
    """For each pixel, the size of its patch. Runs along the rows join, at corners too."""
    width = labels.shape[1]
    is_start = np.ones(labels.shape, dtype=bool)
    is_start[:, 1:] = labels[:, 1:] != labels[:, :-1]
    starts = np.flatnonzero(is_start)
    lengths = np.diff(starts, append=labels.size)
    below = starts - starts % width + width
    low = np.maximum(starts + width - 1, below)
    high = np.minimum(starts + lengths + width, below + width - 1)
    first, last = (np.searchsorted(starts, place, "right") - 1 for place in (low, high))
    run, rank = expand((last - first + 1) * (below < labels.size))
    other = first[run] + rank
    is_alike = labels.flat[starts[run]] == labels.flat[starts[other]]
    patch = components(len(starts), run[is_alike], other[is_alike])
    return np.repeat(np.bincount(patch, lengths).astype(np.float32)[patch], lengths).reshape(
        labels.shape
    )


def shade_groups(labels: Ints, picture: Floats, count: int) -> Ints:
    """For each color, the first that it fades into without an edge, as in a gradient or a shadow.

    Across an edge the change soon ends. Across a fade it is slow, and goes on.
    """
    contacts = np.zeros((2, count * count))
    for own, pixels in (labels, picture), (labels.T, picture.swapaxes(1, 2)):
        row, column = np.nonzero(own[1:] != own[:-1])
        low, high = np.sort([own[row, column], own[row + 1, column]], axis=0).astype(np.intp)
        step, near, far = (
            norm(
                pixels[:, np.minimum(row + 1 + k, len(own) - 1), column]
                - pixels[:, np.maximum(row - k, 0), column]
            )
            for k in (0, 1, 4)
        )
        is_soft = (step < SLOW) & (far > 1.7 * near) | (near < SLOW / 4)
        contacts += [np.bincount(low * count + high, w, count * count) for w in (None, is_soft)]
    fading = np.flatnonzero(contacts[1] > np.maximum(SOFT_SHARE * contacts[0], FEW_CONTACTS))
    return components(count, *np.divmod(fading, count)).astype(np.uint8)
