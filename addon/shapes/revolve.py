"""Add Revolved Shape: from the selected curves' profile, or from one of the starting points."""

from typing import Any

from bpy.props import EnumProperty
from bpy_extras import object_utils
from mathutils import Matrix

from ...core.geometry import chains
from ...core.shapes.parameters import FINISH_PARAMETERS, OUTLINE_PARAMETERS, SHAPE_MESH_PARAMETERS
from ...core.shapes.revolve import lathe
from ...core.shapes.revolve.outlines import profile_of
from ...core.shapes.revolve.starts import STARTS, start
from ...core.shapes.solids.catalogue import REVOLVED
from .. import live
from ..units import in_scene_units
from .creation import new_revolved
from .drawing import read_drawing
from .properties import as_property, draw_finish, draw_parameters, values_of

# One segment can be a vase's whole neck and belly, and needs more edges than a fruit's does.
MENU_RESOLUTION = 24

PROFILES = [
    ("CURVE", "Curve", "Sweep the selected curves or strokes about their Z axis, or Y if flat"),
    *((name.upper(), name.title(), f"Start from the profile of a {name}") for name in STARTS),
]


class CURVESMITH_OT_add_revolved(live.AddOperator):
    """Construct a shape by sweeping a profile around its axis"""

    bl_idname = "curvesmith.add_revolved"
    bl_label = "Add Revolved Shape"

    profile: EnumProperty(
        name="Profile", description="What to sweep", items=PROFILES, options={"SKIP_SAVE"}
    )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return next(text for name, _, text in PROFILES if name == properties.profile)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        if self.profile != "CURVE" and not self._given_sizes():
            self.width = 2 * object_utils.object_add_grid_scale(context)
        if not self.properties.is_property_set("resolution"):
            self.resolution = MENU_RESOLUTION
        return self.execute(context)

    def run(self, context: Any) -> None:
        values = self._given_sizes() | values_of(self, FINISH_PARAMETERS + SHAPE_MESH_PARAMETERS)
        if self.profile == "CURVE":
            self._revolve_curve(context, values)
            return
        data = new_revolved(start(self.profile.lower()), self.profile.title(), **values)
        self.width, self.height = data.curvesmith.width, data.curvesmith.height
        self.add_mesh(context, data)

    def _revolve_curve(self, context: Any, values: dict[str, Any]) -> None:
        drawing = read_drawing(context)
        cleaned = profile_of(
            drawing.pieces,
            on_page=drawing.on_page,
            is_freehand=drawing.is_freehand,
            **values_of(self, OUTLINE_PARAMETERS),
        )
        profile, middle = lathe.centered(cleaned.profile)
        data = new_revolved(profile, f"{drawing.name} Revolved", **values)

        if self._is_given("location") or self._is_given("rotation"):
            self.add_object(context, data)
        else:
            live.enter_object_mode(context)
            is_standing = values["origin"] == "BASE"
            level = chains.extent(cleaned.profile[:, 1])[0] if is_standing else middle
            matrix = drawing.frame @ Matrix.Translation((cleaned.axis, 0, level))
            object_utils.object_data_add(context, data).matrix_world = matrix
        self.report({"INFO"}, cleaned.report(lambda length: in_scene_units(length, "LENGTH", 3)))

    def _is_given(self, name: str) -> bool:
        return self.properties.is_property_set(name, ghost=False)

    def _given_sizes(self) -> dict[str, float]:
        return values_of(self, [p for p in REVOLVED.sizes if self._is_given(p.name)])

    def draw_settings(self, layout: Any) -> None:
        draw_parameters(layout, self, REVOLVED.sizes if self.is_placed() else OUTLINE_PARAMETERS)
        layout.separator()
        draw_finish(layout, self)
        draw_parameters(layout, self, SHAPE_MESH_PARAMETERS)

    def is_placed(self) -> bool:
        return self.profile != "CURVE"


CURVESMITH_OT_add_revolved.__annotations__ |= {
    **{p.name: as_property(p, min=0, options={"SKIP_SAVE"}) for p in REVOLVED.sizes},
    **{p.name: as_property(p, options={"SKIP_SAVE"}) for p in OUTLINE_PARAMETERS},
    **{p.name: as_property(p) for p in FINISH_PARAMETERS + SHAPE_MESH_PARAMETERS},
}
