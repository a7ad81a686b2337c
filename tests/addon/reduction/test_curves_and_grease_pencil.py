import bpy
import numpy as np
import pytest
from chains import wave
from curve_objects import apart, link

from curvesmith.core.reduction import METHODS

IS_NEW = bpy.app.version >= (4, 5)
needs_new = pytest.mark.skipif(not IS_NEW, reason="Blender before 4.5 cannot write these")
KINDS = pytest.mark.parametrize("kind", ["CURVES", "PENCIL"])
LINE = wave(100)[::3]
ALONG = np.linspace(0, 1, len(LINE))
PROPERTY = {"FLOAT_VECTOR": "vector", "FLOAT2": "vector", "FLOAT_COLOR": "color"}


def reduce(**options):
    bpy.ops.curvesmith.reduce_knots(**{"tolerance": 0.01} | options)


def put(data, name, data_type, values, domain="POINT"):
    attribute = data.attributes.get(name) or data.attributes.new(name, data_type, domain)
    attribute.data.foreach_set(PROPERTY.get(data_type, "value"), np.ravel(values).tolist())


def get(data, name):
    attribute = data.attributes[name]
    return np.array(
        [getattr(i, PROPERTY.get(attribute.data_type, "value")) for i in attribute.data]
    )


def size(data):
    return len(data.attributes["position"].data)


def fill(data, *lines):
    (data.add_curves if hasattr(data, "add_curves") else data.add_strokes)([len(x) for x in lines])
    put(data, "position", "FLOAT_VECTOR", np.vstack(lines))
    return data


def add_pencil():
    blocks = getattr(bpy.data, "grease_pencils_v3", None)
    data = (bpy.data.grease_pencils if blocks is None else blocks).new("Pencil")
    return link(bpy.data.objects.new("Pencil", data))


def add(kind, *lines, curve_type="POLY"):
    """The object, and what has its attributes."""
    if kind == "CURVES":
        obj = link(bpy.data.objects.new("Hair", bpy.data.hair_curves.new("Hair")))
        data = obj.data
    else:
        obj = add_pencil()
        data = obj.data.layers.new("Layer").frames.new(1).drawing
    fill(data, *lines).set_types(type=curve_type)
    return obj, data


def evaluated(obj, *names):
    """Blender's own evaluated points, with these float attributes as more columns."""
    tree = bpy.data.node_groups.new("Probe", "GeometryNodeTree")
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    info = tree.nodes.new("GeometryNodeObjectInfo")
    info.inputs[0].default_value, socket = obj, info.outputs["Geometry"]
    steps = ["GreasePencilToCurves", "RealizeInstances"] * (obj.type != "CURVES")
    for name in *steps, "StoreNamedAttribute", "CurveToPoints", "PointsToVertices":
        node = tree.nodes.new(f"GeometryNode{name}")
        if name == "CurveToPoints":
            node.mode = "EVALUATED"
        if name == "StoreNamedAttribute":  # vertices get no radius
            node.inputs["Name"].default_value = "width"
            radius = tree.nodes.new("GeometryNodeInputRadius")
            tree.links.new(radius.outputs[0], node.inputs["Value"])
        tree.links.new(socket, node.inputs[0])
        socket = node.outputs[0]
    tree.links.new(socket, tree.nodes.new("NodeGroupOutput").inputs[0])
    probe = bpy.data.objects.new("Probe", bpy.data.meshes.new("Probe"))
    bpy.context.collection.objects.link(probe)
    probe.modifiers.new("Probe", "NODES").node_group = tree
    mesh = probe.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    columns = np.column_stack([get(mesh, name) for name in ("position", *names)])
    bpy.data.objects.remove(probe)
    return columns


@pytest.mark.skipif(IS_NEW, reason="it is about older versions")
def test_an_older_blender_says_which_is_needed():
    fill(link(bpy.data.objects.new("Hair", bpy.data.hair_curves.new("Hair"))).data, LINE)
    with pytest.raises(RuntimeError, match=r"Curves needs Blender 4\.5 or newer"):
        reduce()
    link(bpy.data.objects.new("Pencil", bpy.data.grease_pencils.new("Pencil")))
    with pytest.raises(RuntimeError, match=r"Grease Pencil needs Blender 4\.5 or newer"):
        reduce()


@needs_new
@KINDS
@pytest.mark.parametrize("method", [name for name in METHODS if name != "EXACT"])
def test_what_blender_evaluates_is_within_the_tolerance(kind, method):
    obj, data = add(kind, LINE, curve_type="CATMULL_ROM" if kind == "CURVES" else "POLY")
    obj.scale = (2, 2, 2)
    before = evaluated(obj)
    reduce(method=method, tolerance=0.02)
    assert size(data) < 50
    assert apart(before, evaluated(obj), 0.01) <= 0.0126
    np.testing.assert_array_equal(get(data, "position")[[0, -1]], LINE[[0, -1]].astype("f"))


@needs_new
@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("curve_type", ["CATMULL_ROM", "NURBS"])
def test_other_types_are_converted_on_request(curve_type, closed, capfd):
    obj, data = add("CURVES", LINE[::4], curve_type=curve_type)
    put(data, "cyclic", "BOOLEAN", [closed], "CURVE")
    put(data, "resolution", "INT", [64], "CURVE")
    before = evaluated(obj)
    reduce(convert_catmull_rom=False)
    assert "left alone: turn on Convert" in capfd.readouterr().out
    assert size(data) == 26
    reduce(convert_nurbs=True)
    assert size(data) < 20
    assert apart(before, evaluated(obj), 0.01, closed) <= 0.013


@needs_new
@KINDS
def test_point_attributes_follow_the_curve(kind):
    obj, data = add(kind, LINE)
    values = {
        "radius": 0.1 + 0.08 * np.sin(7 * ALONG),
        "opacity": np.minimum(1, 5 * ALONG),
        "heat": 100 + (np.arange(len(LINE)) == 33),
    }
    for name, column in values.items():
        put(data, name, "FLOAT", column)
    put(data, "tint", "FLOAT_COLOR", np.c_[ALONG**4, ALONG, 0 * ALONG, 0 * ALONG + 1])
    put(data, "part", "INT", (ALONG > 0.705) * 7)
    put(data, "id", "INT", np.arange(len(LINE)))
    reduce()
    assert size(data) < 35

    x, _, _, *columns = evaluated(obj, "width", "opacity", "heat", "tint").T
    wanted = [*values.values(), ALONG**4]
    for found, column, unseen in zip(columns, wanted, [0.0036, 0.02, 0.02, 0.02], strict=False):
        np.testing.assert_allclose(np.interp(LINE[:, 0], x, found), column, atol=1.3 * unseen)
    step = np.flatnonzero(np.diff(get(data, "part")))[0]
    np.testing.assert_allclose(get(data, "position")[step : step + 2], LINE[70:72], atol=1e-6)


@needs_new
@KINDS
def test_curve_attributes_and_splines_that_lose_nothing_are_kept(kind):
    corner = np.array([(0, 9, 0), (1, 9, 0), (1, 10, 0)])
    _, data = add(kind, LINE, corner, LINE + 20)
    put(data, "material_index", "INT", [2, 0, 1], "CURVE")
    put(data, "surface_uv_coordinate", "FLOAT2", np.arange(6) / 8, "CURVE")
    put(data, "radius", "FLOAT", np.repeat([1, 2, 3], [101, 3, 101]))
    data.attributes.new("note", "STRING", "POINT").data[102].value = b"here"
    reduce()
    assert get(data, "curve_type").tolist() == [2, 1, 2]
    assert get(data, "material_index").tolist() == [2, 0, 1]
    assert get(data, "surface_uv_coordinate").ravel().tolist() == list(np.arange(6) / 8)
    is_corner = get(data, "radius") == 2
    np.testing.assert_array_equal(get(data, "position")[is_corner], corner)
    assert get(data, "note")[is_corner].tolist() == [b"", b"here", b""]


@needs_new
@KINDS
def test_only_selected_points_go_in_edit_mode_and_one_undo_restores_them(kind):
    def data():
        obj = bpy.context.object
        return obj.data if kind == "CURVES" else obj.data.layers[0].frames[0].drawing

    add(kind, LINE, LINE + 5)
    bpy.ops.ed.undo_push()
    bpy.ops.object.mode_set(mode="EDIT")
    put(data(), ".selection", "BOOLEAN", (np.arange(202) > 10) & (np.arange(202) < 80))
    bpy.ops.ed.undo_push()
    before = get(data(), "position")
    bpy.ops.curvesmith.reduce_knots("EXEC_DEFAULT", True, tolerance=0.01)
    after = get(data(), "position")
    assert len(after) < 145
    np.testing.assert_array_equal(after[:11], before[:11])
    np.testing.assert_array_equal(after[-122:], before[-122:])
    assert get(data(), ".selection").sum() == len(after) - 133
    bpy.ops.ed.undo()
    np.testing.assert_array_equal(get(data(), "position"), before)


@needs_new
@KINDS
def test_the_next_move_takes_the_handles_of_selected_points_only(kind):
    _, data = add(kind, LINE)
    bpy.ops.object.mode_set(mode="EDIT")
    put(data, ".selection", "BOOLEAN", ALONG > 0.5)
    reduce()
    before = get(data, "handle_left")
    bpy.ops.transform.translate(value=(0, 0, 1))
    rise = (get(data, "handle_left") - before)[:, 2]
    np.testing.assert_allclose(rise[:50], 0, atol=1e-6)
    assert rise[-1] == pytest.approx(1)


@needs_new
@KINDS
def test_a_spline_that_is_not_finite_is_left_as_it_is(kind, capfd):
    _, data = add(kind, LINE, LINE + 5)
    put(data, "radius", "FLOAT", np.where(np.arange(202) == 150, np.nan, 1))
    reduce()
    assert "not finite" in capfd.readouterr().out
    assert size(data) < 120
    np.testing.assert_array_equal(get(data, "position")[-101:], (LINE + 5).astype("f"))


@needs_new
def test_hair_is_given_to_renderers_as_evaluated_points():
    """Cycles goes through the points of the evaluated object, whatever their handles."""
    obj, _ = add("CURVES", LINE, curve_type="CATMULL_ROM")
    obj.modifiers.new("Other", "NODES")
    obj.modifiers.new("Pinned", "NODES").use_pin_to_last = True
    reduce()
    reduce(tolerance=0.011)
    assert [modifier.name for modifier in obj.modifiers] == ["Follow Handles", "Other", "Pinned"]
    rendered = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    assert apart(LINE, get(rendered, "position"), 0.01) < 0.03


@needs_new
@pytest.mark.parametrize("all_frames", [False, True])
def test_only_open_layers_and_the_chosen_frames_are_reduced(all_frames):
    pencil = add_pencil().data
    layers = [pencil.layers.new(name) for name in ("Open", "Locked", "Hidden", "In a group")]
    drawings = [fill(layer.frames.new(at).drawing, LINE) for layer in layers for at in (1, 5)]
    layers[0].frames.new(9)
    layers[0].frames.copy(1, 12, instance_drawing=True)
    group = pencil.layer_groups.new("Group")
    pencil.layers.move_to_layer_group(layers[3], group)
    layers[1].lock = layers[2].hide = group.lock = True
    bpy.context.scene.frame_set(7)
    reduce(all_frames=all_frames)
    assert [size(drawing) < 20 for drawing in drawings] == [all_frames, True, *[False] * 6]


@needs_new
def test_a_layers_transform_and_a_locked_material_count():
    obj, data = add("PENCIL", LINE, LINE + 5)
    for name in "Open", "Locked":
        material = bpy.data.materials.new(name)
        bpy.data.materials.create_gpencil_data(material)
        material.grease_pencil.lock = name == "Locked"
        obj.data.materials.append(material)
    put(data, "material_index", "INT", [0, 1], "CURVE")
    obj.data.layers[0].scale = (10, 10, 10)
    reduce(tolerance=0.05)
    obj.data.layers[0].scale = (1, 1, 1)
    assert get(data, "curve_type").tolist() == [2, 1]
    assert apart(LINE, evaluated(obj)[:-101], 0.005) <= 0.0063


@needs_new
def test_a_thick_stroke_gets_a_wider_automatic_tolerance():
    counts = []
    for radius in 0.001, 1:
        bpy.ops.object.select_all(action="DESELECT")
        obj, data = add("PENCIL", LINE)
        put(data, "radius", "FLOAT", np.full(len(LINE), radius))
        bpy.ops.curvesmith.reduce_knots()
        counts.append(size(data))
        assert apart(LINE, evaluated(obj), 0.01) < 1.25 * max(0.0102, radius / 10)
    assert counts[1] < counts[0]


@needs_new
def test_vertex_weights_follow_on_every_frame():
    obj, first = add("PENCIL", LINE)
    second = fill(obj.data.layers[0].frames.new(5).drawing, LINE)
    weights = np.clip(4 * ALONG - 1, 0, 1), np.sin(3 * ALONG) ** 2
    for name in "Unused", "Arm":
        obj.vertex_groups.new(name=name)
    for drawing, values in zip((first, second), weights, strict=True):
        drawing.set_vertex_weights("Arm", list(range(len(LINE))), values.tolist())
    blocks = len(bpy.data.objects), len(bpy.data.node_groups)
    reduce(all_frames=True)
    assert (len(bpy.data.objects), len(bpy.data.node_groups)) == blocks
    for frame, drawing, values in zip((1, 5), (first, second), weights, strict=True):
        bpy.context.scene.frame_set(frame)
        x, _, _, found = evaluated(obj, "Arm").T
        assert size(drawing) < 25
        np.testing.assert_allclose(np.interp(LINE[:, 0], x, found), values, atol=0.026)


def shown(obj):
    return obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data


def add_style(obj, **settings):
    material = bpy.data.materials.new("Style")
    bpy.data.materials.create_gpencil_data(material)
    for name, value in settings.items():
        if hasattr(material.grease_pencil, name):
            setattr(material.grease_pencil, name, value)
    obj.data.materials.append(material)


@needs_new
def test_even_hair_gets_its_points_back_from_the_modifier(capfd):
    turn = np.linspace(0, 2, 20)
    arc = np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])
    lines = [np.linspace((0, 0, 0), (0, 0, 1), 12), arc]
    obj, data = add("CURVES", *lines, curve_type="CATMULL_ROM")
    reduce(tolerance=0.001)
    assert "Added the Follow Handles modifier" in capfd.readouterr().out
    reduce(tolerance=0.002)
    assert size(data) <= 5
    np.testing.assert_allclose(get(shown(obj), "position"), np.vstack(lines), atol=0.004)

    bpy.context.view_layer.objects.active = obj
    bpy.ops.object.modifier_apply(modifier="Follow Handles")
    assert size(obj.data) == 32
    assert not [name for name in obj.data.attributes.keys() if "curvesmith" in name]  # noqa: SIM118
    assert "curve_type" not in obj.data.attributes or not get(obj.data, "curve_type").any()


@needs_new
def test_uneven_hair_under_modifiers_stays_about_as_dense():
    line = np.linspace(0, 1, 40)[:, None] ** 1.5 * [0, 0, 1]
    obj, data = add("CURVES", line, curve_type="CATMULL_ROM")
    obj.modifiers.new("Other", "NODES")
    reduce()
    assert size(data) == 2
    assert 20 < size(shown(obj)) < 60


@needs_new
def test_a_straight_stroke_still_takes_noise(capfd):
    obj, data = add("PENCIL", np.linspace((0, 0, 0), (2, 0, 0), 60))
    obj.modifiers.new("Shake", "GREASE_PENCIL_NOISE")
    reduce()
    assert size(data) == 2
    assert len(evaluated(obj)) == 60
    assert 'the pattern of "Shake"' in capfd.readouterr().out


@needs_new
def test_dotted_strokes_are_left_alone():
    obj, data = add("PENCIL", LINE)
    add_style(obj, mode="DOTS", placement_mode="COUNT")
    with pytest.raises(RuntimeError, match="dots or squares were left alone"):
        reduce()
    assert size(data) == len(LINE)


@needs_new
@pytest.mark.parametrize("method", ["CLEAN", "FIT"])
def test_a_gradient_keeps_the_points_that_place_it(method):
    turn = 0.7 + np.arange(60) * np.pi / 30
    ring = np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])
    obj, data = add("PENCIL", ring)
    put(data, "cyclic", "BOOLEAN", [True], "CURVE")
    put(data, "fill_id", "INT", [1], "CURVE")
    add_style(obj, fill_style="GRADIENT", **{"show_fill": True} if bpy.app.version < (5, 1) else {})
    reduce(method=method)
    assert size(data) < 10
    np.testing.assert_array_equal(get(data, "position")[:2], ring[:2].astype("f"))
