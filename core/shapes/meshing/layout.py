"""Everything about a mesh but its positions, built once and shared by every mesh that has it.

A topology cuts the surface into square lattices of samples and gives those on the borders keys.
Samples with the same key are one vertex, so welding is exact and needs no distance.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints, expand, offsets


@dataclass(frozen=True, eq=False)
class Layout:
    rim: Ints  # where the vertices on lattice borders, which come last, are among all samples
    face_starts: Ints  # where each face begins among the corners, and the last one ends
    corner_vertices: Ints
    corner_edges: Ints
    corner_uvs: Floats
    edges: Ints
    sharp_edges: Bools

    def vertices(self, lattices: Floats) -> Floats:
        """The welded samples. Copying the insides as blocks is far quicker than picking them."""
        insides = lattices[:, 1:-1, 1:-1]
        count = insides.size // 3
        vertices = np.empty((count + len(self.rim), 3), dtype=np.float32)
        vertices[:count].reshape(insides.shape)[:] = insides
        vertices[count:] = lattices.reshape(-1, 3).take(self.rim, axis=0)
        return vertices

    @cached_property
    def triangles(self) -> Ints:
        face, rank = expand(np.diff(self.face_starts) - 2)
        first = self.face_starts[face]
        corners = np.column_stack([first, first + rank + 1, first + rank + 2])
        return _shared(self.corner_vertices[corners], np.int32)


def build_layout(
    keys: Ints, uvs: Floats, flipped: Bools | None, creased: Bools | None = None
) -> Layout:
    """Faces over lattices of `keys` (lattice, i, j) and `uvs` (lattice, i, j, 2).

    `flipped` reverses a square lattice's faces, and `creased` (lattice, 4) marks sharp sides.
    """
    vertices, rim = _number_vertices(keys)
    vertex_count = int(vertices.max()) + 1

    places = np.arange(keys.size).reshape(keys.shape)
    if flipped is not None:
        places[flipped] = places[flipped].swapaxes(1, 2)
        creased = (
            creased if creased is None else np.where(flipped[:, None], creased[:, ::-1], creased)
        )
    quads = np.stack(
        [places[:, :-1, :-1], places[:, 1:, :-1], places[:, 1:, 1:], places[:, :-1, 1:]], axis=-1
    )
    sharp = np.zeros(quads.shape, dtype=bool)
    if creased is not None:
        for side, faces in enumerate([sharp[:, :, 0], sharp[:, -1], sharp[:, :, -1], sharp[:, 0]]):
            faces[creased[:, side], :, side] = True

    # A quad with a collapsed side is a triangle, whose tip takes the middle of that side in UV.
    quads = quads.reshape(-1, 4)
    starts = vertices[quads]
    ends = np.roll(starts, -1, axis=1)
    kept = starts != ends
    corner_uvs = uvs.reshape(-1, 2).astype(np.float32)[quads]
    face, corner = np.nonzero(~kept)
    tip = (corner + 1) % 4
    corner_uvs[face, tip] = (corner_uvs[face, tip] + corner_uvs[face, corner]) / 2
    kept[(starts[:, 0] == starts[:, 2]) | (starts[:, 1] == starts[:, 3])] = False
    kept[kept.sum(axis=1) < 3] = False
    sizes = kept.sum(axis=1)

    starts, ends = starts[kept], ends[kept]
    codes = np.minimum(starts, ends).astype(np.int64) * vertex_count + np.maximum(starts, ends)
    codes, corner_edges = np.unique(codes, return_inverse=True)
    sharp_edges = np.zeros(len(codes), dtype=bool)
    sharp_edges[corner_edges[sharp.reshape(-1, 4)[kept]]] = True
    return Layout(
        rim=rim,
        face_starts=_shared(offsets(sizes[sizes > 0]), np.int32),
        corner_vertices=_shared(starts, np.int32),
        corner_edges=_shared(corner_edges, np.int32),
        corner_uvs=_shared(corner_uvs[kept], np.float32),
        edges=_shared(np.column_stack(np.divmod(codes, vertex_count)), np.int32),
        sharp_edges=_shared(sharp_edges, np.bool_),
    )


def _number_vertices(keys: Ints) -> tuple[Ints, Ints]:
    """Each sample's vertex, and one sample for each vertex on a border."""
    on_rim = np.ones(keys.shape, dtype=bool)
    on_rim[:, 1:-1, 1:-1] = False
    _, first, welded = np.unique(keys[on_rim], return_index=True, return_inverse=True)
    inside_count = keys.size - len(welded)
    vertices = np.empty(keys.shape, dtype=np.int32)
    vertices[~on_rim] = np.arange(inside_count)
    vertices[on_rim] = inside_count + welded
    return vertices.ravel(), np.flatnonzero(on_rim)[first]


def _shared(array: Floats, dtype: type) -> Floats:
    """In the type that Blender copies fastest, and safe from a caller's changes."""
    array = np.ascontiguousarray(array, dtype=dtype)
    array.flags.writeable = False
    return array
