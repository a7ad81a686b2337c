"""Strands for the tests of `core.curves`, and what Blender would draw of them, by scipy."""

import numpy as np
from scipy.interpolate import BPoly

from curvesmith.core.curves.attributes import Attributes, Role
from curvesmith.core.curves.reduce import Choices, reduce_strands
from curvesmith.core.curves.strands import Strands
from curvesmith.core.reduction import Options, Report

ROLES = {
    "radius": Role.SIZE,
    "tilt": Role.ANGLE,
    "color": Role.SHARE,
    "heat": Role.VALUE,
    "mass": Role.CARRIED,
    "material": Role.STEP,
    "id": Role.LABEL,
}


def attributes(**values):
    return Attributes({name: np.array(rows) for name, rows in values.items()}, ROLES)


def triples(chain, closed=False):
    outer = chain[-2] if closed else 2 * chain[0] - chain[1], 2 * chain[-1] - chain[-2]
    return np.vstack([outer[0], chain, outer[1]]).reshape(-1, 3, 3)[: -1 if closed else None]


def of_chains(*chains, closed=False, **given):
    knots = [triples(chain, closed) for chain in chains]
    return _of(np.concatenate(knots), knots, closed, given)


def of_points(kind, *lines, closed=False, **given):
    points = np.concatenate(lines, dtype=float)
    points = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
    return _of(np.repeat(points[:, None], 3, axis=1), lines, closed, given | {"kinds": kind})


def _of(points, splines, closed, given):
    """One value may stand for that of every spline."""
    count = len(splines)
    for name in {"kinds", "resolution", "group", "leeway"} & set(given):
        given[name] = np.full(count, given[name])
    return Strands.of(points, np.array([len(s) for s in splines]), np.full(count, closed), **given)


def chain_of(strands, index=0, points=None):
    own = np.split(strands.points if points is None else points, np.cumsum(strands.counts))[index]
    return np.vstack([own, own[: int(strands.closed[index])]]).reshape(-1, 3)[1:-1]


def curve(chain):
    """Knot k is at the parameter k."""
    cubics = np.stack([chain[:-1:3], chain[1::3], chain[2::3], chain[3::3]])
    return BPoly(cubics, np.arange(len(chain) // 3 + 1))


def vertices(chain, resolution):
    return curve(chain)(np.arange(len(chain) // 3 * resolution + 1) / resolution)


def stray(chain, resolution):
    """How far the curve gets from the lines of its edges."""
    edges = vertices(chain, 40 * resolution)
    start, along = edges[:-1:40, None], np.diff(edges[::40], axis=0)[:, None]
    across = np.cross(edges[:-1].reshape(-1, 40, 3) - start, along)
    return (np.linalg.norm(across, axis=2) / np.linalg.norm(along, axis=2)).max()


def reduced(*parts, choices=None, **options):
    """The result for each part, and then the report."""
    report = Report()
    return *reduce_strands(parts, Options(**options), Choices(**choices or {}), report), report
