"""EXACT (N1): merge segments that are parts of one cubic, to within float32 rounding.

Two parts of one cubic have the same first, second and third derivative where they meet, once the
shorter is scaled by the ratio of their parameter ranges. Scaling the longer down, rather than the
shorter up as the paper does, never multiplies the rounding. Each run of such joints is then fitted
as a whole, because rounding would add up if its parts were merged one by one.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, Ints, expand
from .bound import Proposal
from .cubics import TINY, flatness, norm
from .handles import Fits, cubics_through, normalised, with_ends
from .spans import Spans
from .sweep import Method, Progress, unreported, whole_or_swept
from .track import Track

# "Exact", in float32 steps at a spline's largest coordinate: for the whole span, and for one
# control point beside its neighbours. Blender's own Subdivide needs up to half of each.
SPAN_STEPS = 12
JOINT_STEPS = 3

SAMPLES = 16
DAMPINGS = (1e-4, 1e-5, 1e-6)

_ORDERS = np.arange(1, 4)[:, None]


def merge_exactly(track: Track, progress: Progress = unreported) -> Spans:
    method = Exact(track)
    spans = whole_or_swept(method, progress)
    return spans.gains(np.ones(len(spans), dtype=bool))


class Joints:
    """How the segments on either side of each knot relate."""

    def __init__(self, track: Track) -> None:
        before, after = track.solid_neighbours
        left, right = track.cubics[..., before], track.cubics[..., after]
        noise = JOINT_STEPS * track.step
        reaching = np.stack([np.diff(left, order, axis=0)[-1] for order in (1, 2, 3)], axis=1)
        leaving = np.stack([np.diff(right, order, axis=0)[0] for order in (1, 2, 3)], axis=1)

        # Read the ratio from the derivative that rounding disturbs least; at a cusp the first is 0.
        sizes = norm(reaching) + TINY, norm(leaving) + TINY
        order = (np.minimum(*sizes) * _ORDERS / 2**_ORDERS).argmax(axis=0)[None]
        ratio = np.take_along_axis((sizes[1] / sizes[0]) ** (1 / _ORDERS), order, axis=0)[0]
        misfit = reaching * np.minimum(ratio, 1) ** _ORDERS
        misfit -= leaving * np.minimum(1 / ratio, 1) ** _ORDERS
        self.continues: Bools = (norm(misfit) <= 2 * 2**_ORDERS * noise).all(axis=0)

        is_straight = flatness(track.cubics) <= noise
        bend = flatness(np.stack([left[0], left[3], right[0], right[3]]))
        in_line = is_straight[before] & is_straight[after] & (bend <= noise)
        self.may_merge: Bools = (
            self.continues | in_line | track.is_null[before] | track.is_null[after]
        )

        lengths = norm(track.chords).sum(axis=0) + TINY
        self.ratio: Floats = np.where(self.continues, ratio, lengths[after] / lengths[before])


class Exact(Method):
    def __init__(self, track: Track) -> None:
        self._joints = Joints(track)
        track = track.pinning(track.is_first | track.is_last)
        track = track.pinning(track.once(~self._joints.may_merge))
        super().__init__(track.limited_to(SPAN_STEPS * track.step))

    def propose(self, start: Floats, end: Floats) -> Proposal:
        track = self.track
        span, rank = expand((end - start).astype(np.intp))
        segment = start.astype(np.intp)[span] + rank
        first = np.flatnonzero(rank == 0)
        solid = ~track.is_null[segment]
        solids = np.add.reduceat(solid, first, dtype=np.intp)

        t = np.linspace(0, 1, SAMPLES)[:, None] + np.zeros(len(start))
        marks = self._marks(span, segment, first, t)
        marks[0], marks[-1] = start, end
        points = track.at(marks)
        samples, along, length = normalised(points)

        # Repeated points aside, the first and last segment hold the handles of the original.
        outer = (
            track.solid_neighbours[1][segment[first]],
            track.solid_neighbours[0][end.astype(np.intp)],
        )
        own = np.stack(
            [
                track.cubics[1][:, outer[0]] - track.cubics[0][:, outer[0]],
                track.cubics[2][:, outer[1]] - track.cubics[3][:, outer[1]],
            ]
        )
        has_handle = own.any(axis=1, keepdims=True)
        penalty = 1e9 * ~has_handle[:, None] * np.eye(3)[..., None]
        fits = Fits(samples[:, -1], samples[:, 1:-1], t[1:-1], np.zeros_like(own), penalty)
        fits = replace(fits, handles=fits.as_paired())
        for damping in DAMPINGS:
            fits = fits.moved_to(fits.handles, fits.errors())
            errors = fits.errors()
            weights = np.full_like(fits.t, 1 / SAMPLES)
            fits = fits.moved_to(fits.improved(errors, weights, damping), errors)
        handles, t = fits.handles * has_handle, with_ends(fits.t)

        # A line has no shape to tell its handles by: unless its parts agree, give it thirds.
        chord = samples[:, -1]
        thirds = np.stack([chord, -chord]) / 3
        is_line = (
            norm(samples - along * chord[:, None]).max(axis=0) * length
            <= track.tolerance[segment[first]]
        )
        agree = np.logical_and.reduceat(self._joints.continues[segment] | (rank == 0), first)
        is_line &= ~agree | (abs(handles - thirds).max(axis=(0, 1)) < 0.01)
        handles, t = np.where(is_line, thirds, handles) * length, np.where(is_line, along, t)
        handles = np.where(solids > 1, handles, own * solids)
        return Proposal(cubics_through(points, handles), marks, t, np.ones(len(start), dtype=bool))

    def _marks(self, span: Ints, segment: Ints, first: Ints, t: Floats) -> Floats:
        """The positions at which each span's cubic should have the parameters t."""
        solid = ~self.track.is_null[segment]
        logs = np.cumsum(np.log(self._joints.ratio[segment]) * solid)
        logs = np.where(solid, logs, -1e300)
        ranges = np.exp(logs - np.maximum.reduceat(logs, first)[span])
        ranges /= np.add.reduceat(ranges, first)[span]
        index = np.interp(
            t + np.arange(len(first)), np.r_[0, np.cumsum(ranges)], np.arange(len(span) + 1)
        )
        return index - first + segment[first]
