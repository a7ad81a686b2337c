"""A new user's whole job, done in a real Blender with the zip installed.

python scripts/real_blender.py --background --python scripts/integration.py
"""

import importlib
import struct
import sys
import tempfile
import traceback
from pathlib import Path
from typing import Any

import addon_utils
import bpy as _bpy
import numpy as np

bpy: Any = _bpy  # the stubs do not know what an extension registers
EXTENSION = "bl_ext.user_default.curvesmith"


def evaluated_vertices(obj: Any) -> Any:
    mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    return np.array([vertex.co[:] for vertex in mesh.vertices])


def distances_to_line(points: Any, line: Any) -> Any:
    """From each point to the polyline through `line`."""
    offsets, steps = points[:, None] - line[:-1], np.diff(line, axis=0)
    along = np.clip((offsets * steps).sum(-1) / ((steps * steps).sum(-1) + 1e-30), 0, 1)
    return np.linalg.norm(offsets - along[..., None] * steps, axis=-1).min(axis=1)


def knot_count(obj: Any) -> int:
    return sum(len(spline.bezier_points) for spline in obj.data.splines)


def enables_with_no_policy_warning(folder: Path) -> None:
    assert addon_utils.check(EXTENSION) == (True, True)
    warnings = vars(addon_utils)["_extensions_warnings_get"]()
    assert not warnings.get(EXTENSION), warnings


def adds_an_apple_and_exports_it(folder: Path) -> None:
    bpy.ops.curvesmith.add_apple(width=0.08, height=0.075)
    apple = bpy.context.object
    apple.data.curvesmith.resolution = 16
    np.testing.assert_allclose(np.ptp(evaluated_vertices(apple), axis=0), (0.08, 0.08, 0.075), 2e-3)
    bpy.ops.wm.stl_export(filepath=str(folder / "apple.stl"))
    [triangles] = struct.unpack_from("<I", (folder / "apple.stl").read_bytes(), 80)
    assert triangles == 2 * len(apple.data.vertices) - 4  # Euler's formula for a closed surface


def bends_a_lupas_curve(folder: Path) -> None:
    bpy.ops.curvesmith.add_q_curve(family="LUPAS", q=1, degree=3)
    curve = bpy.context.object
    settings = curve.data.curvesmith
    for point, (x, y) in zip(settings.points, [(0, 0), (1, 2), (3, 2), (4, 0)], strict=True):
        point.co = (x, y, 0)
    middle = np.array([(13 / 10, 7 / 5, 0)])  # of this curve when q is 1/2
    assert distances_to_line(middle, evaluated_vertices(curve)) > 0.02
    settings.q = 0.5
    assert distances_to_line(middle, evaluated_vertices(curve)) < 0.005


def reduces_an_imported_svg(folder: Path) -> None:
    angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    points = " ".join(f"{50 + 40 * np.cos(a):.4f},{50 + 40 * np.sin(a):.4f}" for a in angles)
    (folder / "disc.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm" '
        f'viewBox="0 0 100 100"><path d="M{points}Z"/></svg>'
    )
    bpy.ops.import_curve.svg(filepath=str(folder / "disc.svg"))
    [disc] = bpy.context.scene.objects
    disc.select_set(True)
    bpy.context.view_layer.objects.active = disc
    bpy.ops.curvesmith.reduce_knots(tolerance=1e-4)
    assert knot_count(disc) <= 6
    radii = np.linalg.norm(evaluated_vertices(disc) - (0.05, 0.05, 0), axis=1)
    np.testing.assert_allclose(radii, 0.04, atol=1.1e-4)


def reduces_converted_text(folder: Path) -> None:
    bpy.ops.object.text_add()
    bpy.ops.object.convert(target="CURVE")
    text = bpy.context.object
    original = knot_count(text)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.curve.select_all(action="SELECT")
    bpy.ops.curve.handle_type_set(type="FREE_ALIGN")  # Vector handles would move on Subdivide
    bpy.ops.curve.subdivide(number_cuts=3)
    bpy.ops.curvesmith.reduce_knots(method="EXACT")
    bpy.ops.object.mode_set(mode="OBJECT")
    assert 0.8 * original <= knot_count(text) <= original


def animates_after_saving_and_reloading(folder: Path) -> None:
    bpy.ops.curvesmith.add_egg()
    egg = bpy.context.object
    for frame, length in ((1, 2.0), (11, 3.0)):
        egg.data.curvesmith.length = length
        egg.data.keyframe_insert("curvesmith.length", frame=frame)
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "egg.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(folder / "egg.blend"))
    for frame, length in ((1, 2.0), (6, 2.5), (11, 3.0)):
        bpy.context.scene.frame_set(frame)
        heights = evaluated_vertices(bpy.context.object)[:, 2]
        np.testing.assert_allclose(np.ptp(heights), length, rtol=1e-4)


def exports_from_the_command_line(folder: Path) -> None:
    main = importlib.import_module(f"{EXTENSION}.addon.cli").main
    assert main(["shape", "peach", "-o", str(folder / "peach.glb")]) == 0
    assert (folder / "peach.glb").read_bytes().startswith(b"glTF")


def disables_and_leaves_nothing(folder: Path) -> None:
    enables_with_no_policy_warning(folder)  # again, now that every module has been imported
    addon_utils.disable(EXTENSION)
    assert not dir(bpy.ops.curvesmith)
    assert not hasattr(bpy.types.Mesh, "curvesmith") and not hasattr(bpy.types.Curve, "curvesmith")
    lists = [value for value in bpy.app.handlers if isinstance(value, list)]
    assert not [h for handlers in lists for h in handlers if h.__module__.startswith(EXTENSION)]


STEPS = (
    enables_with_no_policy_warning,
    adds_an_apple_and_exports_it,
    bends_a_lupas_curve,
    reduces_an_imported_svg,
    reduces_converted_text,
    animates_after_saving_and_reloading,
    exports_from_the_command_line,
    disables_and_leaves_nothing,
)


def main() -> None:
    for step in STEPS:
        bpy.ops.wm.read_homefile(use_empty=True)
        with tempfile.TemporaryDirectory() as folder:
            step(Path(folder))
        print("passed:", step.__name__.replace("_", " "))


if __name__ == "__main__":
    try:
        main()
    except Exception:
        traceback.print_exc()
        sys.exit(1)  # left to itself, Blender exits with 0 after a script's exception
