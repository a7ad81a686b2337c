"""Blender's properties and their layout, derived from the parameters that core describes."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from bpy.props import EnumProperty, FloatProperty, IntProperty

from ...core.shapes.loft import LOFT_PARAMETERS
from ...core.shapes.parameters import (
    FINISH_PARAMETERS,
    OUTLINE_PARAMETERS,
    SHAPE_MESH_PARAMETERS,
    Parameter,
)
from ...core.shapes.solids.catalogue import KINDS, Kind
from .. import live

# From the menu a shape has 64 edges round it, and so a round outline.
MENU_RESOLUTION = 16
# How far dragging a slider goes; typing goes further.
SOFT_LENGTHS = (0.001, 100.0)
SOFT_COUNTS = {"resolution": 64, "seed": 1000}


def as_property(parameter: Parameter, **options: Any) -> Any:
    """Lengths and counts have no hard maximum: too much is refused, not silently clamped."""
    common = {
        "name": parameter.label,
        "description": parameter.description,
        "default": parameter.default,
        **options,
    }
    if parameter.kind == "CHOICE":
        items = [(choice.name, choice.label, choice.description) for choice in parameter.choices]
        return EnumProperty(items=items, **common)
    if parameter.kind == "COUNT":
        return IntProperty(
            min=int(parameter.minimum), soft_max=SOFT_COUNTS[parameter.name], **common
        )
    if parameter.kind == "FACTOR":
        return FloatProperty(
            min=parameter.minimum, max=parameter.maximum, subtype="FACTOR", precision=3, **common
        )
    common.setdefault("min", parameter.minimum)
    return FloatProperty(
        soft_min=SOFT_LENGTHS[0] if parameter.minimum else 0,
        soft_max=SOFT_LENGTHS[1],
        step=1 if parameter.minimum else 0.1,
        precision=4,
        subtype="DISTANCE",
        unit="LENGTH",
        **common,
    )


def add_shared_properties(definition: type) -> None:
    """Shapes that share a parameter's name share its property, in files and in keyframes."""
    sharers: dict[str, list[Parameter]] = {}
    own = [parameter for kind in KINDS.values() for parameter in kind.parameters]
    for parameter in (
        *own,
        *FINISH_PARAMETERS,
        *OUTLINE_PARAMETERS,
        *LOFT_PARAMETERS,
        *SHAPE_MESH_PARAMETERS,
    ):
        sharers.setdefault(parameter.name, []).append(parameter)
    for name, (first, *others) in sharers.items():
        is_common = all(other.default == first.default for other in others)
        options = {} if is_common else _resetting_by_shape(first)
        definition.__annotations__[name] = as_property(first, **(live.INPUT | options))


def _resetting_by_shape(parameter: Parameter) -> dict[str, Any]:
    """A property has one default. So it is a number that nobody types, which means "my own"."""
    marker = float(np.nextafter(np.float32(parameter.default), np.float32(np.inf)))

    def changed(settings: Any, context: Any) -> None:
        own = [p.default for p in settings.parameters() if p.name == parameter.name]
        is_reset = getattr(settings, parameter.name) == marker
        if own and is_reset and not live.is_being_edited(settings.id_data):
            setattr(settings, parameter.name, own[0])
        else:
            live.setting_changed(settings, context)

    return {"default": marker, "update": changed}


def values_of(owner: Any, parameters: Iterable[Parameter]) -> dict[str, Any]:
    return {parameter.name: getattr(owner, parameter.name) for parameter in parameters}


def draw_shape(layout: Any, owner: Any, kind: Kind) -> None:
    for parameters in filter(None, (kind.sizes, kind.proportions)):
        draw_parameters(layout, owner, parameters)
        layout.separator()
    draw_finish(layout, owner)


def draw_finish(layout: Any, owner: Any) -> None:
    draw_parameters(layout, owner, FINISH_PARAMETERS)
    layout.separator()


def draw_parameters(layout: Any, owner: Any, parameters: Iterable[Parameter]) -> None:
    column = layout.column()
    waiting = owner.waiting() if hasattr(owner, "waiting") else ()
    for parameter in parameters:
        row = column.row()
        row.active = not (parameter.name == "resolution" and owner.deviation > 0)
        row.active &= parameter.name != "seed" or owner.variation > 0
        row.active &= parameter.name != "rim" or owner.thickness > 0
        row.alert = parameter.label in waiting
        row.prop(owner, parameter.name)
