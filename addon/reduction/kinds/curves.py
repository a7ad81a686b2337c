"""Curves objects: hair, and whatever else Geometry Nodes and importers make."""

from typing import Any

import numpy as np

from ....core.curves.reduce import Choices, Result
from ....core.curves.strands import BEZIER
from .follow_handles import add_modifier, is_ours, remember_points
from .geometry import Geometry, require_writable
from .source import Source, Survey, placed, world_matrix

_ADDED = (
    "Added the Follow Handles modifier, which renderers need. "
    "Apply it before sculpting, as brushes do not move handles"
)


def read_curves(obj: Any, survey: Survey, choices: Choices) -> list[Source]:
    require_writable("Curves")
    return [CurvesSource(obj, survey, choices)] if len(obj.data.points) else []


class CurvesSource(Source):
    def __init__(self, obj: Any, survey: Survey, choices: Choices) -> None:
        self.name, self.users, curves = obj.name, survey.users_of(obj), obj.data
        self.geometry = Geometry(curves, curves.curve_offset_data, curves.resize_curves)
        self.strands = self.geometry.read(
            {},
            selected=self.geometry.selection() | (not choices.selected_only),
            scene=np.full(len(self.geometry.counts), -1),
            is_deformed=not all(is_ours(m) for user in self.users for m in user.modifiers),
            **placed([world_matrix(user) for user in self.users]),
        )

    def write(self, result: Result, choices: Choices) -> list[str]:
        self.geometry.write(self.strands, result)
        self.geometry.data.update_tag()
        if choices.adjust_resolution and np.any(result.before.kinds[result.changed] != BEZIER):
            remember_points(self.geometry, self.strands, result)
            for user in self.users:
                if add_modifier(user):
                    self.note = _ADDED
        return []
