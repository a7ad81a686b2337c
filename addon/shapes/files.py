"""File > Import and File > Export for patch files."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, StringProperty
from bpy_extras import io_utils, object_utils

from ...core.errors import CurvesmithError
from ...core.shapes import read_patches, write_patches
from ...core.shapes.editing import transformed
from ...core.shapes.files import step
from ...core.shapes.parameters import DEVIATION, PATCH_MESH_PARAMETERS, RESOLUTION
from .. import live
from ..base import Operator
from ..live.access import FORMAT_VERSION, NEWER_DATA
from ..registry import Registry
from .creation import new_patches
from .properties import as_property, draw_parameters, values_of

MENU_TEXT = "Bézier Patches (.bpt)"
STEP_MENU_TEXT = "Bézier Shape as STEP (.step)"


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
    """Save the active shape's Bézier patches as a .bpt file, or as an exact STEP solid for CAD"""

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
        description="Include the object's location, rotation and scale",
        default=True,
    )

    @property
    def filename_ext(self) -> str:
        """For the file browser, which would replace any other ending."""
        typed = Path(self.properties.filepath).suffix
        return typed if typed[1:].lower() in ("bpt", *step.EXTENSIONS) else self.ending

    @classmethod
    def poll(cls, context: Any) -> bool:
        obj = live.active_object(context)
        if obj is None or obj.type != "MESH":
            cls.poll_message_set("The active object is not a shape or an imported surface")
            return False
        if obj.data.curvesmith.version > FORMAT_VERSION:
            cls.poll_message_set(NEWER_DATA)
            return False
        return True

    def invoke(self, context: Any, event: Any) -> set[Any]:
        if not self.properties.is_property_set("filepath"):  # offer the object's name
            name = bpy.path.clean_name(live.active_object(context).name)
            self.properties.filepath = name + self.filename_ext
        return io_utils.ExportHelper.invoke(self, context, event)

    def run(self, context: Any) -> None:
        obj = live.active_object(context)
        surface = obj.data.curvesmith.surface()
        if self.apply_transform:
            context.view_layer.update()
            surface = transformed(surface, np.array(obj.matrix_world))
        meters = context.scene.unit_settings.scale_length
        write_patches(_path(self.properties.filepath), surface, meters=meters)
        if obj.data.curvesmith.edited:
            self.report({"WARNING"}, "The patches do not include the mesh's edits by hand")


class CURVESMITH_FH_patches(bpy.types.FileHandler):
    bl_label = "Bézier Patches"
    bl_import_operator = CURVESMITH_OT_import_patches.bl_idname
    bl_file_extensions = ".bpt"

    @classmethod
    def poll_drop(cls, context: Any) -> bool:
        return bool(io_utils.poll_file_object_drop(context))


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
