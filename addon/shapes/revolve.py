"""Add Revolved Shape: from the active curve's profile, or from one of the starting points."""

from typing import Any

import numpy as np
from bpy.props import EnumProperty
from bpy_extras import object_utils
from mathutils import Matrix

from ...core.arrays import Floats
from ...core.curves import nurbs
from ...core.errors import CurvesmithError
from ...core.geometry import chains
from ...core.shapes.parameters import FINISH_PARAMETERS, OUTLINE_PARAMETERS, SHAPE_MESH_PARAMETERS
from ...core.shapes.revolve import lathe, outlines
from ...core.shapes.revolve.starts import STARTS, start
from ...core.shapes.solids.catalogue import REVOLVED
from ...core.svg.paths import as_chain
from .. import live
from ..reduction.spline_data import POINTS, SplineData
from .creation import new_revolved
from .properties import as_property, draw_finish, draw_parameters, values_of

# One segment can be a vase's whole neck and belly, and needs more edges than a fruit's does.
MENU_RESOLUTION = 24

PROFILES = [
    ("CURVE", "Curve", "Sweep the active curve about its Z axis, or its Y axis if it lies flat"),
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
        source = live.active_object(context) or context.object
        if source is None or source.type != "CURVE":
            raise CurvesmithError("Select a curve to revolve: its profile, beside its Z axis")
        context.view_layer.update()
        location, rotation, scale = source.matrix_world.decompose()
        chain, frame = outlines.flattened(_read_outline(source) * np.array(scale))
        # Blender's importer names a collection after the file, and puts origins at the page's edge.
        on_page = any(".svg" in collection.name.lower() for collection in source.users_collection)
        cleaned = outlines.clean(chain, on_page=on_page, **values_of(self, OUTLINE_PARAMETERS))
        profile, middle = lathe.centered(cleaned.profile)
        data = new_revolved(profile, f"{source.name} Revolved", **values)

        if self._is_given("location") or self._is_given("rotation"):
            self.add_object(context, data)
        else:
            live.enter_object_mode(context)
            is_standing = values["origin"] == "BASE"
            level = chains.extent(cleaned.profile[:, 1])[0] if is_standing else middle
            object_utils.object_data_add(context, data).matrix_world = (
                Matrix.LocRotScale(location, rotation, None)
                @ Matrix(frame.tolist())
                @ Matrix.Translation((cleaned.axis, 0, level))
            )
        self.report({"INFO"}, _summary(cleaned))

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


def _summary(cleaned: outlines.Cleaned) -> str:
    """It names the openings, since one underneath is easily missed."""
    middle = lathe.centered(cleaned.profile)[1]
    places = {"top" if z > middle else "bottom" for _, z in lathe.open_ends(cleaned.profile)}
    made = f"a surface, open at the {' and '.join(sorted(places))}" if places else "a solid"
    return f"Made {made}{', from half of the symmetric outline' if cleaned.is_half else ''}"


def _read_outline(obj: Any) -> Floats:
    """The curve's one spline, or in Edit Mode the active one, as a chain of cubics."""
    splines = obj.data.splines
    if obj.mode == "EDIT" and splines.active:
        splines = [splines.active]
    found = [_as_chain(spline) for spline in map(SplineData.read, splines) if len(spline) > 1]
    if not found:
        raise CurvesmithError("The curve has no spline of two points or more")
    return outlines.only_outline(found)


def _as_chain(spline: SplineData) -> Floats:
    settings, points = spline.settings, spline.arrays["co"][:, :3].astype(float)
    closed = settings["use_cyclic_u"]
    if spline.type == "POLY":
        return chains.through(np.vstack([points, points[: int(closed)]]))
    if spline.type == "BEZIER":
        knots = np.stack([spline.arrays[name] for name in POINTS], axis=1).astype(float)
        return np.concatenate([knots, knots[: int(closed)]]).reshape(-1, 3)[1:-1]
    order = min(settings["order_u"], len(points))
    ends, bezier = settings["use_endpoint_u"], settings["use_bezier_u"]
    if bezier and (len(points) % (order - 1) if closed else len(points) == order and not ends):
        raise CurvesmithError("The NURBS spline has too few points for its order")
    chain = as_chain(nurbs.to_cubics(points, spline.weights, closed, order, ends, bezier)[0])
    return np.vstack([chain[:-1], chain[0]]) if closed else chain
