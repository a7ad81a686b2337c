"""Cutting a shape off so that it stands. The base is patches too, so nothing is trimmed.

Every column of the net is cut at the same places, those at which the mean profile meets the plane,
and the patches stay as smooth as they were. On a round shape that is the exact cut. On any other
the new rings wave a little, and are pressed into the plane.
"""

import numpy as np

from ...arrays import Bools, Floats
from ...geometry import chains
from .form import mean_profile

# Pressing a ring fades out over this many times the distance that it moves.
_FADE = 4


def cut_off(rows: Floats, share: float) -> Floats:
    """The rows of a shape without the lowest `share` of its height."""
    heights = rows[..., 2].mean(axis=1)
    low, high = chains.extent(heights)
    level = low + share * (high - low)
    parts = chains.parts_above(rows, heights, level)
    is_cut = [np.abs(part[[0, -1], :, 2].mean(axis=1) - level) < 1e-3 for part in parts]
    parts = [_pressed(part, ends, level) for part, ends in zip(parts, is_cut, strict=True)]

    result = parts[0]
    for part in parts[1:]:  # as around the dimple under an apple
        result = _joined(result, part)
    starts_low, ends_low = heights[[0, -1]] <= level
    has_pole = ~np.ptp(rows[[0, -1]], axis=1).any(axis=1)
    if chains.is_loop(rows) or (starts_low and ends_low and has_pole.all()):
        return _joined(result, result[:1])
    if ends_low and has_pole[1]:
        result = _joined(result, _center(result[-1]))
    if starts_low and has_pole[0]:
        result = _joined(_center(result[0]), result)
    return result


def _pressed(part: Floats, is_cut: Bools, level: float) -> Floats:
    """A knot moves with its handles, which keeps the surface smooth there."""
    part = part.copy()
    profile, knot = mean_profile(part), 3 * ((np.arange(len(part)) + 1) // 3)
    is_ring = np.ptp(part[knot], axis=1).any(axis=1)
    for end in np.array([0, len(part) - 1])[is_cut & is_ring[[0, -1]]]:
        wave = part[end, :, 2].mean() - part[end, :, 2]
        distances = np.linalg.norm(profile[knot] - profile[end], axis=1)
        shares = np.maximum(1 - distances / (_FADE * np.abs(wave).max() + 1e-12), 0)
        part[..., 2] += np.outer(shares * is_ring, wave)
    part[..., 2] = np.maximum(part[..., 2], np.minimum(profile[:, 1:], level))
    part[np.array([0, -1])[is_cut], :, 2] = level
    return part


def _joined(first: Floats, second: Floats) -> Floats:
    return np.concatenate([first, chains.through(np.stack([first[-1], second[0]]))[1:3], second])


def _center(ring: Floats) -> Floats:
    return np.tile([*ring[:, :2].mean(axis=0), ring[0, 2]], (1, 12, 1))
