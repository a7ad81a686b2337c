"""The race of many starts, and its result: a shape on its own axes, its pose and its distances."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..errors import CurvesmithError
from ..shapes import Surface
from ..shapes.parameters import RESOLUTION, SHAPE_MESH_PARAMETERS
from ..shapes.placement import placed
from ..shapes.surface.patches import bounds
from ..shapes.surface.revolution import PATCH_INDICES, RINGS, ROWS
from ..shapes.surface.surface import MAX_COORDINATE
from . import nets, samples
from .descent import Descent
from .directions import STALK_SHARE, axes_around, open_share, roundest_axis
from .feet import distances
from .samples import Frame
from .threads import one_thread

# At a shape's usual resolution, the mesh would stray further from the fit than the source does.
MESH_PARAMETERS = tuple(
    replace(p, default=32) if p is RESOLUTION else p for p in SHAPE_MESH_PARAMETERS
)

# Each heat is (starts that run, points, steps).
MESH_HEATS = ((15, 500, 11), (6, 1000, 16), (2, 2000, 30), (1, 5000, 30))
OUTLINE_HEATS = ((8, 150, 10), (3, 400, 15), (1, 2000, 10))
MESH_SAMPLES, OUTLINE_SAMPLES = 12_000, 4000
MAX_MEASURED_VERTICES = 20_000

# As parts of the source's RMS radius. Scanned fruit leave 0.004 to 0.015.
POOR_RMS = 0.03
FLAT = 0.01  # a mesh thinner than this is flat
BENT = 0.05  # an outline thicker than this is not
MAX_GAP = 0.2  # between the ends of an outline, as one drawn by hand seldom quite closes
# Seen from its center, a mesh that leaves more of the sky open than this is not ball-like.
MAX_OPEN_SHARE = 0.1
# An outline gets pointed ends, or its short axis, only if that divides the mean square by this.
CLEARLY_BETTER = 2.0
# The tightest radius that a fit takes freely, unless the source is so flat or thin as to need less.
TIGHTEST = 0.1
_NEGLIGIBLE = 1e-7
# Where a start's two halves meet, from the top. A tip or a dimple may need a half to itself.
_WAISTS = np.radians([90, 60, 120, 40, 140])
# Among fits as good as each other the first start wins, which is square to the source's axes.
_HANDICAP = 3e-6
_OVAL = 1.08  # a source this much longer than wide gives the shape its X and Y

_UPSIDE_DOWN = np.concatenate([[nets.BOTTOM], RINGS[::-1, -np.arange(12)].ravel(), [nets.TOP]])


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted shape. Its distances are from the source to the shape, in the source's units."""

    points: Floats  # (62, 3), centered on the origin, with the poles along Z
    radii: Floats  # half its outer sizes
    matrix: Floats  # 4 × 4, which turns and moves it onto the source
    rms: float
    largest: float
    is_round: bool
    warning: str  # why it is a poor fit, or empty

    @property
    def surface(self) -> Surface:
        """The eight patches, lying on the source."""
        return Surface(placed(self.points, self.matrix)[PATCH_INDICES])

    @property
    def profile(self) -> Floats:
        """Seven rows of (r, z), from the top pole down, for a shape that `is_round`."""
        rows = self.points[ROWS[:, 0], ::2]
        rows[::6, 0] = 0
        return rows

    def scaled(self, factor: float) -> "Fit":
        """The fit to a source that is `factor` times as large."""
        matrix = self.matrix.copy()
        matrix[:3, 3] *= factor
        lengths = ("points", "radii", "rms", "largest")
        return replace(self, matrix=matrix, **{n: getattr(self, n) * factor for n in lengths})

    def summary(self, as_text: Callable[[float], str]) -> str:
        figures = f"{as_text(self.rms)} RMS and at most {as_text(self.largest)} from the source"
        return f"a poor fit, as {self.warning}: {figures}" if self.warning else f"fitted, {figures}"


def fit_source(vertices: Floats, triangles: Ints, edges: Ints) -> Fit:
    """To the triangles, or to their outline if they are flat, or to `edges` if there are none."""
    if not len(triangles):
        return fit_outline(vertices, edges)
    vertices, triangles = _checked(vertices, triangles, 3)
    if Frame.of(samples.over_triangles(vertices, triangles, MESH_SAMPLES)).spreads[2] >= FLAT:
        return fit_mesh(vertices, triangles)
    sides = np.sort(_welded(vertices)[triangles][:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))
    sides, counts = np.unique(sides, axis=0, return_counts=True)
    if not np.any(counts == 1):
        raise CurvesmithError("The mesh is flat, and has no outline")
    return fit_outline(vertices, sides[counts == 1])


@one_thread()
def fit_mesh(vertices: ArrayLike, triangles: ArrayLike) -> Fit:
    """Eight smooth patches near a ball-like mesh, which may have holes and lie at any angle."""
    vertices, triangles = _checked(vertices, triangles, 3)
    points = samples.over_triangles(vertices, triangles, MESH_SAMPLES)
    frame = Frame.of(points)
    if frame.spreads[2] < FLAT:
        raise CurvesmithError("The mesh is flat: fit its outline, or a mesh that is ball-like")
    points = frame.inwards(points)
    axis = roundest_axis(points)
    net = _race(_ellipsoids(axis, frame.spreads), points, MESH_HEATS).net
    corners = frame.inwards(_some_of(vertices, triangles))
    return _result(net, frame, points, corners, axis)


@one_thread()
def fit_outline(vertices: ArrayLike, edges: ArrayLike) -> Fit:
    """A round shape whose silhouette is near a closed, flat outline. `edges` pair the vertices."""
    vertices, edges = _checked(vertices, edges, 2)
    points = samples.along_edges(vertices, edges, OUTLINE_SAMPLES)
    frame = Frame.of(points)
    ends = vertices[np.flatnonzero(np.bincount(_welded(vertices)[edges].ravel()) % 2)]
    if len(ends) > 2 or np.linalg.norm(ends[:1] - ends[1:]) > MAX_GAP * frame.unit:
        raise CurvesmithError("The outline is open, or has branches: make it one closed loop")
    if frame.spreads[1] < FLAT:
        raise CurvesmithError("The outline is too thin to have a shape")
    if frame.spreads[2] > BENT:
        raise CurvesmithError("The outline must lie in one plane")
    points = frame.inwards(points)
    flat, count = points * np.array([[1], [1], [0]], np.float32), OUTLINE_HEATS[0][0]

    def start(angle: float, *tilts: float) -> Descent:
        turned = (flat[0] + 1j * flat[1]) * np.exp(-1j * angle)
        numbers = nets.round_numbers(angle, np.ptp(turned.real) / 2, np.ptp(turned.imag) / 2)
        return Descent(nets.round_net, np.append(numbers, tilts))

    angles = np.arange(count) * np.pi / count
    best = _race([start(0)], flat, OUTLINE_HEATS)
    for tilts in ((), (0, 0)) if best.cost > _NEGLIGIBLE else ():
        rival = _race([start(angle, *tilts) for angle in angles], flat, OUTLINE_HEATS)
        if CLEARLY_BETTER * rival.cost + _NEGLIGIBLE < best.cost:
            best = rival
    corners = frame.inwards(_some_of(vertices, edges))
    return _result(best.net, frame, points, corners)


def _checked(vertices: ArrayLike, cells: ArrayLike, corners: int) -> tuple[Floats, Ints]:
    vertices, cells = np.asarray(vertices, dtype=float), np.asarray(cells)
    if not cells.size:
        raise CurvesmithError("There is nothing to fit: the source has no faces or edges")
    if vertices.ndim != 2 or vertices.shape[1] not in (2, 3):
        raise CurvesmithError("Vertices must be rows of 2 or 3 coordinates")
    is_indices = cells.dtype.kind in "iu" and cells.min() >= 0 and cells.max() < len(vertices)
    if cells.shape[1:] != (corners,) or not is_indices:
        raise CurvesmithError(f"Expected rows of {corners} vertex numbers, counted from 0")
    if not np.all(np.abs(vertices) <= MAX_COORDINATE):
        raise CurvesmithError(f"Vertices must be finite and within ±{MAX_COORDINATE:g}")
    return np.pad(vertices, [(0, 0), (0, 3 - vertices.shape[1])]), cells


def _welded(vertices: Floats) -> Ints:
    """For each vertex, the first that is in the same place."""
    _, first, place = np.unique(vertices + 0.0, axis=0, return_index=True, return_inverse=True)
    return first[place.ravel()]


def _ellipsoids(axis: Floats, spreads: Floats) -> list[Descent]:
    """As wide as the source, with their poles on `axis`. Each is turned a little further."""
    radii, count = spreads * 3**0.5, MESH_HEATS[0][0]
    (x, y, z), starts = axes_around(axis / radii), []
    sharpest = max(1 / TIGHTEST, 2 * radii.max() / radii.min() ** 2)  # twice the ellipsoid's
    for index, angle in enumerate(np.arange(count) / count * np.pi / 2):
        matrix = axes_around(z, x * np.cos(angle) + y * np.sin(angle)) * radii
        numbers = nets.free_numbers(_WAISTS[index % len(_WAISTS)], matrix)
        handicap = _HANDICAP if index else 0
        starts.append(Descent(nets.free_net, numbers, handicap=handicap, sharpest=sharpest))
    return starts


def _race(starts: list[Descent], points: Floats, heats: tuple[tuple[int, ...], ...]) -> Descent:
    """After each heat the best go on, with more points, drawn mostly from where they miss."""
    interest = np.ones_like(points[0])
    for heat, (runners, count, steps) in enumerate(heats):
        starts = starts[:runners]
        if heat:
            misses = distances(starts[0].net, points)
            interest = misses + 2 * misses.mean() + _NEGLIGIBLE
        chosen = samples.in_proportion(interest, count)[0]
        weights = 1 / interest[chosen]
        for start in starts:
            start.run(points.take(chosen, axis=1), weights / weights.sum(), steps)
        starts.sort(key=lambda start: start.cost + start.handicap)
        starts = [s for s in starts if s.handicap <= starts[0].cost + starts[0].handicap]
    return starts[0]


def _some_of(vertices: Floats, cells: Ints) -> Floats:
    """The vertices in use, or an even choice of them: a mesh is furthest off at a vertex."""
    used = np.flatnonzero(np.bincount(cells.ravel()))
    return vertices[used[:: -(-len(used) // MAX_MEASURED_VERTICES)]]


def _result(
    net: Floats, frame: Frame, points: Floats, corners: Floats, axis: Floats | None = None
) -> Fit:
    """A net that comes without an `axis` is round, and was fitted to an outline."""
    misses = distances(net, points)
    rms = float(np.sqrt(np.mean(misses**2)))
    largest = float(max(misses.max(), distances(net, corners).max()))
    x, warning = net[RINGS[2, 0]] - net[RINGS[2, 6]], ""
    if axis is None:
        z = net[nets.TOP] - net[nets.BOTTOM]
        if rms > POOR_RMS:
            warning = "the outline is not that of a simple round shape"
    else:
        x, z = _square_to_source(x, axis, frame.spreads), axis
        body = misses[misses <= np.quantile(misses, 1 - STALK_SHARE)]
        if np.mean(body**2) > POOR_RMS**2:
            warning = "the mesh is not ball-like"
        elif open_share(points) > MAX_OPEN_SHARE:
            warning = "the mesh has large holes, or is not ball-like"
    net, radii, matrix = _on_own_axes(frame.outwards(net), x @ frame.axes, z @ frame.axes)
    return Fit(net, radii, matrix, rms * frame.unit, largest * frame.unit, axis is None, warning)


def _square_to_source(x: Floats, axis: Floats, spreads: Floats) -> Floats:
    """`x` turned to the source's length or width as seen along `axis`, if it has any."""
    across = axes_around(axis)[:2]
    variances, turn = np.linalg.eigh(across * spreads**2 @ across.T)
    if variances[1] < _OVAL**2 * variances[0]:
        return x
    return max([*turn.T @ across, *-turn.T @ across], key=x.dot)


def _on_own_axes(net: Floats, x: Floats, z: Floats) -> tuple[Floats, Floats, Floats]:
    """The net in its box, whose Z points as far up as it can; the box's half sizes; its matrix."""
    if z @ (1e-4, 1e-2, 1) < 0:  # an axis that lies level points along +Y, or else +X
        net, z = net[_UPSIDE_DOWN], -z
    axes = axes_around(z, x)
    net = net @ axes.T
    low, high = bounds(net[PATCH_INDICES])
    matrix = np.identity(4)
    matrix[:3] = np.column_stack([axes.T, (low + high) / 2 @ axes])
    return net - (low + high) / 2, (high - low) / 2, matrix
