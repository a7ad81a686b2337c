"""The race of many starts, and how its winner is judged and put on its own axes."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats, Ints
from ..errors import CurvesmithError
from ..shapes.parameters import RESOLUTION, SHAPE_MESH_PARAMETERS
from ..shapes.surface.patches import bounds
from ..shapes.surface.revolution import PATCH_INDICES, RINGS
from ..shapes.surface.surface import MAX_COORDINATE
from . import measures, nets, samples
from .debris import find_body
from .descent import Descent
from .directions import STALK_SHARE, axes_around, open_share, roundest_axis
from .feet import distances
from .result import Fit
from .samples import Frame, Scan
from .threads import one_thread

# At a shape's usual resolution, the mesh would stray further from the fit than the source does.
MESH_PARAMETERS = tuple(
    replace(p, default=32) if p is RESOLUTION else p for p in SHAPE_MESH_PARAMETERS
)

# Each heat is (starts that run, points, steps).
MESH_HEATS = ((15, 500, 11), (6, 1000, 16), (2, 2000, 30), (1, 5000, 30))
OUTLINE_HEATS = ((8, 150, 10), (3, 400, 15), (1, 2000, 10))
MESH_SAMPLES, OUTLINE_SAMPLES = 12_000, 4000
MAX_SAMPLES = 100_000  # of a scan that is mostly debris
LEAST_POINTS = 200  # of a cloud: twice as many as a net has free numbers

# As parts of the source's RMS radius. Scanned fruit leave 0.004 to 0.015.
POOR_RMS = 0.03
FLAT = 0.01  # a mesh thinner than this is flat
BENT = 0.05  # an outline thicker than this is not
MAX_GAP = 0.2  # between the ends of an outline, as one drawn by hand seldom quite closes
# Seen from its center, a mesh that leaves more of the sky open than this is not ball-like.
MAX_OPEN_SHARE = 0.1
POOR_RMS_BACK = 0.1  # a little more than one hole of that size leaves
NEAR = 0.05  # what was left out but lies this near the fit is not reported, and leaves no hole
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


def fit_shape(vertices: ArrayLike, triangles: ArrayLike | None = None) -> Fit:
    """Eight smooth patches near a ball-like mesh, or near a point cloud if there are no triangles.

    `vertices` are (n, 3), and `triangles` (m, 3) numbers of vertices. The source may have holes and
    lie anywhere, at any angle. A table and loose debris are left out. The result's `surface` lies
    on the source, which is `rms` from it, and at most `largest`. See `Fit` for the rest.

    >>> rays = np.random.default_rng(0).normal(size=(2000, 3))
    >>> fit = fit_shape(rays / np.linalg.norm(rays, axis=1, keepdims=True) * (22, 22, 28))
    >>> round(fit.surface.volume / 1000), fit.largest < 0.05  # 4π/3 × 22 × 22 × 28 is 56,767
    (57, True)
    """
    vertices = _checked_vertices(vertices)
    if triangles is not None and _as_array(triangles).size:
        return _fit_body(*_body_of(vertices, _checked_cells(triangles, 3, len(vertices))))
    vertices = np.unique(vertices, axis=0)
    if len(vertices) < LEAST_POINTS:
        raise CurvesmithError(
            f"There is too little to fit: the source has no faces, and only {len(vertices)} of "
            f"the {LEAST_POINTS} points that a cloud needs"
        )
    return _fit_body(*_body_of(vertices, np.empty((0, 3), np.intp)))


def fit_source(vertices: Floats, triangles: Ints, edges: Ints) -> Fit:
    """To the triangles, or their outline if they are flat; else to `edges`, or else the points."""
    if not len(triangles):
        return fit_outline(vertices, edges) if len(edges) else fit_shape(vertices)
    vertices = _checked_vertices(vertices)
    scan, body = _body_of(vertices, triangles)
    if Frame.of(scan.points[body & scan.is_sample]).spreads[2] >= FLAT:
        return _fit_body(scan, body)
    sides = np.sort(_welded(vertices)[triangles][:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))
    sides, counts = np.unique(sides, axis=0, return_counts=True)
    if not np.any(counts == 1):
        raise CurvesmithError("The mesh is flat, and has no outline")
    return fit_outline(vertices, sides[counts == 1])


@one_thread()
def _body_of(vertices: Floats, triangles: Ints) -> tuple[Scan, Bools]:
    scan = Scan.of(vertices, triangles, MESH_SAMPLES)
    body = find_body(scan)
    share = body[scan.is_sample].mean()
    if share < 0.75:  # debris took samples that the body needs
        scan = Scan.of(vertices, triangles, min(int(MESH_SAMPLES / share), MAX_SAMPLES))
        body = find_body(scan)
    if np.sum(body & scan.is_sample) < LEAST_POINTS / 2:
        raise CurvesmithError("The source is scattered, and has no body to fit")
    return scan, body


@one_thread()
def _fit_body(scan: Scan, body: Bools) -> Fit:
    frame = Frame.of(scan.points[body & scan.is_sample])
    if frame.spreads[2] < FLAT:
        raise CurvesmithError("The source is flat: fit its outline, or something that is ball-like")
    every = frame.inwards(scan.points)
    points = every[:, body & scan.is_sample]
    axis = roundest_axis(points)
    net = _race(_ellipsoids(axis, frame.spreads), points, MESH_HEATS).net

    misses = distances(net, every)
    is_kept = body | (misses < NEAR)
    near, even = is_kept & scan.is_sample, misses[body & scan.is_sample]
    places = measures.over_surface(net)
    back = measures.back_to(every[:, near], misses[near], scan.spacing / frame.unit, *places)
    there = measures.of_misses(even, misses[body])
    x = _square_to_source(net[RINGS[2, 0]] - net[RINGS[2, 6]], axis, frame.spreads)
    return replace(
        _result(net, frame, x, axis, there, back),
        warning=_doubt(even, back, points),
        left_out=float(1 - is_kept[scan.is_sample].mean()),
        furthest_left_out=float(misses[~is_kept].max(initial=0)) * frame.unit,
    )


def _doubt(misses: Floats, back: measures.Distances, points: Floats) -> str:
    """Why the fit to a scan is poor, if it is."""
    body = misses[misses <= np.quantile(misses, 1 - STALK_SHARE)]
    if np.mean(body**2) > POOR_RMS**2:
        return "the source is not ball-like"
    if open_share(points) > MAX_OPEN_SHARE or back.rms > POOR_RMS_BACK:
        return "the source has large holes, or is not ball-like"
    return ""


@one_thread()
def fit_outline(vertices: ArrayLike, edges: ArrayLike) -> Fit:
    """A round shape whose silhouette is near a closed, flat outline. `edges` pair the vertices."""
    vertices = _checked_vertices(vertices)
    edges = _checked_cells(edges, 2, len(vertices))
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
    net = best.net
    misses = distances(net, points)
    corners = distances(net, frame.inwards(vertices[samples.some_corners(edges)]))
    places, lengths = measures.along_silhouette(net)
    back = measures.back_to(points, misses, lengths.sum() / OUTLINE_SAMPLES, places, lengths)
    there = measures.of_misses(misses, corners)
    x, z = net[RINGS[2, 0]] - net[RINGS[2, 6]], net[nets.TOP] - net[nets.BOTTOM]
    warning = "the outline is not that of a simple round shape" if there.rms > POOR_RMS else ""
    return replace(_result(net, frame, x, z, there, back), is_round=True, warning=warning)


def _as_array(values: ArrayLike, kind: type | None = None) -> np.ndarray:
    try:
        return np.asarray(values, dtype=kind)
    except (TypeError, ValueError):
        raise CurvesmithError("Expected rows of numbers, all of one length") from None


def _checked_vertices(vertices: ArrayLike) -> Floats:
    vertices = _as_array(vertices, float)
    if not vertices.size:
        raise CurvesmithError("There is nothing to fit: the source is empty")
    if vertices.ndim != 2 or vertices.shape[1] not in (2, 3):
        raise CurvesmithError("Vertices must be rows of 2 or 3 coordinates")
    if not np.all(np.abs(vertices) <= MAX_COORDINATE):
        raise CurvesmithError(f"Vertices must be finite and within ±{MAX_COORDINATE:g}")
    return np.pad(vertices, [(0, 0), (0, 3 - vertices.shape[1])])


def _checked_cells(cells: ArrayLike, corners: int, count: int) -> Ints:
    cells = _as_array(cells)
    if not cells.size:
        raise CurvesmithError("There is nothing to fit: the source has no faces or edges")
    is_indices = cells.dtype.kind in "iu" and cells.min() >= 0 and cells.max() < count
    if cells.shape[1:] != (corners,) or not is_indices:
        raise CurvesmithError(f"Expected rows of {corners} vertex numbers, counted from 0")
    return cells.astype(np.intp)


def _welded(vertices: Floats) -> Ints:
    """For each vertex, the first that is in the same place."""
    _, first, place = np.unique(vertices + 0.0, axis=0, return_index=True, return_inverse=True)
    return first[place.ravel()]


def _ellipsoids(axis: Floats, spreads: Floats) -> list[Descent]:
    """As wide as the source, with their poles on `axis`. Each is turned a little further."""
    radii, count = spreads * 3**0.5, MESH_HEATS[0][0]
    (x, y, z), starts = axes_around(axis / radii), []
    sharpest = max(1 / TIGHTEST, 4 * radii.max() / radii.min() ** 2)  # or 4 times the ellipsoid's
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


def _result(
    net: Floats,
    frame: Frame,
    x: Floats,
    z: Floats,
    there: measures.Distances,
    back: measures.Distances,
) -> Fit:
    """In the source's units, and on the axes `x` and `z`."""
    placing = _on_own_axes(frame.outwards(net), x @ frame.axes, z @ frame.axes)
    rms, largest, rms_back, largest_back = (length * frame.unit for length in (*there, *back))
    return Fit(*placing, rms, largest, rms_back, largest_back)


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
