"""Image > Enlarge (q-Bézier)."""

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty

from ...core.errors import CurvesmithError
from ...core.images.enlargement import LIMITS, Enlargement
from ..base import Operator
from .pixels import enlarged, enlarged_size


def _number(option: str, **settings: Any) -> Any:
    """The limits are soft, so that a script's value past them is refused, not silently clamped."""
    low, high = LIMITS[option]
    default = getattr(Enlargement, option)
    return FloatProperty(default=default, soft_min=low, soft_max=high, **settings)


class CURVESMITH_OT_enlarge_image(Operator):
    """Make a larger copy of the image, with crisp edges and no halos"""

    bl_idname = "curvesmith.enlarge_image"
    bl_label = "Enlarge (q-Bézier)"
    # No redo panel, as with Image > New: in Edit Mode every change would leave an image behind.
    bl_options = {"UNDO"}

    image: StringProperty(
        name="Image",
        description="Name of the image to enlarge; if empty, the one in the Image Editor",
        options={"HIDDEN", "SKIP_SAVE"},
    )
    factor: _number("factor", name="Factor", description="Multiply the width and height", step=100)
    tile: BoolProperty(
        name="Tiling",
        description="Treat opposite edges as neighbors, so that a seamless texture stays seamless",
    )
    method: EnumProperty(
        name="Inside Regions",
        description="How to interpolate where there is no edge",
        items=[
            ("CUBIC", "Cubic", "Follow the slopes, for the most detail and smooth height maps"),
            ("LINEAR", "Linear", "Blend in straight lines, as in Huang's paper; softer"),
        ],
        default=Enlargement.method,
    )
    q: _number("q", name="Edge q", description="Lower to soften edges", subtype="FACTOR")
    weight: _number(
        "weight",
        name="Edge Weight",
        description="Raise to keep each side of an edge to its own color, for crisper edges",
        step=10,
    )

    def invoke(self, context: Any, event: Any) -> set[Any]:
        try:
            enlarged_size(self._source(context), Enlargement(factor=1))
        except CurvesmithError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return context.window_manager.invoke_props_dialog(self, confirm_text="Enlarge")

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.use_property_split = True
        layout.use_property_decorate = False
        layout.prop(self, "factor")
        row = layout.split(factor=0.4)
        row.label()
        try:
            width, height = enlarged_size(self._source(context), self._options())
            row.label(text=f"{width} × {height} px")
        except CurvesmithError:
            row.label(text="Past the limits", icon="ERROR")
        layout.prop(self, "tile")
        layout.separator()
        for name in ("method", "q", "weight"):
            layout.prop(self, name)

    def run(self, context: Any) -> None:
        source = self._source(context)
        result = enlarged(source, self._options())
        # A script may override the image and have no editor.
        if getattr(context.space_data, "image", None) == source:
            context.space_data.image = result
        self.report({"INFO"}, f'Made "{result.name}", {result.size[0]} × {result.size[1]} px')

    def _options(self) -> Enlargement:
        return Enlargement(self.factor, self.method, self.q, self.weight, self.tile)

    def _source(self, context: Any) -> Any:
        shown = getattr(context, "edit_image", None)
        # The shown image goes first, as a linked and a local one can share a name.
        if shown and self.image in ("", shown.name):
            return shown
        if not self.image:
            raise CurvesmithError("No image to enlarge: open one in the Image Editor, or name one")
        if self.image not in bpy.data.images:
            raise CurvesmithError(f'There is no image named "{self.image}"')
        return bpy.data.images[self.image]


def draw_menu(menu: Any, context: Any) -> None:
    if context.space_data.image:
        menu.layout.separator()
        menu.layout.operator_context = "INVOKE_DEFAULT"
        menu.layout.operator(CURVESMITH_OT_enlarge_image.bl_idname, text="Enlarge (q-Bézier)...")
