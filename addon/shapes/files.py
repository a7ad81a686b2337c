"""File > Import and File > Export for patch files."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, StringProperty
from bpy_extras import io_utils, object_utils

from ...core.errors import CurvesmithError
from ...core.shapes import Surface, read_patches
from ...core.shapes.editing import transformed
from ...core.shapes.files import step
from ...core.shapes.files.patch_files import write_parts
from ...core.shapes.parameters import DEVIATION, PATCH_MESH_PARAMETERS, RESOLUTION
from .. import live
from ..base import Operator
from ..live.access import FORMAT_VERSION, NEWER_DATA
from ..live.net.wire import is_wire
from ..registry import Registry
from .creation import new_patches
from .properties import as_property, draw_parameters, values_of

MENU_TEXT = "Bézier Patches (.bpt)"
STEP_MENU_TEXT = "Bézier Shape as STEP (.step)"
_NAMED = 4  # as many names as the status bar has room for


class CURVESMITH_OT_import_patches(Operator, io_utils.ImportHelper):
    """Load Bézier patches from a .bpt file, or from a file in Newell's indexed form"""

    bl_idname = "curvesmith.import_patches"
    bl_label = "Import Patches"
    bl_options = {"REGISTER", "UNDO", "PRESET"}

    # Newell's form has no ending of its own.
    filter_glob: StringProperty(default="*.bpt;*.txt;*.dat;*.csv", options={"HIDDEN"})
    filepath: StringProperty(
        name="File Path", description="File to read", subtype="FILE_PATH", options={"SKIP_SAVE"}
    )
    resolution: as_property(RESOLUTION)
    deviation: as_property(DEVIATION)

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.scene is not None and context.scene.library is None

    def invoke(self, context: Any, event: Any) -> set[Any]:
        if self.properties.is_property_set("filepath"):  # the file was dropped on the window
            return self.execute(context)
        return io_utils.ImportHelper.invoke(self, context, event)

    def run(self, context: Any) -> None:
        path = _path(self.filepath)
        data = new_patches(read_patches(path), path.stem, **values_of(self, PATCH_MESH_PARAMETERS))
        live.enter_object_mode(context)
        obj = object_utils.object_data_add(context, data)
        obj.matrix_world = np.identity(4).tolist()  # where the file says, not at the 3D cursor

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.use_property_split = True
        layout.use_property_decorate = False
        draw_parameters(layout, self, PATCH_MESH_PARAMETERS)


class CURVESMITH_OT_export_patches(Operator, io_utils.ExportHelper):
    """Save the selected shapes as Bézier patches in a .bpt file, or as STEP solids for CAD"""

    bl_idname = "curvesmith.export_patches"
    bl_label = "Export Patches"
    bl_options = set()

    filter_glob: StringProperty(default="*.bpt;*.step;*.stp", options={"HIDDEN"})
    ending: StringProperty(
        description="The ending to offer. The file's own ending decides what is written",
        default=".bpt",
        options={"HIDDEN", "SKIP_SAVE"},
    )
    apply_transform: BoolProperty(
        name="Apply Transform",
        description="Include each object's location, rotation and scale",
        default=True,
    )
    use_selection: BoolProperty(
        description="Write the selected shapes even if the active shape is not among them",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    @property
    def filename_ext(self) -> str:
        """For the file browser, which would replace any other ending."""
        typed = Path(self.properties.filepath).suffix
        return typed if typed[1:].lower() in ("bpt", *step.EXTENSIONS) else self.ending

    @classmethod
    def poll(cls, context: Any) -> bool:
        shapes = _shapes(context, use_selection=True)
        if not shapes:
            cls.poll_message_set("Select a shape or an imported surface")
            return False
        if all(obj.data.curvesmith.version > FORMAT_VERSION for obj in shapes):
            cls.poll_message_set(NEWER_DATA)
            return False
        return True

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self.use_selection = True
        if not self.properties.is_property_set("filepath"):  # offer an object's name
            name = bpy.path.clean_name(_shapes(context, use_selection=True)[0].name)
            self.properties.filepath = name + self.filename_ext
        return io_utils.ExportHelper.invoke(self, context, event)

    def run(self, context: Any) -> None:
        path, shapes = _path(self.properties.filepath), _shapes(context, self.use_selection)
        context.view_layer.update()
        parts = [(obj.name, self._surface(obj)) for obj in shapes]
        write_parts(path, parts, meters=context.scene.unit_settings.scale_length)
        self.report({"INFO"}, f"Wrote {_names(shapes)} to {path.name}")
        others = [obj for obj in _selected(context) if not _is_shape(obj) and not is_wire(obj)]
        if others:
            self.report({"WARNING"}, f"Left out what is not a shape: {_names(others)}")
        if edited := [obj for obj in shapes if obj.data.curvesmith.edited]:
            message = f"The patches do not include the mesh's edits by hand: {_names(edited)}"
            self.report({"WARNING"}, message)

    def _surface(self, obj: Any) -> Surface:
        try:
            if obj.data.curvesmith.version > FORMAT_VERSION:
                raise CurvesmithError(NEWER_DATA)
            surface, matrix = obj.data.curvesmith.surface(), np.array(obj.matrix_world)
            return transformed(surface, matrix) if self.apply_transform else surface
        except CurvesmithError as error:
            raise CurvesmithError(f"{obj.name}: {error}") from None


class CURVESMITH_FH_patches(bpy.types.FileHandler):
    bl_label = "Bézier Patches"
    bl_import_operator = CURVESMITH_OT_import_patches.bl_idname
    bl_file_extensions = ".bpt"

    @classmethod
    def poll_drop(cls, context: Any) -> bool:
        return bool(io_utils.poll_file_object_drop(context))


def _shapes(context: Any, use_selection: bool) -> list[Any]:
    """The selected shapes, with the active one first, or else the active one alone.

    A script may choose one shape by making it active, whatever else is still selected.
    """
    active, selected = live.active_object(context), _selected(context)
    shapes = [obj for obj in selected if _is_shape(obj) and obj != active]
    if active is None or not _is_shape(active):
        return shapes
    if active in selected or context.object in selected:  # which may be its control net
        return [active, *shapes]
    return shapes if shapes and use_selection else [active]


def _selected(context: Any) -> list[Any]:
    return getattr(context, "selected_objects", None) or []


def _is_shape(obj: Any) -> bool:
    return obj.type == "MESH" and live.definition_of(obj.data) is not None


def _names(objects: list[Any]) -> str:
    names = ", ".join(obj.name for obj in objects[:_NAMED])
    return names + (f" and {len(objects) - _NAMED:,} more" if len(objects) > _NAMED else "")


def _path(filepath: str) -> Path:
    if not filepath:
        raise CurvesmithError("No file was chosen")
    return Path(bpy.path.abspath(filepath))


def _draw_in_import_menu(menu: Any, _context: Any) -> None:
    menu.layout.operator(CURVESMITH_OT_import_patches.bl_idname, text=MENU_TEXT)


def _draw_in_export_menu(menu: Any, _context: Any) -> None:
    menu.layout.operator(CURVESMITH_OT_export_patches.bl_idname, text=MENU_TEXT)
    entry = menu.layout.operator(CURVESMITH_OT_export_patches.bl_idname, text=STEP_MENU_TEXT)
    entry.ending = ".step"


def register(registry: Registry) -> None:
    registry.add_classes(
        CURVESMITH_OT_import_patches, CURVESMITH_OT_export_patches, CURVESMITH_FH_patches
    )
    registry.add_to_menu(bpy.types.TOPBAR_MT_file_import, _draw_in_import_menu)
    registry.add_to_menu(bpy.types.TOPBAR_MT_file_export, _draw_in_export_menu)
