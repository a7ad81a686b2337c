"""Scan files made ready for Blender, as trimesh reads them."""

from io import BytesIO

import numpy as np
import pytest
import trimesh

from curvesmith.core import CurvesmithError
from curvesmith.core.fitting.scan_files import prepared

BALL, FAR = trimesh.creation.icosphere(1, 0.03), np.array([512345.678, -5412345.678, 300])


def obj(vertices):
    lines = [f"v {x:.9f} {y:.9f} {z:.9f} 1 0 0" for x, y, z in vertices]
    return "\r\n".join([*lines, *(f"f {a} {b} {c}" for a, b, c in BALL.faces + 1), ""])


def ply(vertices, layout):
    header = f"ply\nformat {layout} 1.0\nelement vertex {len(vertices)}\n"
    header += "".join(f"property double {axis}\n" for axis in "xyz") + "property uchar quality\n"
    header += (
        f"element face {len(BALL.faces)}\nproperty list uchar int vertex_indices\nend_header\n"
    )
    if layout == "ascii":
        lines = [f"{x:.9f} {y:.9f} {z:.9f} 7" for x, y, z in vertices]
        return (header + "\n".join(lines + [f"3 {a} {b} {c}" for a, b, c in BALL.faces])).encode()
    order = ">" if "big" in layout else "<"
    rows = [vertex.astype(f"{order}f8").tobytes() + b"\7" for vertex in np.array(vertices)]
    faces = [b"\3" + face.astype(f"{order}i4").tobytes() for face in np.array(BALL.faces)]
    return b"".join([header.encode(), *rows, *faces])


@pytest.mark.parametrize("shift", [np.zeros(3), FAR])
@pytest.mark.parametrize(
    "layout", ["utf-8", "utf-8-sig", "utf-16", "ascii", "binary_little_endian", "binary_big_endian"]
)
def test_a_scan_comes_whole_and_near_the_origin(layout, shift):
    vertices, kind = BALL.vertices + shift, "obj" if "utf" in layout else "ply"
    data = obj(vertices).encode(layout) if kind == "obj" else ply(vertices, layout)
    ready, origin = prepared(data, kind)
    mesh = trimesh.load_mesh(BytesIO(ready), kind, process=False)
    assert ready[:1] in b"vp" and origin.any() == shift.any() and np.abs(mesh.vertices).max() < 0.1
    np.testing.assert_allclose(mesh.triangles + origin, BALL.triangles + shift, rtol=0, atol=1e-8)


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (BALL.export(file_type="stl"), "stl"),
        (b"solid" + BALL.export(file_type="stl")[5:], "stl"),
        (BALL.export(file_type="stl_ascii").encode(), "stl"),
        (ply(BALL.vertices, "ascii"), "ply"),
        (ply(BALL.vertices, "binary_big_endian"), "ply"),
    ],
    ids=range(5),
)
def test_only_a_file_that_ends_early_is_refused(data, kind):
    assert prepared(data, kind)[0] == data
    with pytest.raises(CurvesmithError, match="cut short"):
        prepared(data[:700], kind)
