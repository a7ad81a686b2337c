"""Telling the body of a scan from the table that it lay on, and from whatever lies loose around it.

All that touches the body is part of it, but for a table and a small closed mesh of its own. So is
a loose part that fills a gap in it. What touches is found from points, so that it is the same for
a point cloud, an unwelded mesh and one in many pieces.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..geometry.labels import components
from .directions import axes_around, sky_cells
from .samples import Scan

_ROUGHNESS = 0.5  # how far a table's points may be from its plane, in spacings
# A plane is a table if this share of the samples lie in it, beside what stands on it. The flat
# base of the body itself has none there.
_LEAST_TABLE = 0.01
_PLANES, _TRIPLES, _VOTERS = 3, 1000, 1500
_COMPASS = np.arange(16) * np.pi / 8
_SMALL_PIECE = 0.25  # of the samples of the largest piece
# A loose part fills a gap if this share of it is where the body has none, seen from its center.
# The more of the body is missing, the further off that may be: half a ball has a quarter open.
_FILLING, _REACH = 1 / 3, 3.0
_ROUNDS = 3  # as a part may fill a gap only once another has
_HALF_WIDTH = 2**19  # of the grid of cells, whose numbers then fit 64 bits
_STRIDES = (2 * _HALF_WIDTH) ** np.arange(3, dtype=np.int64)
_NEIGHBORS = np.array([step for step in product((-1, 0, 1), repeat=3) if step > (0, 0, 0)])


def find_body(scan: Scan) -> Bools:
    """Which of the scan's points belong to its body."""
    parts = _parts(scan, np.ones(len(scan.points)), scan.triangles)
    body = _bulkiest(scan, parts)
    is_table, counted = np.zeros_like(body), body & scan.is_sample
    planes = list(_planes(scan.points[counted], _ROUGHNESS * scan.spacing))
    # The top of a board that outweighs the body faces away from the bulk of the scan.
    for plane, is_board in [
        *((each, False) for each in planes),
        *((-each, True) for each in planes),
    ]:
        heights, sides = scan.points @ plane[:3] - plane[3], _sides(scan, scan.points, plane)
        is_above = _sides(scan, scan.vertices, plane) > 0
        cut = _parts(scan, sides, scan.triangles[is_above[scan.triangles].all(axis=1)])
        standing = _bulkiest(scan, cut, among=(body | is_board) & (sides > 0))
        if not standing.any():
            continue
        if is_board and _thickness(scan, standing) < _thickness(scan, body & (sides <= 0)):
            continue  # it is a stalk or a knob on a flat side
        foot = standing & (heights < heights[standing].min() + scan.spacing)
        beside = counted & _is_beside(scan, foot, plane[:3])
        # A wall that only crosses the plane has as many points in the layer above it.
        layers = np.round(heights[beside] / (2 * _ROUGHNESS * scan.spacing))
        if np.sum(layers == 0) - np.sum(layers == 1) > _LEAST_TABLE * counted.sum():
            parts, body, is_table = cut, standing, sides == 0
            break
    for _ in range(_ROUNDS):
        body = body | _filling(scan, parts, body) & ~is_table
    return body


def _sides(scan: Scan, points: Floats, plane: Floats) -> Floats:
    """1 above the plane, −1 below it, and 0 in it."""
    heights = points @ plane[:3] - plane[3]
    return np.sign(heights) * (np.abs(heights) > _ROUGHNESS * scan.spacing)


def _parts(scan: Scan, sides: Floats, triangles: Ints) -> Ints:
    """A number for each point, the same for those that touch on one side, or that faces join."""
    count = len(scan.vertices)
    pieces = components(count, np.repeat(triangles[:, 0], 2), triangles[:, 1:].ravel())
    # By Euler's formula, a piece with a border has fewer faces than this.
    faces = np.bincount(pieces[triangles[:, 0]], minlength=count)
    is_closed = faces >= np.maximum(2 * np.bincount(pieces, minlength=count) - 4, 4)
    pieces = pieces[scan.anchors]
    sizes = np.bincount(pieces, scan.is_sample, count)
    is_apart = (is_closed & (sizes < _SMALL_PIECE * sizes.max()))[pieces]

    touching = np.flatnonzero(~is_apart & (sides != 0))
    cells = np.floor((scan.points[touching] - np.median(scan.points, axis=0)) / scan.spacing)
    keys = cells.clip(2 - _HALF_WIDTH, _HALF_WIDTH - 2).astype(np.int64) @ _STRIDES
    keys, first, own = np.unique(2 * keys + (sides[touching] > 0), True, True)
    wanted = keys[:, None] + 2 * (_NEIGHBORS @ _STRIDES)
    found = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    here, way = np.nonzero(keys[found] == wanted)
    joined = np.flatnonzero(sides > 0)
    _, earliest, piece = np.unique(pieces[joined], return_index=True, return_inverse=True)
    first = touching[first]
    return components(
        len(sides),
        np.concatenate([touching, first[here], joined]),
        np.concatenate([first[own], first[found[here, way]], joined[earliest[piece]]]),
    )


def _bulkiest(scan: Scan, parts: Ints, among: Bools | bool = True) -> Bools:
    """Of the largest few parts, that with the most inertia the thinnest way: a sheet has none."""
    counted = scan.is_sample & among
    sizes = np.bincount(parts[counted])

    def bulk(part: int) -> float:
        return sizes[part] * _thickness(scan, counted & (parts == part))

    largest = [part for part in np.argsort(-sizes)[:8].tolist() if sizes[part]]
    return parts == max(largest, key=bulk, default=-1)


def _thickness(scan: Scan, chosen: Bools) -> float:
    """The variance of these points the thinnest way."""
    points = scan.points[chosen & scan.is_sample]
    return float(np.linalg.eigvalsh(np.cov(points.T, bias=True))[0]) if len(points) else 0.0


def _planes(points: Floats, tolerance: float) -> Iterator[Floats]:
    """Those that hold the most points, as a normal toward the bulk of them and a height."""
    chance = np.random.default_rng(0)
    voters = points[chance.permutation(len(points))[:_VOTERS]]
    a, b, c = voters[chance.integers(len(voters), size=(3, _TRIPLES))]
    normals = np.cross(b - a, c - a)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300
    heights = normals @ voters.T - np.sum(normals * a, axis=1, keepdims=True)
    holds = (np.abs(heights) < tolerance / 2) & normals.any(axis=1, keepdims=True)
    for _ in range(_PLANES):
        held = holds[holds.sum(axis=1).argmax()]
        if held.sum() < 3:
            return
        center = voters[held].mean(axis=0)
        normal = np.linalg.eigh(np.cov(voters[held].T))[1][:, 0]
        normal *= 1 if (voters.mean(axis=0) - center) @ normal > 0 else -1
        yield np.append(normal, center @ normal)
        holds = holds & ~held


def _is_beside(scan: Scan, foot: Bools, normal: Floats) -> Bools:
    """Which points are clear of the hull of the `foot`, seen along `normal`."""
    compass = np.column_stack([np.cos(_COMPASS), np.sin(_COMPASS)]) @ axes_around(normal)[:2]
    hull = (scan.points[foot] @ compass.T).max(axis=0)
    return (scan.points @ compass.T > hull + scan.spacing).any(axis=1)


def _filling(scan: Scan, parts: Ints, body: Bools) -> Bools:
    """The points of the parts that fill gaps in the body."""
    own = body & scan.is_sample
    rays = scan.points - scan.points[own].mean(axis=0)
    radii = np.linalg.norm(rays, axis=1)
    cells, count = sky_cells((rays / radii[own].max()).T, int(own.sum()))
    is_open = np.bincount(cells[own], minlength=count) == 0
    fills = is_open[cells] & (radii < radii[own].max() * (1 + _REACH * is_open.mean()))
    return (np.bincount(parts, fills) > _FILLING * np.bincount(parts))[parts]
