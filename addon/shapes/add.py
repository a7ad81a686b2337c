"""Add > Mesh > Bézier Shape: one operator for each shape in the catalogue."""

from typing import Any

import bpy

from ...core.shapes.parameters import FINISH_PARAMETERS, SHAPE_MESH_PARAMETERS
from ...core.shapes.revolve.starts import STARTS
from ...core.shapes.solids.catalogue import SHAPES, Kind
from .. import live
from ..registry import Registry
from .creation import new_shape
from .loft import CURVESMITH_OT_add_loft
from .properties import MENU_RESOLUTION, as_property, draw_parameters, draw_shape, values_of
from .revolve import CURVESMITH_OT_add_revolved

ICONS = {"sphere": "MESH_UVSPHERE", "ellipsoid": "META_ELLIPSOID"}
OTHER_ICON = "SURFACE_NSPHERE"
COMMON = FINISH_PARAMETERS + SHAPE_MESH_PARAMETERS


class AddShape(live.AddOperator):
    kind: Kind

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self.suggest(resolution=MENU_RESOLUTION)
        return super().invoke(context, event)

    def run(self, context: Any) -> None:
        is_set = self.properties.is_property_set
        given = [p for p in self.kind.parameters if is_set(p.name, ghost=False)]
        values = self.kind.complete(values_of(self, given))
        data = new_shape(self.kind.name, **values, **values_of(self, COMMON))
        for name, value in values.items():  # so that the redo panel shows the sizes that followed
            setattr(self, name, value)
        self.add_mesh(context, data)

    def draw_settings(self, layout: Any) -> None:
        draw_shape(layout, self, self.kind)
        draw_parameters(layout, self, SHAPE_MESH_PARAMETERS)


def _operator(kind: Kind) -> type:
    # With no hard minimum above zero, a size of zero or less is refused instead of clamped.
    properties = {p.name: as_property(p, min=0) for p in kind.sizes}
    properties |= {p.name: as_property(p) for p in kind.proportions + COMMON}
    members = {
        "bl_idname": f"curvesmith.add_{kind.name}",
        "bl_label": f"Add {kind.name.title()}",
        "bl_description": f"Construct {kind.description[0].lower()}{kind.description[1:]}",
        "kind": kind,
        "__annotations__": properties,
    }
    return type(f"CURVESMITH_OT_add_{kind.name}", (AddShape,), members)


class CURVESMITH_MT_add_shape(bpy.types.Menu):
    """Add a shape of Bézier patches, whose parameters stay editable"""

    bl_label = "Bézier Shape"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_REGION_WIN"
        for name in SHAPES:
            icon = ICONS.get(name, OTHER_ICON)
            layout.operator(f"curvesmith.add_{name}", text=name.title(), icon=icon)
        layout.separator()
        revolve = CURVESMITH_OT_add_revolved.bl_idname
        for name in STARTS:
            layout.operator(revolve, text=name.title(), icon=OTHER_ICON).profile = name.upper()
        layout.operator(revolve, text="Revolve Curve", icon="MOD_SCREW").profile = "CURVE"
        layout.operator(CURVESMITH_OT_add_loft.bl_idname, icon="SURFACE_NSURFACE")
        layout.operator("curvesmith.fit_shape", text="Fit Shape", icon="MOD_SHRINKWRAP")


def _draw_in_add_menu(menu: Any, _context: Any) -> None:
    menu.layout.separator()
    menu.layout.menu(CURVESMITH_MT_add_shape.__name__, icon=OTHER_ICON)


def _draw_in_curve_menu(menu: Any, _context: Any) -> None:
    menu.layout.operator(CURVESMITH_OT_add_revolved.bl_idname, text="Revolve Curve")
    menu.layout.operator(CURVESMITH_OT_add_loft.bl_idname)


def register(registry: Registry) -> None:
    registry.add_classes(
        *map(_operator, SHAPES.values()),
        CURVESMITH_OT_add_revolved,
        CURVESMITH_OT_add_loft,
        CURVESMITH_MT_add_shape,
    )
    registry.add_to_menu(bpy.types.VIEW3D_MT_mesh_add, _draw_in_add_menu)
    registry.add_to_menu(bpy.types.VIEW3D_MT_edit_curve, _draw_in_curve_menu)
