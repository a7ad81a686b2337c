"""From a track to `Samples`: finding its paths, laying each in its plane, and smoothing them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .....arrays import Bools, Floats, Ints, offsets
from .....geometry.cubics import flatten
from .....geometry.vectors import cross, norm, unit
from ....model.track import Track
from ..noise.potrace import potraced
from ..noise.survey import Survey
from ..samples import Samples
from .given import exact_lines, given_features

# Knots move only where the tolerance is this many float32 steps, so that rounding has room.
MOVING_STEPS = 5
# However wide the tolerance, a loop and an open stroke are looked at on this share of their size.
LOOP_SCALE, STROKE_SCALE = 0.1, 0.5

# The polyline keeps this close to the curved segments of a loop, and of a stroke. A straight one of
# n² times this length is cut into n edges.
LOOP_SAG, STROKE_SAG, EDGE = 0.04, 0.25, 2
MOST_EDGES = 64

# A path is flat if it keeps this close to a plane.
FLAT = 0.1

# The noise that Potrace hides, for pixels of one tolerance: anywhere, and for each unit of a long
# segment's length, since it bows lines. Pixels coarser than this are part of the shape.
PIXEL_NOISE, BOW_NOISE, COARSEST_PIXEL = 0.06, 0.012, 2.0


def sampled(track: Track, corner_angle: float) -> Iterator[Samples]:
    """The flat paths, then the others."""
    stays = track.pinned | track.is_open_end
    is_free = track.tolerance - track.deviation > MOVING_STEPS * track.step
    is_free &= ~track.is_null & ~(stays & np.roll(stays, -1))
    if not is_free.any():
        return
    starts = is_free & ~np.roll(is_free, 1)
    # Each path's segments, and the knot that ends it.
    knots = np.flatnonzero(is_free | np.roll(is_free, 1))
    owner, heads = np.cumsum(starts[knots]) - 1, np.flatnonzero(starts[knots])
    first, last = knots[heads], knots[~is_free[knots]]
    closed = track.is_closed[first] & track.is_first[first] & track.is_last[last]
    scale = np.maximum.reduceat(track.tolerance[knots] * is_free[knots], heads)
    scale = np.minimum(scale, np.where(track.is_closed[first], LOOP_SCALE, STROKE_SCALE))

    sag = np.where(closed, LOOP_SAG, STROKE_SAG)[owner]
    needs = np.maximum(track.flatness[knots] / sag, track.lengths[knots] / EDGE) / scale[owner]
    counts = np.ceil(np.sqrt(needs * is_free[knots])).clip(1, MOST_EDGES).astype(np.intp)
    points, which, (t, _) = flatten(track.cubics.take(knots, axis=-1), counts)
    knot, path, is_knot = knots[which], owner[which], t == 0
    heads = offsets(counts)[heads]
    origin = points[:, heads]
    points = (points - origin.take(path, axis=1)) / scale[path]
    axes = _axes(points, heads)
    points = np.einsum("in,din->dn", points, axes.take(path, axis=-1))

    units = np.ones(len(track))
    units[knots] = scale[owner]
    noise, lines, corners = _evidence(track, units, corner_angle)
    room = track.tolerance - track.deviation - 2 * track.step
    room[knots] -= track.flatness[knots] / counts**2 / 2  # the samples' edges sag
    segment = knot - ~is_free[knot]
    is_end = (starts[knot] & is_knot | ~is_free[knot]) & ~closed[path]
    samples = Samples(
        points,
        points,
        track.blend(track.looks[track.look_changes.any(axis=1)], knot + t),
        _places(norm(np.diff(points, axis=1)), heads),
        knot + t,
        room[segment] / scale[path],
        noise[knot],
        track.pinned[knot] & is_knot | is_end,
        (lines & is_free)[knot],
        (exact_lines(track, units) & is_free)[knot],
        corners[knot] & is_knot,
        path,
        closed,
        origin,
        axes * scale,
    )
    samples = _smoothed(samples)
    is_flat = np.maximum.reduceat(abs(points[2]) / samples.room, heads) < FLAT
    for paths, dimensions in (is_flat, 2), (~is_flat, 3):
        if paths.any():
            yield samples.only(paths, dimensions)


def _evidence(track: Track, units: Floats, corner_angle: float) -> tuple[Floats, Bools, Bools]:
    """Each segment's noise, the segments that were drawn as lines, and the knots as corners."""
    survey = Survey(track)
    noise = survey.zigzags.noise(units, track.spline)
    lines, corners = given_features(track, units, corner_angle)
    # Potrace smooths its pixels' noise out of sight, and its lines and corners are only guesses.
    pixels = potraced(survey).size[track.spline] / units
    is_guess = (pixels > 0) & (pixels < COARSEST_PIXEL)
    hidden = np.maximum(PIXEL_NOISE, BOW_NOISE * track.lengths / units) * pixels.clip(0, 1) ** 2
    return np.maximum(noise, hidden * is_guess), lines & ~is_guess, corners & ~is_guess


def _axes(points: Floats, heads: Ints) -> Floats:
    """(3, 3, paths): level, upright, and the normal of the plane that fits best."""
    moments = np.add.reduceat(points[:, None] * points, heads, axis=-1)
    normal = np.linalg.eigh(moments.T)[1][..., 0].T
    # Of the planes that hold a straight line, and of those that rounding tilts, take a plain one.
    thickness = np.maximum.reduceat(abs(points), heads, axis=1) * [[1], [1], [0.99]]
    is_plain = thickness.min(axis=0) < FLAT / 2
    normal = np.where(is_plain, np.eye(3)[:, 2 - thickness[::-1].argmin(axis=0)], normal)
    level = cross(np.eye(3)[:, [2]], normal)
    level = np.where(norm(level) > 1e-9, unit(level), np.eye(3)[:, [0]])
    return np.stack([level, cross(normal, level), normal])


def _places(steps: Floats, heads: Ints) -> Floats:
    """Running lengths from those of the edges, with laps to spare on both sides of each path."""
    steps = np.r_[0, steps + 1e-6]
    steps[heads] = 0
    laps = np.add.reduceat(steps, heads)
    steps[heads[1:]] = 3 * laps[:-1] + 2 * laps[1:] + 1
    return np.cumsum(steps)


def _smoothed(samples: Samples) -> Samples:
    """With each point's mean over a window that suits the noise, and lengths along those."""
    path, at, points = samples.path, samples.at, samples.points
    start, length = samples.start[path], samples.length[path]
    half = samples.smoothing[path]
    half = np.minimum(half, np.where(samples.closed[path], length / 16, at - start))
    half = np.minimum(half, np.where(samples.closed[path], half, start + length - at))
    rough = np.flatnonzero((half > 0.05) & ~samples.pinned)
    if not len(rough):
        return samples

    steps = np.diff(at, prepend=at[0]) * (np.diff(path, prepend=-1) == 0)
    areas = np.cumsum((points + np.roll(points, 1, axis=1)) * (steps / 2), axis=1)
    lap = areas[:, samples.last] - areas[:, samples.first]

    def area_to(places: Floats) -> Floats:
        index = samples.index(path[rough], places)
        whole = index.astype(np.intp)
        rest = samples.blend(at, index) - at[whole]
        part = (points.take(whole, axis=1) + samples.blend(points, index)) * (rest / 2)
        return areas.take(whole, 1) + part + lap[:, path[rough]] * samples.laps(path[rough], places)

    smooth, half = points.copy(), half[rough]
    smooth[:, rough] = (area_to(at[rough] + half) - area_to(at[rough] - half)) / (2 * half)
    steps = np.maximum(norm(np.diff(smooth, axis=1)), steps[1:] / 8)
    return replace(samples, smooth=smooth, at=_places(steps, samples.first))
