"""Grease Pencil objects. Each drawing is a source of its own."""

from contextlib import ExitStack
from typing import Any

import bpy
import numpy as np

from ....core.arrays import Bools, Floats, expand, offsets
from ....core.curves.reduce import Choices, Result
from ....core.errors import CurvesmithError
from .geometry import Geometry, read_attribute, require_writable
from .nodes import new_tree
from .source import Source, Survey, is_deformed, placed, world_matrix

# Vertex groups travel with the attributes, under a prefix that no real attribute's name can have.
_GROUP = "\0"

# A stroke that moves by this share of its mean radius, a twentieth of its width, looks the same.
UNSEEN_MOVE = 0.1

# The modifiers whose pattern is laid out by counting points.
_COUNTING = {"GREASE_PENCIL_NOISE", "GREASE_PENCIL_DASH", "GREASE_PENCIL_ENVELOPE"}


def read_grease_pencil(obj: Any, survey: Survey, choices: Choices) -> list[Source]:
    require_writable("Grease Pencil")
    layers = [layer for layer in obj.data.layers if _is_editable(layer)]
    if obj.data.layers and not layers:
        raise CurvesmithError("all its layers are locked or hidden")
    # Frames that are instances of one drawing have it once.
    frames = {
        frame.drawing.as_pointer(): (layer, frame)
        for layer in layers
        for frame in _frames(layer, choices)
        if frame and frame.drawing and len(frame.drawing.curve_offsets) > 1
    }
    weights = _read_weights(obj, [frame.drawing for _, frame in frames.values()])
    return [
        DrawingSource(survey.users_of(obj), layer, frame, groups, choices)
        for (layer, frame), groups in zip(frames.values(), weights, strict=True)
    ]


class DrawingSource(Source):
    def __init__(
        self,
        users: list[Any],
        layer: Any,
        frame: Any,
        weights: dict[str, Floats],
        choices: Choices,
    ) -> None:
        self.name, self.data, self.groups = users[0].name, users[0].data, list(weights)
        self.counting = [m.name for user in users for m in user.modifiers if m.type in _COUNTING]
        drawing = frame.drawing
        self.geometry = geometry = Geometry(drawing, drawing.curve_offsets, drawing.resize_strokes)
        current = layer.current_frame()
        self.is_shown = bool(current) and current.drawing == drawing

        materials = [slot.material for slot in users[0].material_slots]
        styles = [material and material.grease_pencil for material in materials] or [None]
        slot = geometry.get("material_index", "CURVE", 0).clip(0, len(styles) - 1)
        is_free = np.array([_is_free(style, layer) for style in styles])[slot]
        stroke, rank = expand(geometry.counts)
        selected = (geometry.selection() | (not choices.selected_only)) & is_free[stroke]
        is_dotted = np.array([_is_dotted(style) for style in styles])[slot][stroke]
        if (selected & is_dotted).any():
            self.note = "Strokes of dots or squares were left alone, as each point is drawn"
        closed, fill = geometry.get("cyclic", "CURVE", False), geometry.get("fill_id", "CURVE", 0)
        if bpy.app.version < (5, 1):  # the material decides, and each stroke is filled by itself
            is_filled = np.array([bool(style and style.show_fill) for style in styles])[slot]
            fill = is_filled * (1 + np.arange(len(slot)))
        # Blender lays a gradient or a texture out from a stroke's first two points.
        is_mapped = np.array([bool(style and style.fill_style != "SOLID") for style in styles])
        # Areas can share borders, but not with those of other frames.
        scene = 0 if self.is_shown else 1 + frame.frame_number % 2**30
        place = placed([_layer_matrix(user, layer) for user in users])
        radius = np.nan_to_num(geometry.get("radius", "POINT", 0.0), posinf=0, neginf=0)
        mean = np.add.reduceat(abs(radius), offsets(geometry.counts)[:-1]) / geometry.counts
        self.strands = geometry.read(
            {_GROUP + name: values for name, values in weights.items()},
            selected=selected & ~is_dotted,
            held=(is_mapped[slot] & (fill != 0))[stroke] & (rank < 2),
            is_deformed=is_deformed(users),
            fill=np.where(closed & (fill != 0), np.unique(fill, return_inverse=True)[1], -1),
            scene=np.where(closed | (fill != 0), scene, -1),
            leeway=UNSEEN_MOVE * mean * (fill == 0) * np.linalg.norm(place["metric"], -2),
            **place,
        )

    def write(self, result: Result, choices: Choices) -> list[str]:
        drawing, merged = self.geometry.data, self.geometry.write(self.strands, result)
        for name in self.groups:
            weights = merged.attributes.values[_GROUP + name]
            is_member: Bools = weights > 0
            drawing.vertex_group_remove(name, np.flatnonzero(~is_member).tolist())
            drawing.set_vertex_weights(
                name, np.flatnonzero(is_member).tolist(), weights[is_member].tolist()
            )
        drawing.tag_positions_changed()
        self.data.update_tag()
        return [f'the pattern of "{name}" goes by points, so it changed' for name in self.counting]


def _is_editable(node: Any) -> bool:
    """Of a layer, or of a group of them."""
    return node is None or (not node.hide and not node.lock and _is_editable(node.parent_group))


def _is_free(style: Any, layer: Any) -> bool:
    """Whether Blender's own tools would edit strokes of this material."""
    return not style or not (style.hide or (style.lock and not layer.ignore_locked_materials))


def _is_dotted(style: Any) -> bool:
    """Whether the material draws a mark at each point. From Blender 5.2 it may space them out."""
    if not style or style.mode == "LINE" or (bpy.app.version < (5, 1) and not style.show_stroke):
        return False
    return getattr(style, "placement_mode", "COUNT") == "COUNT"


def _frames(layer: Any, choices: Choices) -> list[Any]:
    if choices.all_frames:
        return list(layer.frames)
    context: Any = bpy.context
    is_multiframe = context.tool_settings.use_grease_pencil_multi_frame_editing
    is_multiframe &= choices.selected_only
    return [layer.current_frame(), *(f for f in layer.frames if is_multiframe and f.select)]


def _layer_matrix(obj: Any, layer: Any) -> Any:
    if not layer.parent:
        return world_matrix(obj) @ layer.matrix_local
    matrix = world_matrix(layer.parent)
    if layer.parent.pose and (bone := layer.parent.pose.bones.get(layer.parent_bone)):
        matrix = matrix @ bone.matrix
    return matrix @ layer.matrix_parent_inverse @ layer.matrix_local


def _read_weights(obj: Any, drawings: list[Any]) -> list[dict[str, Floats]]:
    """Each drawing's weights, by the vertex groups that have any.

    Only Geometry Nodes can read them, at the current frame. So a temporary object shows all the
    drawings at once, each on a layer, and its modifier stores the weights as attributes.
    """
    names = [group.name for group in obj.vertex_groups]
    if not names or not drawings:
        return [{} for _ in drawings]
    context: Any = bpy.context
    with ExitStack() as temporary:
        data, tree = obj.data.copy(), _weight_reader(names)
        reader = bpy.data.objects.new("Curvesmith", data)
        temporary.callback(bpy.data.batch_remove, [reader, data, tree])
        data.animation_data_clear()
        for layer in list(data.layers):
            data.layers.remove(layer)
        for index, drawing in enumerate(drawings):
            layer = data.layers.new(str(index))
            layer.frames.new(context.scene.frame_current).drawing = drawing
        modifier: Any = reader.modifiers.new("Weights", "NODES")
        modifier.node_group = tree
        context.scene.collection.objects.link(reader)

        evaluated: Any = reader.evaluated_get(context.evaluated_depsgraph_get()).data
        results = []
        for index in range(len(drawings)):
            attributes = evaluated.layers[str(index)].current_frame().drawing.attributes
            weights = [read_attribute(attributes[_stored(at)]) for at in range(len(names))]
            results.append({name: w for name, w in zip(names, weights, strict=True) if w.any()})
        return results


def _weight_reader(names: list[str]) -> Any:
    tree, geometry, end = new_tree("Curvesmith")
    for index, name in enumerate(names):
        read = tree.nodes.new("GeometryNodeInputNamedAttribute")
        store = tree.nodes.new("GeometryNodeStoreNamedAttribute")
        read.inputs["Name"].default_value, store.inputs["Name"].default_value = name, _stored(index)
        tree.links.new(geometry, store.inputs["Geometry"])
        tree.links.new(read.outputs["Attribute"], store.inputs["Value"])
        geometry = store.outputs["Geometry"]
    tree.links.new(geometry, end)
    return tree


def _stored(index: int) -> str:
    return f"curvesmith_weight_{index}"
