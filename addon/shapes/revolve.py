"""Add Revolved Shape: from the selected curves' profile, or from one of the starting points."""

from functools import partial
from typing import Any

from bpy.props import BoolProperty, EnumProperty
from bpy_extras import object_utils
from mathutils import Matrix

from ...core.geometry import chains
from ...core.shapes.parameters import (
    FINISH_PARAMETERS,
    OUTLINE_PARAMETERS,
    SHAPE_MESH_PARAMETERS,
    WALL_PARAMETERS,
    Parameter,
)
from ...core.shapes.revolve import lathe
from ...core.shapes.revolve.starts import STARTS, THICKNESSES, start
from ...core.shapes.revolve.wall import Wall
from ...core.shapes.solids.catalogue import REVOLVED
from .. import live
from ..units import in_scene_units
from .creation import new_revolved
from .drawing import read_drawing
from .profile import measures
from .properties import MENU_RESOLUTION, as_property, draw_finish, draw_parameters, values_of
from .sources import selected_picks

SETTINGS = WALL_PARAMETERS + FINISH_PARAMETERS + SHAPE_MESH_PARAMETERS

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
    follow: BoolProperty(
        name="Follow Curve",
        description="Change along with the curve, as long as that exists",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return next(text for name, _, text in PROFILES if name == properties.profile)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """From the menu a shape is round, light and alive. Scripts keep the plain defaults."""
        scale = object_utils.object_add_grid_scale(context)
        if self.profile != "CURVE" and not self._given(REVOLVED.sizes):
            self.width = 2 * scale
        thickness = THICKNESSES.get(self.profile.lower(), 0) * self.width / 2
        self.suggest(resolution=MENU_RESOLUTION, topology="RINGS", follow=True, thickness=thickness)
        return self.execute(context)

    def run(self: Any, context: Any) -> None:
        values = self._given(REVOLVED.sizes) | values_of(self, SETTINGS)
        if self.profile == "CURVE":
            self._revolve_curve(context, values)
            return
        profile = start(self.profile.lower(), has_wall=self.thickness > 0)
        data = new_revolved(profile, self.profile.title(), **values)
        self.width, self.height = data.curvesmith.width, data.curvesmith.height
        self.add_mesh(context, data)

    def _revolve_curve(self: Any, context: Any, values: dict[str, Any]) -> None:
        picks = selected_picks(context)
        drawing = read_drawing(picks, has_active=bool(picks) and picks[0].obj == context.object)
        cleaned, wall = drawing.cleaned(self.axis, self.tolerance), Wall(self.thickness, self.rim)
        data = new_revolved(
            lathe.centered(cleaned.profile)[0], f"{drawing.name} Revolved", **values
        )
        with live.editing(data) as settings:
            if self.follow:
                settings.remember(picks)
            settings.axis, settings.tolerance, settings.follow = (
                self.axis,
                self.tolerance,
                self.follow,
            )
            settings.drawn = measures(cleaned.profile)
            settings.followed = drawing.checksum(settings.axis, settings.tolerance)

        if self._is_given("location") or self._is_given("rotation"):
            self.add_object(context, data)
        else:
            live.enter_object_mode(context)
            is_standing = values["origin"] == "BASE"
            level = (
                chains.extent(cleaned.profile[:, 1])[0]
                if is_standing
                else wall.middle_of(cleaned.profile)
            )
            matrix = drawing.frame @ Matrix.Translation((cleaned.axis, 0, level))
            object_utils.object_data_add(context, data).matrix_world = matrix
        shown = partial(in_scene_units, category="LENGTH", digits=3)
        self.report({"INFO"}, cleaned.report(shown, wall, settings.width, settings.height))

    def _is_given(self, name: str) -> bool:
        return self.properties.is_property_set(name, ghost=False)

    def _given(self, parameters: tuple[Parameter, ...]) -> dict[str, float]:
        return values_of(self, [p for p in parameters if self._is_given(p.name)])

    def draw_settings(self, layout: Any) -> None:
        draw_parameters(layout, self, REVOLVED.sizes if self.is_placed() else OUTLINE_PARAMETERS)
        if not self.is_placed():
            layout.prop(self, "follow")
        layout.separator()
        draw_parameters(layout, self, WALL_PARAMETERS)
        layout.separator()
        draw_finish(layout, self)
        draw_parameters(layout, self, SHAPE_MESH_PARAMETERS)

    def is_placed(self) -> bool:
        return self.profile != "CURVE"


CURVESMITH_OT_add_revolved.__annotations__ |= {
    **{p.name: as_property(p, min=0, options={"SKIP_SAVE"}) for p in REVOLVED.sizes},
    **{p.name: as_property(p, options={"SKIP_SAVE"}) for p in OUTLINE_PARAMETERS + WALL_PARAMETERS},
    **{p.name: as_property(p) for p in FINISH_PARAMETERS + SHAPE_MESH_PARAMETERS},
}
