"""Curve objects."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....core.curves.attributes import Attributes, Role
from ....core.curves.reduce import Choices, Result
from ....core.curves.resolution import needed_resolution
from ....core.curves.strands import BEZIER, NURBS, POLY, Strands
from ..spline_data import LINEAR, POINTS, SELECTION, TYPES, SplineData, is_filled
from .rig import Rig
from .shape_keys import read_keys, write_keys
from .source import Source, Survey, is_deformed, placed, world_matrix
from .surface import Surface

KINDS = {"BEZIER": BEZIER, "POLY": POLY, "NURBS": NURBS}
ROLES = {"radius": Role.SIZE, "tilt": Role.ANGLE, "weight_softbody": Role.CARRIED}
ROLES |= dict.fromkeys(("hide", *SELECTION), Role.LABEL)


def read_curve(obj: Any, survey: Survey, choices: Choices) -> list[Source]:
    if not obj.data.splines:
        return []
    source = CurveSource(obj, survey, choices)
    source.rig.require_movable()
    return [source]


class CurveSource(Source):
    def __init__(self, obj: Any, survey: Survey, choices: Choices) -> None:
        self.name, self.obj, self.curve = obj.name, obj, obj.data
        self.users = survey.users_of(obj)
        self.splines = [SplineData.read(spline) for spline in self.curve.splines]
        self.rig = Rig(self.users, self.splines, survey)
        self.strands = self._read(choices.selected_only)

    def _read(self, selected_only: bool) -> Strands:
        curve, splines = self.curve, [spline.as_bezier() for spline in self.splines]

        def joined(name: str) -> Floats:
            return np.concatenate([spline.arrays[name] for spline in splines])

        def setting(*names: str) -> Floats:
            return np.array([[spline.settings[name] for name in names] for spline in self.splines])

        counts = np.array([len(spline) for spline in splines])
        kinds = np.array([KINDS[spline.type] for spline in self.splines])
        closed, resolution, material, *nurbs = setting(
            "use_cyclic_u",
            "resolution_u",
            "material_index",
            "order_u",
            "use_endpoint_u",
            "use_bezier_u",
        ).T
        closed = (closed > 0) & (counts > 1)
        values = {name: joined(name) for name in ROLES}
        keys, key_values, key_roles = read_keys(curve, self.splines)
        return Strands.of(
            np.stack([joined(name) for name in POINTS], axis=1),
            counts,
            keys=keys,
            types=np.stack([joined(name) for name in TYPES], axis=1),
            weights=np.concatenate([spline.weights for spline in self.splines]),
            attributes=Attributes(values | key_values, ROLES | key_roles),
            selected=~values["hide"] & (values["select_control_point"] | (not selected_only)),
            held=self.rig.held,
            kinds=kinds,
            closed=closed,
            resolution=resolution,
            nurbs=np.stack(nurbs, axis=1),
            eased=setting(*LINEAR) != "LINEAR",
            fill=np.where(closed & is_filled(curve), 0, -1),
            group=np.full(len(counts), -1) if self.rig else material,
            altered=kinds == POLY,
            subdivides_lines=curve.taper_object is not None,
            is_deformed=is_deformed(self.users),
            **placed([world_matrix(user) for user in self.users]),
        )

    def write(self, result: Result, choices: Choices) -> list[str]:
        curve, after = self.curve, result.after
        surface = Surface(self.users)
        changes: dict[int, SplineData | None] = dict.fromkeys(result.swallowed.tolist())
        for at in np.flatnonzero(result.changed).tolist():
            index = int(after.index[at])
            changes[index] = SplineData.of(after, at, self.splines[index])

        self.rig.replace_splines(changes, result)
        if curve.shape_keys:
            write_keys(self.obj, self.strands, result)
        if choices.adjust_resolution and curve.render_resolution_u:
            curve.render_resolution_u = _render_resolution(curve.render_resolution_u, result)
        return surface.keep(self.strands, result)


def _render_resolution(resolution: int, result: Result) -> int:
    """The new Render U, which is one number for all the splines."""
    before, after = (
        replace(strands, resolution=np.full(len(strands.counts), resolution))
        for strands in (result.before, result.after)
    )
    return int(needed_resolution(before, after, result.tolerance)[result.changed].max())
