"""EXACT (N1): merge segments that are parts of one cubic, to within float32 rounding.

Each run of joints that pass the test is fitted as a whole, because rounding would add up if its
parts were merged one by one. Pieces can be so short that a true knot passes the test too. Such a
run is swept, and its knots are then moved back to where their two cubics touch.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats, expand
from ...geometry.cubics import curvature, project, to_power, velocity
from ...geometry.vectors import norm, unit
from ..model.keeping import Keeping
from ..model.progress import Progress, unreported
from ..model.ruler import Ruler
from ..model.spans import Spans
from ..model.track import Track
from ..search.method import Method
from ..search.proposal import Proposal
from ..search.sweep import whole_or_swept
from .handles import Fits, cubics_through, normalized
from .joints import Joints

# "Exact", in float32 steps at a spline's largest coordinate. Blender's Subdivide cuts one piece
# after another, so its rounding grows as the root of their number, to 1000 cuts at a time.
FEWEST_STEPS, MOST_STEPS = 4, 28

SAMPLES = 24
# Gauss-Newton steps at most, and the cost of sliding a sample along the cubic.
STEPS, DAMPING = 10, 1e-6

# A sweep overshoots a true knot only where each of its spans has at least this many pieces.
FINE_PIECES = 8


def merge_exactly(track: Track, progress: Progress = unreported) -> Spans:
    method = Exact(track)
    return _recentered(method, whole_or_swept(method, progress)).gains()


class Exact(Method):
    label = "Exact"
    description = "Merge only segments that are parts of one cubic, undoing Subdivide"
    has_target = approximates = False
    idle_hint = "Nothing merges exactly, as after subdividing with Auto handles: try Fit"

    @classmethod
    def search(cls, track: Track, options: Keeping, progress: Progress) -> Spans:
        return merge_exactly(track, progress)

    def __init__(self, track: Track) -> None:
        joints = Joints(track)
        track = track.pinning(track.is_first | track.is_last)
        track = track.pinning(track.once(~joints.may_merge))
        run = np.cumsum(track.pinned) - 1
        steps = np.minimum(FEWEST_STEPS + np.sqrt(np.bincount(run)[run] / 2), MOST_STEPS)
        gaps = np.bincount(run, track.lengths * track.is_null)[run]
        repeats = np.minimum(2 * gaps, 4 * track.frames.repeat[track.spline])
        super().__init__(track.limited_to(steps * track.step + repeats))

        # The ratios at the joints multiply up to each piece's share of its cubic's parameter.
        solid, heads = ~track.is_null, np.flatnonzero(track.pinned)
        logs = np.where(solid, np.cumsum(np.log(joints.ratio) * solid), -1e300)
        shares = np.exp(logs - np.maximum.reduceat(logs, heads)[run])
        self.pace = Ruler(solid * shares[None])
        self._solids = np.cumsum(solid) - solid
        self._breaks = np.cumsum(~joints.continues)

    def propose(self, start: Floats, end: Floats) -> Proposal:
        track = self.track
        first, last = start.astype(np.intp), end.astype(np.intp)
        marks, t = self.pace.spread(start, end, SAMPLES), np.linspace(0 * start, 1, SAMPLES)
        points = track.at(marks)
        samples, along, length = normalized(points)
        tolerance = track.tolerance[first] / length

        before, after = track.solid_neighbors
        opening, closing = track.cubics[..., after[first]], track.cubics[..., before[last]]
        own = np.stack([opening[1] - opening[0], closing[2] - closing[3]])
        # Subdividing leaves a handle of no length within rounding of its knot.
        null = np.minimum(
            track.tolerance[first], 0.1 * track.lengths[np.stack([after[first], before[last]])]
        )
        has_handle = np.linalg.norm(own, axis=1, keepdims=True) > null[:, None]
        handles, t, is_near = _fit(samples, t, has_handle, tolerance)

        # A line has no shape to tell its handles by: unless its parts agree, give it thirds.
        chord = samples[:, -1]
        thirds = np.stack([chord, -chord]) / 3
        agree = self._breaks[last - 1] == self._breaks[first]
        is_line = norm(samples - along * chord[:, None]).max(axis=0) <= tolerance
        is_line &= ~agree | (abs(handles - thirds).max(axis=(0, 1)) < 0.01)
        handles, t = np.where(is_line, thirds, handles) * length, np.where(is_line, along, t)

        # One segment among repeated points is kept as it is.
        solids = self._solids[last] - self._solids[first]
        cubics = cubics_through(points, np.where(solids > 1, handles, own * solids))
        # A piece that barely moves has no direction to keep.
        is_smooth = track.keeps_directions(cubics, first, last, 4 * track.tolerance[first])
        return Proposal(cubics, marks, t, (is_near & is_smooth) | is_line | (solids <= 1))


def _fit(
    samples: Floats, t: Floats, has_handle: Bools, goal: Floats
) -> tuple[Floats, Floats, Bools]:
    """Handles by least squares, each sample's parameter, and whether all are within the goal."""
    penalty = 1e9 * ~has_handle[:, None] * np.eye(3)[..., None]
    handles = np.zeros((2, 3, len(goal)))
    fits = Fits(samples[:, -1], samples[:, 1:-1], t[1:-1], handles, penalty)
    fits = replace(fits, handles=fits.as_paired())
    t, error, going = t.copy(), np.full(len(goal), np.inf), np.arange(len(goal))
    for _ in range(STEPS):
        fits = fits.moved_to(fits.handles, fits.errors())
        errors = fits.errors()
        weights = np.full_like(fits.t, 1 / SAMPLES)
        fits = fits.moved_to(fits.improved(errors, weights, DAMPING), errors)
        largest = norm(fits.errors().across).max(axis=0)
        improves = np.flatnonzero((largest < 0.8 * error[going]) & (largest > goal[going] / 8))
        handles[..., going], t[1:-1, going], error[going] = fits.handles, fits.t, largest
        fits, going = fits[improves], going[improves]
        if not len(going):
            break
    return handles * has_handle, t, error <= goal


def _recentered(method: Exact, spans: Spans) -> Spans:
    """The spans, with each knot that a sweep chose moved to where its two cubics agree best."""
    track = method.track
    pieces = (spans.end - spans.start).astype(np.intp)
    is_swept = ~track.pinned[spans.start.astype(np.intp)]
    right = np.flatnonzero(is_swept & (np.minimum(pieces, np.roll(pieces, 1)) >= FINE_PIECES))
    if not len(right):
        return spans

    which, back = expand(pieces[right - 1] // 3)
    knots = spans.start[right][which] - back
    behind = track.length.at(spans.start[right][which]) - track.length.at(knots)
    tangents, bends = [], []
    for side, joint in (right - 1, 1.0), (right, 0.0):
        power = to_power(spans.cubics[..., side[which]])
        guess = joint - behind / (norm(velocity(power, np.full(len(which), joint))) + 1e-9)
        t = project(power, track.at(knots), guess.clip(-1, 1), 1e-9)
        tangents.append(unit(velocity(power, t)))
        bends.append(curvature(power, t))
    # Tangents cross at the knot if curvature jumps there; if it does not, curvatures cross.
    lever = 0.05 * (track.length.at(spans.end) - track.length.at(spans.start))[right - 1][which]
    discord = norm(tangents[0] - tangents[1]) + lever * norm(bends[0] - bends[1])
    best = knots[np.lexsort((discord, which))[back == 0]]

    start, end = spans.start.copy(), spans.end.copy()
    start[right] = end[right - 1] = best
    changes = (start != spans.start) | (end != spans.end)
    moved = method.attempt(start[changes], end[changes])
    # Neighbors move together or not at all.
    group = np.cumsum(start == spans.start)[changes]
    holds = np.bincount(group, ~moved.is_proved)[group] == 0
    spans[np.flatnonzero(changes)[holds]] = moved[holds]
    return spans
