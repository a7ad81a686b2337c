"""The base of the operators that add a live object, as Blender's own Add operators do."""

from typing import Any

import bpy
import numpy as np
from bpy_extras import object_utils

from ...base import Operator
from ..net import lifetime, sync


class AddOperator(Operator, object_utils.AddObjectHelper):
    """Subclasses make the data in `run`, pass it to `add_object`, and implement `draw_settings`."""

    bl_options = {"REGISTER", "UNDO", "PRESET"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.scene is not None and context.scene.library is None

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """Default sizes follow the scale of the viewport's grid."""
        properties, scale = self.properties, object_utils.object_add_grid_scale(context)
        described = properties.bl_rna.properties.items()
        lengths = [name for name, p in described if p.unit == "LENGTH" and name != "location"]
        if not any(properties.is_property_set(name, ghost=False) for name in lengths):
            for name in lengths:
                setattr(properties, name, np.multiply(getattr(properties, name), scale).tolist())
        return self.execute(context)

    def suggest(self, **values: Any) -> None:
        """For the menu: settings in place of those that neither the user nor the last use gave."""
        for name, value in values.items():
            if not self.properties.is_property_set(name):
                setattr(self, name, value)

    def add_mesh(self, context: Any, data: Any) -> None:
        """As Blender's own meshes do, it joins one that is being edited."""
        is_in_control_net = sync.active_object(context) not in (None, context.object)
        self.add_object(context, data, join=context.mode == "EDIT_MESH" and not is_in_control_net)

    def add_object(self, context: Any, data: Any, join: bool = False) -> Any:
        """Place `data` in the scene: as a new object, or with `join` in the mesh being edited."""
        if not join:
            enter_object_mode(context)
        # Blender's helper ignores `align` without a rotation, and fails on VIEW with no view.
        properties = self.properties
        if not properties.is_property_set("rotation"):
            if not properties.is_property_set("align"):
                properties.align = context.preferences.edit.object_align
            properties.rotation = (0, 0, 0)
        if properties.align == "VIEW" and getattr(context.space_data, "type", "") != "VIEW_3D":
            properties.align = "WORLD"
        return object_utils.object_data_add(context, data, operator=self)

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        self.draw_settings(layout)
        if self.is_placed():
            layout.separator()
            for name in ("align", "location", "rotation"):
                layout.prop(self, name)

    def draw_settings(self, layout: Any) -> None:
        raise NotImplementedError

    def is_placed(self) -> bool:
        """Whether the alignment, location and rotation apply."""
        return True


def enter_object_mode(context: Any) -> None:
    lifetime.close_nets()
    mode = context.mode
    if mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    # Undo back to a brush stroke leaves the rest of the file as it is, new objects included.
    if mode.startswith(("SCULPT", "PAINT")) and not bpy.app.background:
        bpy.ops.ed.undo_push(message="Object Mode")
