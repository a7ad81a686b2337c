"""The operators that every kind of live object has, and the base for each kind's own."""

from typing import Any

import bpy

from ....core.errors import CurvesmithError
from ...base import Operator
from ...registry import Registry
from ..access import why_not_in_this_mode, why_read_only
from ..building import editing, refresh
from ..definition import make_plain
from ..net import lifetime, sync
from ..net.wire import is_wire
from .add import enter_object_mode


class DefinitionOperator(Operator):
    """An operator that changes the definition of the active object, if that has `data_type`."""

    data_type: type = bpy.types.ID
    accepts_edited = False  # whether it can run on geometry that was edited by hand
    leaves_mode = False  # whether it goes to Object Mode before it changes anything

    @classmethod
    def poll(cls, context: Any) -> bool:
        reason = cls.why_not(context)
        if reason:
            cls.poll_message_set(reason)
        return not reason

    @classmethod
    def why_not(cls, context: Any) -> str:
        obj = sync.active_object(context)
        if obj is None or not isinstance(obj.data, cls.data_type):
            kinds = {bpy.types.Mesh: "shape", bpy.types.Curve: "q-curve"}
            return f"The active object is not a {kinds.get(cls.data_type, 'shape or q-curve')}"
        definition = obj.data.curvesmith
        is_blocked = definition.edited and not cls.accepts_edited
        return (
            why_read_only(obj.data)
            or ("" if cls.leaves_mode else why_not_in_this_mode(obj.data))
            or (definition.status if is_blocked else "")
        )

    def execute(self, context: Any) -> set[Any]:
        result = super().execute(context)
        sync.follow(context.object)  # before the undo step is pushed
        return result

    def definition(self, context: Any) -> Any:
        return sync.active_object(context).data.curvesmith


class CURVESMITH_OT_edit_control_points(DefinitionOperator):
    """Move the control points with Blender's own tools. Leave Edit Mode to finish"""

    bl_idname = "curvesmith.edit_control_points"
    bl_label = "Edit Control Points"
    leaves_mode = True

    def run(self, context: Any) -> None:
        obj = sync.active_object(context)
        is_open = is_wire(context.object) and context.object.mode == "EDIT"
        if context.scene.library:
            raise CurvesmithError("The scene is linked from a library")
        enter_object_mode(context)
        if obj.data.curvesmith.edits_its_curves():
            _edit_curves(context, obj.data.curvesmith.followed_objects())
        elif not is_open:
            lifetime.open_net(context, obj)


def _edit_curves(context: Any, curves: list[Any]) -> None:
    if hidden := [curve for curve in curves if curve.library or not curve.visible_get()]:
        raise CurvesmithError(f'It follows "{hidden[0].name}", which is hidden or linked')
    for other in context.selected_objects:
        other.select_set(False)
    for curve in curves:
        curve.select_set(True)
        curve.show_in_front = True  # it lies in the surface, which would hide half of it
    context.view_layer.objects.active = curves[0]
    bpy.ops.object.mode_set(mode="EDIT")


class CURVESMITH_OT_rebuild(DefinitionOperator):
    """Discard the edits made by hand, and build the geometry from the settings again"""

    bl_idname = "curvesmith.rebuild"
    bl_label = "Rebuild"
    bl_options = {"UNDO"}  # `draw` asks a question, and is no redo panel
    accepts_edited = True

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self.definition(context).refresh()
        if not self.definition(context).hand_work():
            return self.execute(context)
        return context.window_manager.invoke_props_dialog(
            self, title="Rebuild and discard these?", confirm_text="Rebuild"
        )

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        column = layout.column(align=True)
        for name in self.definition(context).hand_work():
            column.label(text=name[0].upper() + name[1:], icon="TRASH")
        layout.label(text="Make Plain keeps them, and drops the settings.")

    def run(self, context: Any) -> None:
        definition = self.definition(context)
        lifetime.close_nets()  # undo in Edit Mode could not bring the hand work back
        lost, before = definition.hand_work(), (definition.inputs, definition.geometry)
        try:
            with editing(definition.id_data):
                definition.start_afresh()
        except CurvesmithError:
            definition.inputs, definition.geometry = before
            refresh(definition.id_data)
            raise
        if lost:
            self.report({"INFO"}, f"Discarded {', '.join(lost)}")


class CURVESMITH_OT_make_plain(DefinitionOperator):
    """Keep the geometry as it is, and remove the settings that it was built from"""

    bl_idname = "curvesmith.make_plain"
    bl_label = "Make Plain"
    accepts_edited = True

    def run(self, context: Any) -> None:
        data = self.definition(context).id_data
        lifetime.close_nets()
        make_plain(data)


class CURVESMITH_MT_object(bpy.types.Menu):
    """The tools of the active shape or q-curve"""

    bl_label = "Shape or q-Curve"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_REGION_WIN"
        layout.operator(CURVESMITH_OT_edit_control_points.bl_idname, icon="EDITMODE_HLT")
        layout.operator(CURVESMITH_OT_rebuild.bl_idname, icon="FILE_REFRESH")
        layout.operator(CURVESMITH_OT_make_plain.bl_idname)
        if obj := sync.active_object(context):
            layout.separator()
            for name in obj.data.curvesmith.TOOLS:
                layout.operator(f"curvesmith.{name}")


def _draw_in_object_menu(menu: Any, _context: Any) -> None:
    """F3 finds only what is in a menu."""
    menu.layout.separator()
    menu.layout.menu(CURVESMITH_MT_object.__name__)


def _draw_in_context_menu(menu: Any, context: Any) -> None:
    if sync.active_object(context):
        menu.layout.separator()
        menu.layout.operator(CURVESMITH_OT_edit_control_points.bl_idname, icon="EDITMODE_HLT")


def _draw_in_mesh_menu(menu: Any, context: Any) -> None:
    if is_wire(context.object):
        menu.layout.separator()
        if owner := sync.active_object(context):
            for name in owner.data.curvesmith.TOOLS:
                menu.layout.operator(f"curvesmith.{name}")
        finish = CURVESMITH_OT_edit_control_points.bl_idname
        menu.layout.operator(finish, text="Finish Control Points", icon="CHECKMARK")


def register(registry: Registry) -> None:
    registry.add_classes(
        CURVESMITH_OT_edit_control_points,
        CURVESMITH_OT_rebuild,
        CURVESMITH_OT_make_plain,
        CURVESMITH_MT_object,
    )
    registry.add_to_menu(bpy.types.VIEW3D_MT_object, _draw_in_object_menu)
    registry.add_to_menu(bpy.types.VIEW3D_MT_object_context_menu, _draw_in_context_menu)
    registry.add_to_menu(bpy.types.VIEW3D_MT_edit_mesh, _draw_in_mesh_menu)
