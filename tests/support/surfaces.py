"""Surfaces to test with, and ways to check them that share no code with the tessellator."""

from math import comb

import numpy as np
import trimesh
from hypothesis import strategies as st

from curvesmith.core.shapes.solids.catalogue import SHAPES

NAMES = list(SHAPES)
TOPOLOGIES = ["GRID", "QUADS"]


@st.composite
def shape_settings(draw):
    """A shape's name and its parameters, anywhere in their ranges."""
    kind = SHAPES[draw(st.sampled_from(NAMES))]
    values = {p.name: draw(st.floats(0.25, 4)) for p in kind.sizes}
    values |= {p.name: draw(st.floats(p.minimum, p.maximum)) for p in kind.proportions}
    return kind.name, values


def points_on(patches, u, v):
    """Every patch at every pair of u and v, shaped (patch, u, v, xyz)."""

    def basis(count, t):
        t, n = np.asarray(t, dtype=float), count - 1
        return np.array([comb(n, i) * t**i * (1 - t) ** (n - i) for i in range(count)])

    along_u, along_v = basis(patches.shape[1], u), basis(patches.shape[2], v)
    return np.einsum("pijx,iu,jv->puvx", patches, along_u, along_v, optimize=True)


def dense_points(surface, count=101):
    t = np.linspace(0, 1, count)
    return points_on(surface.patches, t, t).reshape(-1, 3)


def as_trimesh(mesh):
    return trimesh.Trimesh(mesh.vertices, mesh.triangles, process=False)


def largest_border_bend(surface):
    """The largest angle in degrees between the normals of two patches where they meet."""
    t = np.linspace(0, 1, 9)[1:-1]
    step = 1e-7
    seen, bends = {}, []
    for u, v in [([0], t), ([1 - step], t), (t, [0]), (t, [1 - step])]:
        here = points_on(surface.patches, u, v)
        du = points_on(surface.patches, np.add(u, step), v) - here
        dv = points_on(surface.patches, u, np.add(v, step)) - here
        for point, a, b in zip(*(x.reshape(-1, 3) for x in (here, du, dv)), strict=True):
            normal = np.cross(a, b)
            if np.linalg.norm(normal) > 1e-4 * step**2:  # not at a pole
                seen[tuple(point)] = normal / np.linalg.norm(normal)
    points, normals = np.array(list(seen)), np.array(list(seen.values()))
    close = np.triu(np.linalg.norm(points[:, None] - points, axis=-1) < 1e-5, 1)
    for a, b in np.argwhere(close):
        bends.append(np.degrees(np.arccos(np.clip(normals[a] @ normals[b], -1, 1))))
    return max(bends)


def cube():
    """A unit cube of six bilinear patches, half of them facing inwards."""
    square = np.array([[(0, 0), (0, 1)], [(1, 0), (1, 1)]], dtype=float)
    return np.array([np.insert(square, axis, at, axis=-1) for axis in range(3) for at in (0, 1)])


def bpt(patches):
    lines = [str(len(patches))]
    for patch in map(np.asarray, patches):
        lines.append(f"{patch.shape[0] - 1} {patch.shape[1] - 1}")
        lines += [" ".join(f"{x:.9f}" for x in point) for point in patch.reshape(-1, 3)]
    return "\n".join(lines) + "\n"
