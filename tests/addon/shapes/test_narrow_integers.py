"""With numpy 1.x on Windows, the default integer has 32 bits."""

import numpy as np
from narrow_integers import narrow_integers

from curvesmith.addon.shapes import hand_work
from curvesmith.core import QCurve, Surface, shape


def test_each_patch_keeps_its_material_among_many_faces():
    with narrow_integers():
        faces = hand_work._spread(np.arange(10_000), 250_000)
        patches = hand_work._spread(faces, 10_000)
    assert np.array_equal(faces, np.repeat(np.arange(10_000), 25))
    assert np.array_equal(patches, np.arange(10_000))


def test_a_mesh_of_over_46_340_vertices_is_closed():
    with narrow_integers():
        meshes = [shape("egg").mesh(94, topology=name) for name in ("GRID", "QUADS")]
        meshes.append(Surface(shape("egg").patches).mesh(94))
    for mesh in meshes:
        assert len(mesh.vertices) > 46_340
        assert set(np.bincount(mesh.layout.corner_edges)) == {2}
        assert mesh.layout.edges.min() == 0


def test_a_q_curve_of_the_highest_degree():
    line = np.linspace((0, 0), (1, 2), 64)
    with narrow_integers():
        middle = QCurve(line, 1, family="LUPAS").evaluate(0.5)
    assert np.allclose(middle, (0.5, 1))
