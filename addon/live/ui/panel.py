"""The base of every live object's panel, in the Data tab and in the viewport's sidebar."""

import textwrap
from typing import Any

import bpy

from ...registry import Registry
from ..access import FORMAT_VERSION, NEWER_DATA, why_not_in_this_mode, why_read_only
from ..net import sync
from ..net.wire import is_wire

# Labels cannot wrap, so lines are broken by these widths in the default font, in pixels.
CHARACTER_WIDTH = 6.3
MARGINS = 85

_IN_SIDEBAR = {"bl_space_type": "VIEW_3D", "bl_region_type": "UI", "bl_category": "Curvesmith"}


class CURVESMITH_PT_live(bpy.types.Panel):
    """An empty parent, since only a panel without a header can go above Blender's own."""

    bl_label = "Curvesmith"
    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_context = "data"
    bl_options = {"HIDE_HEADER"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return sync.active_object(context) is not None

    def draw(self, context: Any) -> None:
        pass


class DefinitionPanel:
    """Mixed into a panel. It shows what stops the object from following, then its settings."""

    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_parent_id = CURVESMITH_PT_live.__name__

    data_type: type

    @classmethod
    def is_main(cls) -> bool:
        return cls.bl_parent_id in ("", DefinitionPanel.bl_parent_id)

    @classmethod
    def poll(cls, context: Any) -> bool:
        obj = sync.active_object(context)
        if obj is None or not isinstance(obj.data, cls.data_type):
            return False
        return obj.data.curvesmith.version <= FORMAT_VERSION or cls.is_main()

    def draw(self: Any, context: Any) -> None:
        data = sync.active_object(context).data
        row = self.layout.row()
        layout = row.column()
        if self.bl_space_type == "PROPERTIES":
            row.separator(factor=0.3)  # the margin that a parent with a header would give
        if data.curvesmith.version > FORMAT_VERSION:
            draw_message(layout, NEWER_DATA, "ERROR")
            return
        if self.is_main():
            _draw_state(layout, context, data)
        layout = layout.column()
        layout.use_property_split = True
        layout.enabled = not (
            data.is_editmode or data.curvesmith.edited or why_not_in_this_mode(data)
        )
        self.draw_definition(layout, data.curvesmith)

    def draw_definition(self, layout: Any, settings: Any) -> None:
        raise NotImplementedError


def add_panels(registry: Registry, *panels: Any) -> None:
    """Register subclasses of `DefinitionPanel`, and a twin of each for the sidebar."""
    for panel in panels:
        # Blender cannot register both a class and its subclass, so the twin is a sibling.
        members = {name: value for name, value in vars(panel).items() if not name.startswith("__")}
        parent = "" if panel.is_main() else f"{panel.bl_parent_id}_sidebar"
        members |= {**_IN_SIDEBAR, "bl_parent_id": parent}
        members.pop("bl_rna", None)
        registry.add_classes(panel, type(f"{panel.__name__}_sidebar", panel.__bases__, members))


def draw_control_points(layout: Any, settings: Any) -> None:
    """The button that opens and closes the control net, beside the switch for its overlay."""
    is_open = is_wire(bpy.context.object)
    row, text = (
        layout.row(align=True),
        "Edit Curves" if settings.edits_its_curves() else "Edit Control Points",
    )
    row.operator(
        "curvesmith.edit_control_points",
        text="Done" if is_open else text,
        icon="CHECKMARK" if is_open else "EDITMODE_HLT",
        depress=is_open,
    )
    row.use_property_split = False
    row.prop(settings, "show_control_net", text="", icon="OVERLAY")


def draw_figure(layout: Any, name: str, text: str) -> None:
    """A label, since a read-only field is too dim to read."""
    row = layout.split(factor=0.37)  # in line with the fields, which leave room for key buttons
    left = row.row()
    left.alignment = "RIGHT"
    left.label(text=name)
    row.label(text=text)


def draw_message(layout: Any, text: str, icon: str = "INFO") -> None:
    """A paragraph, wrapped to the width of the panel."""
    context: Any = bpy.context
    width = context.region.width / context.preferences.system.ui_scale - MARGINS
    column = layout.column(align=True)
    column.scale_y = 0.8
    for index, line in enumerate(textwrap.wrap(text, max(int(width / CHARACTER_WIDTH), 12))):
        column.label(text=line, icon="BLANK1" if index else icon)


def _draw_state(layout: Any, context: Any, data: Any) -> None:
    definition = data.curvesmith
    if data.library or data.is_editmode or why_not_in_this_mode(data):
        draw_message(layout.box(), why_not_in_this_mode(data) or why_read_only(data))
        layout.separator()
        return
    problem = sync.problem(context.object) if is_wire(context.object) else ""
    if problem or definition.status:
        box = layout.box()
        draw_message(box, problem or definition.status, "ERROR")
        if definition.edited:
            kind = "Mesh" if isinstance(data, bpy.types.Mesh) else "Curve"
            row = box.row()
            row.operator("curvesmith.rebuild", icon="FILE_REFRESH")
            row.operator("curvesmith.make_plain", text=f"Make Plain {kind}")
        layout.separator()
    if not context.scene.render.use_lock_interface and definition.is_animated():
        box = layout.box()
        draw_message(box, "Rendering animated settings can crash Blender without this:", "ERROR")
        box.prop(context.scene.render, "use_lock_interface")
        layout.separator()


def register(registry: Registry) -> None:
    registry.add_classes(CURVESMITH_PT_live)
