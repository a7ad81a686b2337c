"""Add Loft: a live surface through the selected curves."""

from functools import partial
from math import isqrt
from typing import Any

import numpy as np
from bpy.props import BoolProperty
from bpy_extras import object_utils
from mathutils import Matrix

from ...core.shapes.loft import LOFT_PARAMETERS
from ...core.shapes.parameters import PATCH_MESH_PARAMETERS, TOLERANCE
from .. import live
from ..units import in_scene_units
from . import lofting
from .creation import new_patches
from .properties import MENU_RESOLUTION, as_property, draw_parameters, values_of
from .sources import picks_of, selected_curves

SETTINGS = (*LOFT_PARAMETERS, TOLERANCE)
# With about this many faces a loft looks smooth, and is light enough to drag.
FACES = 12_000


class CURVESMITH_OT_add_loft(live.AddOperator):
    """Construct a surface through the selected curves: sections, with any guides or a path"""

    bl_idname = "curvesmith.add_loft"
    bl_label = "Loft"

    follow: BoolProperty(
        name="Follow Curves",
        description="Change along with the curves, as long as they exist",
        default=True,
    )

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """It has no sizes for the grid to scale."""
        return self.execute(context)

    def run(self: Any, context: Any) -> None:
        picks = picks_of(context, lofting.in_order(selected_curves(context)))
        curves = lofting.read_curves(picks)
        place = Matrix.Translation(curves.center().tolist())
        made = curves.loft(np.array(place), lofting.options_of(self))
        suited = isqrt(FACES // len(made.surface.net.indices))
        self.suggest(resolution=min(max(suited, 2), MENU_RESOLUTION))
        data = new_patches(made.surface, "Loft", **values_of(self, PATCH_MESH_PARAMETERS))

        live.enter_object_mode(context)
        object_utils.object_data_add(context, data).matrix_world = place
        with live.editing(data) as settings:
            for name, value in values_of(self, SETTINGS).items():
                setattr(settings, name, value)
            if self.follow:
                settings.remember(picks)
                settings.follow = True
                lofting.start_following(settings, curves, np.array(place))
        self.report({"INFO"}, made.report(partial(in_scene_units, category="LENGTH", digits=3)))

    def draw_settings(self, layout: Any) -> None:
        draw_parameters(layout, self, SETTINGS)
        layout.prop(self, "follow")
        layout.separator()
        draw_parameters(layout, self, PATCH_MESH_PARAMETERS)

    def is_placed(self) -> bool:
        return False


# What corrected one loft would spoil the next.
CURVESMITH_OT_add_loft.__annotations__ |= {
    p.name: as_property(p, options={"SKIP_SAVE"}) for p in SETTINGS + PATCH_MESH_PARAMETERS
}
