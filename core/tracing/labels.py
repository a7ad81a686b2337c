"""The color that covers most of each pixel, as its index in the palette."""

import numpy as np

from ..arrays import Bools, Floats, Ints, expand
from ..geometry.labels import components
from ..geometry.vectors import dot, norm
from .palette import NOISY, mixes, pairs_of
from .picture import around

# A pixel is pure if it is this near a color, and this many times the noise more.
PURE, PURE_NOISES = 0.02, 2.5
# A color is surely there in a square of so many pure pixels, or so many if the picture is noisy.
CORE, NOISY_CORE = 2, 3
# It is at hand beside that, and less and less so for this many pixels.
FADE = 6
# A mix with a color that is not at hand counts as missing by this much more, and by this share of
# the contrast there: seams and compression spoil a pixel by that much.
ABSENT, ABSENT_SHARE = 0.02, 0.2

# Two colors fade into each other if more than this share of their contacts, and a few, are soft.
SOFT_SHARE, FEW_CONTACTS = 0.6, 8
# A fade changes by less than this from one pixel to the next.
SLOW = 0.08
# Thin lines in a noisy picture have one color if they are within twice this many pixels of each
# other, and their colors are this near.
CLUSTER, ALIKE = 4, 0.3
NO_COLOR = np.uint8(255)
# Pairs of colors times pixels at a time, which bounds the memory.
BLOCK = 500_000


def labelled(picture: Floats, variation: Floats, colors: Floats, noise: float) -> Ints:
    """Between black and white lies gray, so the nearest color will not do: the best mix decides."""
    pixels, is_noisy = picture.reshape(4, -1), noise >= NOISY
    labels, misses = (each.reshape(variation.shape) for each in _nearest(pixels, colors))
    is_core = _cores(labels, misses < PURE + PURE_NOISES * noise, NOISY_CORE if is_noisy else CORE)
    mixed = np.flatnonzero(~is_core & (variation > PURE))
    present = np.left_shift(np.uint32(1), labels, dtype=np.uint32) * is_core
    rings = []
    for _ in range(FADE):
        present = around(np.bitwise_or, present)
        rings.append(present.take(mixed))
    price = (ABSENT + ABSENT_SHARE * variation.take(mixed)) / FADE

    pairs, bits = pairs_of(colors), np.arange(colors.shape[1], dtype=np.uint32)[:, None]
    for block in np.array_split(np.arange(len(mixed)), 1 + len(mixed) * pairs.shape[1] // BLOCK):
        share, miss = mixes(pixels[:, mixed[block]], colors)
        absence = (
            sum((~ring[block] >> bits & 1).astype(np.float32) for ring in rings) * price[block]
        )
        best = (
            miss + absence[pairs[0]] + absence[pairs[1]] * (pairs[0] != pairs[1])[:, None]
        ).argmin(axis=0)
        is_second = share[best, np.arange(len(block))] > 0.5
        labels.flat[mixed[block]] = pairs[is_second.astype(np.intp), best]
    if is_noisy:
        is_thin = ~present >> labels & 1 > 0
        own, common = labels[is_thin], _commonest(labels, is_thin)
        labels[is_thin] = np.where(norm(colors[:, own] - colors[:, common]) < ALIKE, common, own)
    return labels


def _commonest(labels: Ints, is_thin: Bools) -> Ints:
    """For each of these pixels, the label of most in its cluster: a JPEG washes out their hue."""
    cluster = np.unique(
        patches_of(around(np.logical_or, is_thin, CLUSTER))[is_thin], return_inverse=True
    )[1]
    votes = np.zeros((cluster.max(initial=0) + 1, int(labels.max()) + 1))
    np.add.at(votes, (cluster, labels[is_thin]), 1)
    return votes.argmax(axis=1)[cluster]


def _cores(labels: Ints, is_pure: Bools, size: int) -> Bools:
    """The patches of pure pixels that are somewhere too wide to be an edge between other colors."""
    labels = np.where(is_pure, labels, NO_COLOR)
    height, width = (max(side - size + 1, 0) for side in labels.shape)
    is_square = np.zeros(labels.shape, dtype=bool)
    is_square[:height, :width] = True
    for y, x in np.ndindex(size, size):
        is_square[:height, :width] &= (
            labels[y : y + height, x : x + width] == labels[:height, :width]
        )
    patches = patches_of(labels)
    has_square = np.zeros(patches.max() + 1, dtype=bool)
    has_square[patches[is_square]] = True
    return is_pure & has_square[patches]


def _nearest(pixels: Floats, colors: Floats) -> tuple[Ints, Floats]:
    """Each pixel's nearest color, and how far that is."""
    colors, labels, misses = colors.astype(np.float32), [], []
    for block in np.array_split(pixels, 1 + pixels.size // BLOCK, axis=1):
        labels.append((dot(colors, colors) / 2 - block.T @ colors).argmin(axis=1).astype(np.uint8))
        misses.append(norm(block - colors.take(labels[-1], axis=1)))
    return np.concatenate(labels), np.concatenate(misses)


def without_specks(
    labels: Ints, groups: Ints, picture: Floats, colors: Floats, area: float
) -> Ints:
    """Patches of fewer pixels than `area` are filled from their rims, by the likest neighbor."""
    height, width = labels.shape
    is_speck = (np.bincount((patches := patches_of(groups[labels])).ravel()) < area)[patches]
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


def patches_of(labels: Ints) -> Ints:
    """For each pixel, a number for its patch of one label. Runs along rows join, at corners too."""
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
    return np.repeat(patch.astype(np.int32), lengths).reshape(labels.shape)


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
