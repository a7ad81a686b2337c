"""Blender's properties and their layout, derived from the parameters that core describes."""

from collections.abc import Iterable
from typing import Any

from bpy.props import EnumProperty, FloatProperty, IntProperty

from ...core.shapes.catalogue import Kind
from ...core.shapes.parameters import Parameter

# How far dragging a slider goes; typing goes further.
SOFT_LENGTHS = (0.001, 100.0)
SOFT_RESOLUTION = 64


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
        return IntProperty(min=int(parameter.minimum), soft_max=SOFT_RESOLUTION, **common)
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


def values_of(owner: Any, parameters: Iterable[Parameter]) -> dict[str, Any]:
    return {parameter.name: getattr(owner, parameter.name) for parameter in parameters}


def draw_shape(layout: Any, owner: Any, kind: Kind) -> None:
    for parameters in filter(None, (kind.sizes, kind.proportions)):
        draw_parameters(layout, owner, parameters)
        layout.separator()


def draw_parameters(layout: Any, owner: Any, parameters: Iterable[Parameter]) -> None:
    column = layout.column()
    for parameter in parameters:
        row = column.row()
        row.active = not (parameter.name == "resolution" and owner.deviation > 0)
        row.prop(owner, parameter.name)
