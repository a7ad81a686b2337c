"""EXTEND (N2) and CURVATURE (N3), the approximate operators of Cao and Zhang, in three dimensions.

Merging keeps the cubic that is being extended (N2), or the tangents and curvatures at both ends
(N3). So the cubic for any span follows from its first and last segment, and no error adds up.
"""

import numpy as np

from ...arrays import Bools, Floats
from ...geometry.cubics import curvature, evaluate, part, project, to_power, velocity
from ...geometry.vectors import cross, dot, norm, unit
from ..model.frames import NULL_STEPS
from ..model.keeping import Keeping
from ..model.progress import Progress
from ..model.spans import Spans
from ..model.track import Track
from ..search.method import Method
from ..search.proposal import Proposal
from ..search.sweep import whole_or_swept
from .by_length import EVEN, interpolate, paired_by_length
from .handles import normalized

# The longest handle of a root that still resembles the curve, in lengths of its span.
LONGEST = 2.0
NEWTON_STEPS = 12


class Extend(Method):
    label = "Extend"
    description = "Extend a segment over those that follow it closely"

    def propose(self, start: Floats, end: Floats) -> Proposal:
        track = self.track
        first, last = start.astype(np.intp), end.astype(np.intp) - 1
        power, target = track.power[..., first], track.cubics[..., last]

        # Follow the extension for as long as the span is, then on to its nearest point.
        lengths = track.length.at(np.stack([start + 1, end - 1, end])) - track.length.at(start)
        grid = 1 + 3 * (lengths[2] / lengths[0] - 1) * EVEN[:, None] ** 2
        _, along, length = normalized(evaluate(power[:, :, None], grid))
        guesses = interpolate(lengths[1:] - lengths[0], along * length, grid)
        joint, reach = (project(power, target[3 * i], guesses[i], 1e-9) for i in range(2))
        gap = norm((part(power, joint, reach) - target)[1:].swapaxes(0, 1)).max(axis=0)

        # The surviving knot keeps its place and its direction.
        cubics = part(power, np.zeros_like(reach), reach)
        handle = norm(cubics[3] - cubics[2]) * track.tangents[0][:, last + 1]
        cubics[2], cubics[3] = target[3] - handle, target[3]
        proposal, _ = paired_by_length(track, cubics, start, end)
        is_near = (gap <= track.tolerance[last]) & (reach > 1)
        stored = track.rounded(cubics, start)
        is_smooth = track.keeps_directions(stored, first, last + 1, track.step[first])
        return proposal.only_if(is_near & is_smooth)


class Curvature(Method):
    label = "Curvature"
    description = "Keep the tangent and the curvature at every knot that stays"

    def __init__(self, track: Track) -> None:
        super().__init__(track)
        self._bends = _curvature(track, track.cubics), -_curvature(track, track.cubics[::-1])

    def propose(self, start: Floats, end: Floats) -> Proposal:
        track = self.track
        first, last = start.astype(np.intp), end.astype(np.intp)
        p0, p3 = track.cubics[0][:, first], track.cubics[0][:, last]
        t0, t1 = track.tangents[1][:, first], track.tangents[0][:, last]
        length = track.length.at(end) - track.length.at(start)
        k0, k1 = self._bends[0][:, first] * length, self._bends[1][:, last - 1] * length
        a, b = handle_lengths((p3 - p0) / length, t0, t1, k0, k1)

        span = np.tile(np.arange(len(start)), len(a))
        is_root = np.isfinite(a).ravel()
        a, b = (np.nan_to_num(x * length).ravel() for x in (a, b))
        p0, p3, t0, t1 = (vectors[:, span] for vectors in (p0, p3, t0, t1))
        cubics = np.stack([p0, p0 + a * t0, p3 - b * t1, p3])
        proposal, gap = paired_by_length(track, cubics, start[span], end[span])
        proposal = proposal.only_if(is_root)
        nearest = np.where(proposal.hopeful, gap, np.inf).reshape(-1, len(start)).argmin(axis=0)
        return proposal[nearest * len(start) + np.arange(len(start))]


class Dissolve(Curvature):
    """CURVATURE with no tolerance: every knot goes that can."""

    has_target, forced = False, True
    idle_hint = "No cubic has the tangents and curvatures at both ends"

    @classmethod
    def search(cls, track: Track, options: Keeping, progress: Progress) -> Spans:
        return whole_or_swept(cls(track.pinning(_far_sides(track))), progress).gains()


Curvature.when_forced = Dissolve


def _far_sides(track: Track) -> Bools:
    """The knot half way round each loop that has only one to stay, so that it cannot collapse."""
    start, end = track.stretches()
    start, end = (
        knots[track.is_whole_loop(start, end) & (end - start > 1)] for knots in (start, end)
    )
    middle = np.round(track.length.position((track.length.at(start) + track.length.at(end)) / 2))
    return np.isin(np.arange(len(track)), middle.clip(start + 1, end - 1))


def handle_lengths(
    d: Floats, t0: Floats, t1: Floats, k0: Floats, k1: Floats
) -> tuple[Floats, Floats]:
    """(5, spans) twice: handle lengths that give curvatures k₀ and k₁, or NaN for no root.

    The chord d is about one long, and curvatures are vectors along the binormal. The roots of the
    quartic in the span's plane are polished on the sizes of the curvatures in space,

        |T₀ × (d − b T₁)| = 1.5 |k₀| a²,    |(d − a T₀) × T₁| = 1.5 |k₁| b²,

    and so is a plain guess, for where parallel tangents or no curvature spoil the quartic.
    """
    area0, area1, twist = cross(t0, d), cross(d, t1), cross(t0, t1)
    normals = np.stack([area0, area1, twist, k0, k1], axis=1)
    normal = unit(
        np.take_along_axis(normals, norm(normals).argmax(axis=0)[None, None], axis=1)[:, 0]
    )
    guesses = _quartic_roots(*(dot(v, normal) for v in (area0, area1, twist, 1.5 * k0, 1.5 * k1)))
    a, b = (np.vstack([x, np.full_like(x[:1], 1 / 3)]).clip(1e-3, LONGEST) for x in guesses)

    def equation(area: Floats, k: Floats, own: Floats, other: Floats) -> tuple[Floats, ...]:
        """The misfit, and its slopes in the handle's own length and in the other's."""
        lever = area[:, None] - other * twist[:, None]
        side = np.where(dot(lever, (k + 1e-9 * normal)[:, None]) < 0, -1, 1)
        bend = 1.5 * norm(k) * own
        return side * norm(lever) - bend * own, -2 * bend, -side * dot(unit(lever), twist[:, None])

    for _ in range(NEWTON_STEPS):
        (f, fa, fb), (g, gb, ga) = equation(area0, k0, a, b), equation(area1, k1, b, a)
        # A little damping leaves a length alone where it has no effect, as on a line.
        aa, ab, bb = fa * fa + ga * ga, fa * fb + ga * gb, fb * fb + gb * gb
        aa, bb = (x + 1e-12 * (aa + bb) + 1e-14 for x in (aa, bb))
        ra, rb, determinant = fa * f + ga * g, fb * f + gb * g, aa * bb - ab * ab
        a = np.clip(a - (bb * ra - ab * rb) / determinant, a / 2, LONGEST)
        b = np.clip(b - (aa * rb - ab * ra) / determinant, b / 2, LONGEST)

    is_root = np.minimum(a, b) > 1e-3
    for misfit, slope, _ in equation(area0, k0, a, b), equation(area1, k1, b, a):
        is_root &= abs(misfit) <= 1e-6 + 1e-5 * abs(slope)
    return np.where(is_root, a, np.nan), np.where(is_root, b, np.nan)


def _quartic_roots(
    area0: Floats, area1: Floats, twist: Floats, k0: Floats, k1: Floats
) -> tuple[Floats, Floats]:
    """The four solutions of area₀ − b twist = k₀ a², area₁ − a twist = k₁ b², as real parts."""
    twist, k0, k1 = (np.copysign(np.maximum(abs(x), 1e-6), x) for x in (twist, k0, k1))
    companion = np.tile(np.eye(4, k=-1), (len(twist), 1, 1))
    companion[:, 0, 3] = (twist**2 * area1 / k1 - area0**2) / k0**2
    companion[:, 1, 3] = -(twist**3) / (k1 * k0**2)
    companion[:, 2, 3] = 2 * area0 / k0
    a = np.linalg.eigvals(companion).real.T
    return a, (area0 - k0 * a**2) / twist


def _curvature(track: Track, cubics: Floats) -> Floats:
    """The curvature at t = 0. With no handle there it is infinite, so take the middle's."""
    t = np.where(norm(cubics[1] - cubics[0]) > NULL_STEPS * track.step, 0, 0.5)
    power = to_power(cubics)
    bend = curvature(power, t)
    # Rounding alone bends a straight segment this much.
    return bend * (norm(bend) * norm(velocity(power, t)) ** 2 > 6 * NULL_STEPS * track.step)
