"""The operators that every kind of live object has, and the base for each kind's own."""

from typing import Any

import bpy

from ...core.errors import CurvesmithError
from ..base import Operator
from ..registry import Registry
from . import net
from .add import enter_object_mode
from .definition import editing, make_plain, refresh, why_read_only


class DefinitionOperator(Operator):
    """An operator that changes the definition of the active object, if that has `data_type`."""

    data_type: type = bpy.types.ID
    accepts_edited = False  # whether it can run on geometry that was edited by hand

    @classmethod
    def poll(cls, context: Any) -> bool:
        reason = cls.why_not(context)
        if reason:
            cls.poll_message_set(reason)
        return not reason

    @classmethod
    def why_not(cls, context: Any) -> str:
        obj = net.active_object(context)
        if obj is None or not isinstance(obj.data, cls.data_type):
            kinds = {bpy.types.Mesh: "shape", bpy.types.Curve: "q-curve"}
            return f"The active object is not a {kinds.get(cls.data_type, 'shape or q-curve')}"
        definition = obj.data.curvesmith
        is_blocked = definition.edited and not cls.accepts_edited
        return why_read_only(obj.data) or (definition.status if is_blocked else "")

    def definition(self, context: Any) -> Any:
        return net.active_object(context).data.curvesmith


class CURVESMITH_OT_edit_control_points(DefinitionOperator):
    """Move the control points with Blender's own tools. Leave Edit Mode to finish"""

    bl_idname = "curvesmith.edit_control_points"
    bl_label = "Edit Control Points"

    def run(self, context: Any) -> None:
        obj = net.active_object(context)
        is_open = context.object != obj
        if context.scene.library:
            raise CurvesmithError("The scene is linked from a library")
        enter_object_mode(context)
        net.close_finished()
        if not is_open:
            net.open_net(context, obj)


class CURVESMITH_OT_rebuild(DefinitionOperator):
    """Discard the edits made by hand, and build the geometry from the settings again"""

    bl_idname = "curvesmith.rebuild"
    bl_label = "Rebuild"
    accepts_edited = True

    def run(self, context: Any) -> None:
        definition = self.definition(context)
        before = definition.inputs, definition.geometry
        try:
            with editing(definition.id_data):
                definition.inputs = definition.geometry = ""
        except CurvesmithError:
            definition.inputs, definition.geometry = before
            refresh(definition.id_data)
            raise


class CURVESMITH_OT_make_plain(DefinitionOperator):
    """Keep the geometry as it is, and remove the settings that it was built from"""

    bl_idname = "curvesmith.make_plain"
    bl_label = "Make Plain"
    accepts_edited = True

    def run(self, context: Any) -> None:
        data = self.definition(context).id_data
        net.close_all()
        make_plain(data)


def _draw_in_context_menu(menu: Any, context: Any) -> None:
    if net.active_object(context):
        menu.layout.separator()
        menu.layout.operator(CURVESMITH_OT_edit_control_points.bl_idname, icon="EDITMODE_HLT")


def register(registry: Registry) -> None:
    registry.add_classes(
        CURVESMITH_OT_edit_control_points, CURVESMITH_OT_rebuild, CURVESMITH_OT_make_plain
    )
    registry.add_to_menu(bpy.types.VIEW3D_MT_object_context_menu, _draw_in_context_menu)
