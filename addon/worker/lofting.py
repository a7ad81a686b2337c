"""Lofting the curves of a .blend file."""

from typing import Any

import bpy
import numpy as np

from ...core.errors import CurvesmithError
from ...core.export.models import Model
from ..reduction.kinds import READERS
from ..shapes import lofting
from ..shapes.sources import picks_of
from .blend_files import open_blend


def lofted(model: Model) -> Model:
    """With the patches through all the visible curves of its `scene`, in meters."""
    assert model.scene
    context: Any = bpy.context
    try:
        open_blend(model.scene)
        objects = [
            obj for obj in context.scene.objects if obj.type in READERS and obj.visible_get()
        ]
        curves = lofting.read_curves(picks_of(context, lofting.in_order(objects)))
        frame = np.diag([*[1 / context.scene.unit_settings.scale_length] * 3, 1])
        return model.with_loft(curves.loft(frame, model.loft_options))
    except CurvesmithError as error:
        raise CurvesmithError(f"{model.scene.name}: {error}") from None
