"""What must hold after every action."""

from typing import Any

import bmesh
import bpy
import numpy as np

from .. import driver as ui


def is_live(obj: Any) -> bool:
    return bool(obj and obj.data.is_property_set("curvesmith") and obj.data.curvesmith.version)


def is_net(obj: Any) -> bool:
    return bool(obj and obj.type == "MESH" and obj.data.curvesmith_net)


def check() -> None:
    active = ui.active()
    for obj in bpy.data.objects:
        if is_net(obj) or "Control Points" in obj.name:
            assert obj == active and obj.mode == "EDIT", f"{obj.name} is a stray"
            _check_net(obj)
        elif is_live(obj) and obj.name in ui.window().scene.objects:
            _check_geometry(obj)
    nets = [mesh for mesh in bpy.data.meshes if "Control Points" in mesh.name]
    assert len(nets) == is_net(active), f"{nets} are strays"
    if not is_net(active):
        assert not any(view.shading.show_xray for view in ui.viewports()), "X-Ray was left on"


def scene_state() -> dict[str, Any]:
    """All that undo must bring back. What is animated depends on the frame, which it need not."""
    state: dict[str, Any] = {}
    objects: Any = bpy.data.objects
    for obj in objects:
        state[f"{obj.name} is live"] = is_live(obj)
        if is_net(obj) or obj.data.animation_data:
            continue
        if is_live(obj) and obj.data.curvesmith.status and obj.data.curvesmith.followed_objects():
            continue  # it shows the last curve that it could follow, which undo need not pass
        state[f"{obj.name}'s points"] = _points(obj.data)
        if is_live(obj) and not obj.data.is_editmode:
            state[f"{obj.name}'s settings"] = _settings(obj.data.curvesmith)
    return state


def _check_geometry(obj: Any) -> None:
    settings = obj.data.curvesmith
    if settings.status or obj.data.is_editmode:
        return
    if obj.type == "MESH":
        options = {p.name: getattr(settings, p.name) for p in settings.mesh_parameters()}
        own = (
            settings.own_surface(settings.last_built() if settings.topology == "RINGS" else None)
            .mesh(**options)
            .vertices
        )
        followed = settings.followed
        settings.catch_up()
        assert settings.followed == followed, f"{obj.name} is behind its curves"
        expected = own @ settings.matrix()[:3, :3].T + settings.matrix()[:3, 3]
    elif settings.is_spline:
        expected = settings.get_spline().nurbs_points()[:, :3]
    else:
        edits = ui.extension("core.qcurves.edits")
        expected = edits.nurbs_points(settings.get_curve())[:, :3]
    found = _points(obj.data)
    assert _agree(found, expected), f"{obj.name} does not match its settings"


def _check_net(obj: Any) -> None:
    if ui.extension("addon.live.net.sync").problem(obj):
        return
    points = _points(obj.data)
    assert _agree(np.sort(points, 0), np.sort(obj.parent.data.curvesmith.control_net()[0], 0))
    assert _agree(np.array(obj.matrix_world), np.array(obj.parent.matrix_world)), "The net is aside"


def _agree(found: Any, expected: Any) -> bool:
    tolerance = 1e-4 * np.abs(expected).max()
    return found.shape == expected.shape and np.allclose(found, expected, atol=tolerance)


def _points(data: Any) -> Any:
    if isinstance(data, bpy.types.Curve):
        points = [p for spline in data.splines for p in (*spline.points, *spline.bezier_points)]
    elif data.is_editmode:
        mesh = bmesh.from_edit_mesh(data)  # named, since its vertices die with it
        points = mesh.verts
    else:
        points = data.vertices
    return np.array([point.co[:3] for point in points])


def _settings(settings: Any) -> Any:
    if isinstance(settings.id_data, bpy.types.Curve):
        return np.append(settings.rows(), [settings.q, settings.family == "LUPAS"])
    numbers = [getattr(settings, p.name) for p in settings.parameters() if p.kind != "CHOICE"]
    numbers += [settings.resolution, settings.keep_smooth, settings.keep_symmetric]
    numbers += [settings.flat_base, settings.variation, settings.seed, settings.origin == "BASE"]
    points = [settings.read_offsets().ravel(), settings.read_profile().ravel()]
    return np.concatenate([numbers, settings.applied, *points])
