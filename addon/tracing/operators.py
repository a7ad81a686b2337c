"""Add > Curve > Trace Image."""

from contextlib import nullcontext
from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, FloatProperty, IntProperty, StringProperty
from bpy_extras import object_utils

from ...core.errors import CurvesmithError
from ...core.tracing import MAX_COLORS
from .. import live
from ..base import Operator
from ..images.pixels import FILE_SUFFIX
from .curves import SIZE, new_curve
from .pictures import loaded, trace_pixels

SETTINGS = ("colors", "speck", "detail", "keep_background")
_FORGOTTEN: Any = {"SKIP_SAVE"}  # what suits one picture would spoil the next


class CURVESMITH_OT_trace_image(Operator):
    """Make a filled curve from a picture of a logo, lettering or a drawing"""

    bl_idname = "curvesmith.trace_image"
    bl_label = "Trace Image"

    filepath: StringProperty(name="File", subtype="FILE_PATH", options={"HIDDEN", "SKIP_SAVE"})
    filter_image: BoolProperty(default=True, options={"HIDDEN", "SKIP_SAVE"})
    filter_folder: BoolProperty(default=True, options={"HIDDEN", "SKIP_SAVE"})
    image: StringProperty(
        name="Image",
        description="Name of the image to trace; if there is no file either, the one that is shown",
        options={"HIDDEN", "SKIP_SAVE"},
    )
    colors: IntProperty(
        name="Colors",
        description="How many the picture has, its background included. Zero finds them",
        min=0,
        soft_max=MAX_COLORS,
        options=_FORGOTTEN,
    )
    speck: FloatProperty(
        name="Smallest Speck",
        description="Patches of fewer pixels are left out. Zero is automatic",
        min=0,
        step=100,
        precision=0,
        options=_FORGOTTEN,
    )
    detail: FloatProperty(
        name="Detail",
        description="Raise to follow the pixels more closely, or lower for fewer knots",
        default=1,
        soft_min=0.1,
        soft_max=4,
        options=_FORGOTTEN,
    )
    keep_background: BoolProperty(
        name="Keep Background", description="Trace a plain background too"
    )

    def invoke(self, context: Any, event: Any) -> set[Any]:
        if self.filepath or self.image or _reference(context):
            return self.execute(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        for name in SETTINGS:
            layout.prop(self, name)

    def run(self, context: Any) -> None:
        reference = None if self.filepath or self.image else _reference(context)
        path, manager = Path(bpy.path.abspath(self.filepath)), context.window_manager
        source = loaded(path) if self.filepath else nullcontext(self._image(context, reference))
        settings = {name: getattr(self, name) for name in SETTINGS}
        manager.progress_begin(0, 1)
        try:
            with source as image:
                name = FILE_SUFFIX.sub("", path.name if self.filepath else image.name)
                tracing = trace_pixels(image, progress=manager.progress_update, **settings)
        finally:
            manager.progress_end()

        live.enter_object_mode(context)
        if reference:
            context.view_layer.update()
            data = new_curve(
                tracing, name, reference.empty_display_size, reference.empty_image_offset
            )
            object_utils.object_data_add(context, data).matrix_world = reference.matrix_world
        else:
            object_utils.object_data_add(context, new_curve(tracing, name, SIZE))
        self.report({"INFO"}, str(tracing))

    def _image(self, context: Any, reference: Any) -> Any:
        if self.image and self.image not in bpy.data.images:
            raise CurvesmithError(f'There is no image named "{self.image}"')
        shown = getattr(context, "edit_image", None) or (reference and reference.data)
        if not (self.image or shown):
            raise CurvesmithError("No image to trace: choose a file, or select a reference image")
        return bpy.data.images[self.image] if self.image else shown


def _reference(context: Any) -> Any:
    """The selected reference image's object, unless the Image Editor is asking."""
    obj = context.object
    is_image = obj and obj.type == "EMPTY" and obj.empty_display_type == "IMAGE" and obj.data
    return (
        obj if is_image and obj.select_get() and not getattr(context, "edit_image", None) else None
    )


def draw_in_add_menu(menu: Any, context: Any) -> None:
    text = "Trace Reference Image" if _reference(context) else "Trace Image..."
    menu.layout.separator()
    menu.layout.operator_context = "INVOKE_REGION_WIN"
    menu.layout.operator(CURVESMITH_OT_trace_image.bl_idname, text=text, icon="IMAGE_DATA")


def draw_in_image_menu(menu: Any, context: Any) -> None:
    if image := context.space_data.image:
        operator = CURVESMITH_OT_trace_image.bl_idname
        menu.layout.operator(operator, text="Trace to Curve").image = image.name
