"""Outlines that are their own mirror image, across an upright or a level axis."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .....arrays import Bools, Floats, Ints, expand
from .....geometry.vectors import TINY, dot, norm, unit
from ....model.track import Track
from ..drawing import Drawing
from ..samples import Samples

# The smoothed outline and its image are at most this far apart.
LIKENESS = 1.3
# They are compared at this many places and one more for each sample, up to this many.
PROBES, MOST_PROBES = 32, 2048

# A corner this near the axis lies on it.
ON_AXIS = 2.0
# Axes this near each other are meant to be one.
SAME_AXIS = 0.4


@dataclass(frozen=True)
class Mirrors:
    """Arrays are (2, paths): for the mirror that turns x round, and for the one that turns y."""

    holds: Bools
    axis: Floats  # the coordinate that it keeps
    start: Floats  # the places at which the outline crosses it
    end: Floats
    gap: Floats  # between the outline and its image

    @classmethod
    def of(cls, samples: Samples) -> Self:
        found = [_mirror(samples, coordinate) for coordinate in range(2)]
        return cls(*(np.stack(arrays) for arrays in zip(*found, strict=True)))

    def shared(self, samples: Samples, track: Track) -> Self:
        """With one axis for the outlines of a fill whose own nearly agree, as the two of an O."""
        spline = track.spline[samples.position[samples.first].astype(np.intp)]
        fill, scale = track.frames.splines.fill[spline], track.frames.scale[spline]
        axes = self.axis.copy()
        for axis, holds, direction in zip(axes, self.holds, samples.axes, strict=False):
            origin, size = dot(samples.origin, unit(direction)) * scale, norm(direction) * scale
            paths = np.flatnonzero(holds & (fill >= 0))
            paths = paths[np.lexsort(((origin + axis * size)[paths], fill[paths]))]
            origin, size = origin[paths], size[paths]
            place = origin + axis[paths] * size
            is_apart = np.diff(place) > SAME_AXIS * np.minimum(size[1:], size[:-1])
            group = np.cumsum(np.r_[0, is_apart | (np.diff(fill[paths]) != 0)])[: len(place)]
            mean = np.bincount(group, place / size) / np.bincount(group, 1 / size)
            axis[paths] = (mean[group] - origin) / size
        return replace(self, axis=axes)

    @property
    def any(self) -> Bools:
        return self.holds[0] | self.holds[1]

    def without(self, paths: Bools) -> Self:
        return replace(self, holds=self.holds & ~paths)

    def completed(self, knots: Drawing) -> Drawing:
        """The knots of one half of each symmetric outline, with their images for the other."""
        for coordinate in range(2):
            is_mirrored = self.holds[coordinate, knots.path]
            if is_mirrored.any():
                whole = self._completed(knots[is_mirrored], coordinate)
                knots = Drawing.join([knots[~is_mirrored], whole])
        return knots

    def _from_the_better_half(
        self, knots: Drawing, coordinate: int
    ) -> tuple[Drawing, Floats, Floats]:
        """The knots in order from one crossing, and the places between which the kept half lies.

        Noise hides a line far more often than it makes one, so that is the half with more of them.
        """
        start, end = self.start[coordinate, knots.path], self.end[coordinate, knots.path]
        length = knots.samples.length[knots.path]
        is_early = (knots.at + knots.lengths / 2 - start) % length < end - start
        swaps = knots.across_paths(np.add, np.where(is_early, 1, -1) * knots.is_line) < 0
        start, end = np.where(swaps, end, start), np.where(swaps, start + length, end)
        return Drawing.join([replace(knots, at=start + (knots.at - start) % length)]), start, end

    def _completed(self, knots: Drawing, coordinate: int) -> Drawing:
        samples = knots.samples
        knots, start, end = self._from_the_better_half(knots, coordinate)
        previous, following = knots.previous, knots.following
        axis, length = self.axis[coordinate, knots.path], samples.length[knots.path]
        is_kept = knots.at < end

        # Of the two knots round each crossing, the nearer one may belong on the axis.
        off = abs(knots.points[coordinate] - axis)
        crosses = is_kept != is_kept[following]
        is_level = (knots.locks[1, coordinate] != 0) & ~knots.is_line & ~knots.is_line[previous]
        is_close = (off < ON_AXIS) | (is_level & ~knots.is_corner)
        before_axis = crosses & is_close & (off <= off[following])
        after_axis = crosses[previous] & is_close & (off < off[previous])
        opens = (before_axis & ~is_kept) | (after_axis & is_kept)
        closes = ((before_axis & is_kept) | (after_axis & ~is_kept)) & ~opens

        share = (knots.at - start) / (end - start)
        points = _flipped(knots.points, coordinate, axis)
        guess = start + length - share.clip(0, 1) * (start + length - end)
        images = replace(
            knots,
            at=_settled(samples, knots.path, guess, points).clip(end, start + length),
            points=points,
            handles=_flipped(knots.handles[::-1], coordinate, 0),
            locks=_flipped(knots.locks[::-1], coordinate, 0),
            is_line=knots.is_line[previous],
        )
        from_image = np.array([opens, closes])[:, None]
        knots = replace(
            knots,
            # A corner stays at its tip, which noise may put beside the crossing.
            at=np.where((opens | closes) & ~knots.is_corner, np.where(opens, start, end), knots.at),
            points=np.where(opens | closes, (knots.points + points) / 2, knots.points),
            handles=np.where(from_image, images.handles, knots.handles),
            locks=np.where(from_image, images.locks, knots.locks),
            is_line=np.where(closes, images.is_line, knots.is_line),
        )
        has_twin = is_kept & ~opens & ~closes
        whole = Drawing.join([knots[has_twin | opens | closes], images[has_twin]])
        # Two lines that meet smoothly on the axis are one.
        return whole[whole.is_corner | ~whole.is_line | ~whole.is_line[whole.previous]]

    def twins(self, drawing: Drawing) -> Ints:
        """(2, knots): each knot's image in a symmetric drawing; itself where there is no mirror."""
        twins = np.tile(np.arange(len(drawing)), (2, 1))
        if not self.any[drawing.path].any():
            return twins
        counts = np.diff(drawing.heads, append=len(drawing))
        which, rank = expand(counts)
        for coordinate, holds in enumerate(self.holds[:, drawing.path]):
            if holds.any():
                axis = self.axis[coordinate, drawing.path]
                image = _flipped(drawing.points[:, drawing.heads[which]], coordinate, axis)
                first = rank[np.lexsort((norm(drawing.points - image), which))[drawing.heads]]
                found = drawing.heads[which] + (first[which] - rank) % counts[which]
                twins[coordinate, holds] = found[holds]
        return twins

    def evened(self, drawing: Drawing, twins: Ints) -> Drawing:
        """Each knot and handle at its mean with its twin's image."""
        points, handles = drawing.points, drawing.handles
        for coordinate, holds in enumerate(self.holds[:, drawing.path]):
            if holds.any():
                twin, axis = twins[coordinate], self.axis[coordinate, drawing.path]
                images = _flipped(points[:, twin], coordinate, axis)
                points = np.where(holds, (points + images) / 2, points)
                images = _flipped(handles[::-1, :, twin], coordinate, 0)
                handles = np.where(holds, (handles + images) / 2, handles)
        return drawing.moved(points=points, handles=handles)

    def with_twins(self, drawing: Drawing, knots: Bools) -> Bools:
        for twin in self.twins(drawing):
            knots = knots | knots[twin]
        return knots

    def with_images(self, drawing: Drawing, values: Floats) -> Floats:
        """For each segment, the greatest of its own value and those of its images."""
        for twin, holds in zip(self.twins(drawing), self.holds[:, drawing.path], strict=True):
            values = np.where(holds, np.maximum(values, values[drawing.previous[twin]]), values)
        return values


def _flipped(vectors: Floats, coordinate: int, axis: Floats | float) -> Floats:
    flipped = vectors.copy()
    flipped[..., coordinate, :] = 2 * axis - vectors[..., coordinate, :]
    return flipped


def _settled(samples: Samples, path: Ints, at: Floats, points: Floats) -> Floats:
    """The places on the smoothed outlines that are nearest the points, from a fair guess."""
    for _ in range(2):
        behind, ahead = (samples.smooth_at(path, at + side) for side in (-1, 1))
        at = at + dot(points - (behind + ahead) / 2, unit(ahead - behind))
        at = samples.nearest(samples.smooth, path, at, points, 4)
    return at


def _mirror(samples: Samples, coordinate: int) -> tuple[Floats, ...]:
    """The fields of `Mirrors`, for one of the two."""
    x, first = samples.smooth[coordinate], samples.first
    low, high = np.minimum.reduceat(x, first), np.maximum.reduceat(x, first)
    axis, start, end = (low + high) / 2, samples.start.copy(), samples.start.copy()
    off = x - axis[samples.path]
    edges = np.flatnonzero(((off[:-1] < 0) != (off[1:] < 0)) & (np.diff(samples.path) == 0))
    places = samples.blend(samples.at, edges + off[edges] / (off[edges] - off[edges + 1] + TINY))
    # Noise may cross the axis again and again, at either of two places half a lap apart.
    owner = samples.path[edges]
    start[owner[::-1]] = places[::-1]
    miss = abs(places - start[owner] - samples.length[owner] / 2)
    order = np.argsort(-miss)
    end[owner[order]] = places[order]

    holds = samples.is_outline & ~np.logical_or.reduceat(samples.pinned, first)
    holds &= abs(end - start - samples.length / 2) < 3 + 0.02 * samples.length
    holds &= high - low > 4 * ON_AXIS
    # A quick test that most fail: both halves reach equally far along each diagonal.
    for across in samples.smooth[1 - coordinate] * [[1], [-1]]:
        left, right = (np.maximum.reduceat(across + side, first) for side in (-off, off))
        holds &= abs(left - right) < 2 * LIKENESS
    paths, gap = np.flatnonzero(holds), np.full(len(holds), np.inf)
    if not len(paths):
        return holds, axis, start, end, gap

    counts = np.minimum(PROBES + samples.edges[paths], MOST_PROBES)
    which, rank = expand(counts)
    path, heads = paths[which], np.cumsum(counts) - counts
    share, half = (rank + 0.5) / counts[which], (end - start)[path]
    length = samples.length[path]
    points = samples.smooth_at(path, start[path] + share * half)
    images = _flipped(points, coordinate, axis[path])
    at = _settled(samples, path, start[path] + length - share * (length - half), images)
    gaps = samples.smooth_at(path, at) - images
    behind, ahead = (samples.smooth_at(path, at + side) for side in (-2, 2))
    facing = 1 - unit(ahead - behind)[coordinate] ** 2
    shift = np.add.reduceat(gaps[coordinate], heads) / (np.add.reduceat(facing, heads) + 1)
    axis[paths] += shift / 2
    gap[paths] = np.maximum.reduceat(norm(gaps), heads)
    return gap < LIKENESS, axis, start, end, gap
