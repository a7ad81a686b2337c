"""Flat patches that close a flat, closed row of a net."""

import numpy as np

from ...arrays import Floats
from ...geometry import chains

# An end is flat within this share of its size.
FLAT = 0.02
# The most knots of an end that has no center from which all of it can be seen.
MOST_KNOTS = 300


def cap_of(ring: Floats) -> Floats | None:
    """(patches, 4, 4, xyz), which face the side from which the ring runs counterclockwise.

    Each is a triangle, since one of its sides is a point.
    """
    flat = in_its_plane(ring, ring)
    points = chains.samples(flat, 6)
    if (
        np.ptp(points[:, 2]) > FLAT * np.ptp(points)
        or chains.area_of(flat[:, :2]) < 1e-6 * np.ptp(points) ** 2
    ):
        return None
    cubics, z = chains.cubics_of(ring), points[:, :2] @ (1, 1j)
    # The middles of its chords are candidates for a center.
    first, second = np.triu_indices(min(len(z) - 1, 24), 1)
    picks = np.linspace(0, len(z) - 1, first.max() + 3).astype(int)[np.array([first, second])]
    centers = np.vstack([chains.samples(ring, 6)[picks].mean(axis=0), ring[:-1].mean(axis=0)])
    spokes = z - (in_its_plane(centers, ring)[:, :2] @ (1, 1j))[:, None]
    clearance = (spokes[:, :-1].conj() * np.diff(z) / (abs(np.diff(z)) + 1e-300)).imag.min(axis=1)
    clearance[-1] *= 1.5  # which keeps a round cap's center in the middle
    if clearance.max() > 0:
        return _fans(centers[clearance.argmax()], cubics)
    return _triangles(cubics, chains.cubics_of(flat[:, :2] @ (1, 1j)))


def in_its_plane(points: Floats, ring: Floats) -> Floats:
    """On axes about which the ring runs counterclockwise."""
    outline = chains.samples(ring, 6)[:-1]
    spokes = outline - outline.mean(axis=0)
    z = np.cross(spokes, np.roll(spokes, -1, axis=0)).sum(axis=0)
    y = np.cross(z, spokes[np.linalg.norm(spokes, axis=1).argmax()])
    axes = np.array([np.cross(y, z), y, z])
    return (points - outline.mean(axis=0)) @ (axes.T / (np.linalg.norm(axes, axis=1) + 1e-300))


def _fans(center: Floats, cubics: Floats) -> Floats:
    return _thirds(np.broadcast_to(center, cubics.shape), cubics).swapaxes(0, 1)


def _thirds(start: Floats, end: Floats) -> Floats:
    """The same points whichever way round, so that neighbors weld."""
    return np.array([start, (2 * start + end) / 3, (start + 2 * end) / 3, end])


def _triangles(cubics: Floats, flat: Floats) -> Floats | None:
    """Between the knots, with the least angle as large as can be; None if they would overlap."""
    count, knots = len(flat), flat[:, 0]
    if not 3 <= count <= MOST_KNOTS:
        return None
    # How the side from knot i leaves for knot j: straight, or along the ring.
    leaving, index = knots - knots[:, None], np.arange(count)
    leaving[index, (index + 1) % count] = flat[:, 1] - flat[:, 0] + 1e-6 * (flat[:, 2] - flat[:, 0])
    leaving[(index + 1) % count, index] = flat[:, 2] - flat[:, 3] + 1e-6 * (flat[:, 1] - flat[:, 3])
    best, apex = np.full((count, count), np.inf), np.zeros((count, count), dtype=np.intp)
    for span in range(2, count):
        i = np.arange(count - span)[:, None]
        k, j = i + np.arange(1, span), i + span
        sides = [
            leaving[a, c] * leaving[a, b].conj() for a, b, c in ((i, k, j), (k, j, i), (j, i, k))
        ]
        sides.append((knots[j] - knots[i]) * (knots[k] - knots[i]).conj())
        least = np.minimum(np.sin(np.angle(sides)).min(axis=0), np.minimum(best[i, k], best[k, j]))
        best[i, j], apex[i, j] = (
            least.max(axis=1, keepdims=True),
            i + 1 + least.argmax(axis=1)[:, None],
        )
    if best[0, -1] <= 0:
        return None

    def side(a: int, b: int) -> Floats:
        return cubics[a] if b == (a + 1) % count else _thirds(cubics[a, 0], cubics[b, 0])

    patches, open_sides = [], [(0, count - 1)]
    while open_sides:
        i, j = open_sides.pop()
        if j - i > 1:
            k = int(apex[i, j])
            open_sides += [(i, k), (k, j)]
            patches.append(_coons(side(i, k), side(k, j), side(j, i)[::-1]))
    return np.array(patches)


def _coons(left: Floats, base: Floats, right: Floats) -> Floats:
    """The patch from the point where the left and right sides start to the base."""
    share = np.linspace(0, 1, 4)
    patch = _thirds(left, right).swapaxes(0, 1) + share[:, None, None] * (
        base - _thirds(base[0], base[3])
    )
    patch[0], patch[3], patch[:, 0], patch[:, 3] = left[0], base, left, right
    return patch
