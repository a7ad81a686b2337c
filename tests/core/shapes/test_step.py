"""What a STEP file says about its faces' sides. Open CASCADE mends that silently as it reads."""

import re

import numpy as np
import pytest
from surfaces import cube, points_on

from curvesmith.core.shapes import Surface, shape
from curvesmith.core.shapes.files.step import format_step


def turned_egg():
    patches = shape("egg").patches
    patches[::3], patches[1] = patches[::3].swapaxes(1, 2).copy(), patches[1, ::-1].copy()
    return patches


@pytest.mark.parametrize("patches", [turned_egg(), cube() - 0.5])
def test_faces_look_outwards_and_their_edges_run_anticlockwise_round_them(patches):
    text = format_step(Surface(patches), "Part", 0.001)
    entities = dict(re.findall(r"^(#\d+)=(.*?);$", text, re.MULTILINE | re.DOTALL))

    def parts(entity):
        return [entities[name] for name in re.findall(r"#\d+", entity)]

    def points(entity):
        return np.array([re.findall(r"-?\d[^,)]*", part) for part in parts(entity)], dtype=float)

    def sense(entity):
        return 1 if entity.endswith(".T.)") else -1

    faces, uses = [e for e in entities.values() if e.startswith("ADVANCED_FACE")], {}
    assert len(faces) == len(patches)
    for face in faces:
        bound, surface = parts(face)
        t = [0.5, 0.501]
        (here, along_v), (along_u, _) = points_on(
            points(surface).reshape(1, *patches.shape[1:]), t, t
        )[0]
        assert sense(face) * np.cross(along_u - here, along_v - here) @ here > 0

        rows = []
        for oriented in parts(parts(bound)[0]):
            (edge,) = parts(oriented)
            start, end, on_faces = parts(edge)
            curve = parts(on_faces)[0]
            assert (points(curve)[[0, -1]] == [*points(start), *points(end)]).all() and sense(
                edge
            ) > 0
            rows.append(points(curve)[:: sense(oriented)])
            uses.setdefault(edge, []).append(sense(oriented))
        assert all((rows[i - 1][-1] == rows[i][0]).all() for i in range(len(rows)))
        ring = np.vstack(rows)
        assert sense(bound) * np.cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0) @ here > 0
    assert all(sorted(senses) == [-1, 1] for senses in uses.values())


@pytest.mark.parametrize("seed", range(3))
def test_a_lopsided_shape_can_be_offset(seed, tmp_path):
    pytest.importorskip("OCP", reason="only the default environment has Open CASCADE")
    from OCP.BRepCheck import BRepCheck_Analyzer
    from OCP.BRepOffsetAPI import BRepOffsetAPI_MakeOffsetShape
    from OCP.STEPControl import STEPControl_Reader

    path, reader = tmp_path / "egg.step", STEPControl_Reader()
    path.write_text(format_step(shape("egg", length=0.057, variation=0.5, seed=seed), "Egg"))
    reader.ReadFile(str(path))
    reader.TransferRoots()
    offset = BRepOffsetAPI_MakeOffsetShape()
    offset.PerformByJoin(reader.OneShape(), -1, 1e-3)
    assert BRepCheck_Analyzer(offset.Shape()).IsValid()
