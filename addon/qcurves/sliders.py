"""A field for q that can be dragged only as far as its curve stays at hand. Typing goes further.

Blender fixes a property's soft range when it is registered. So q has stand-ins with other ranges,
which store nothing, and a panel draws the one that suits the curve.
"""

from functools import lru_cache
from typing import Any

import bpy
import numpy as np
from bpy.props import FloatProperty

from ...core.qcurves import checks
from ...core.qcurves.reach import largest_tame_q
from .. import live

OWN_LIMIT = 2.0  # that of q itself, which suits a cubic
LIMITS = (1.0, 1.02, 1.05, 1.1, 1.2, 1.4, OWN_LIMIT, 20.0)
_STAND_IN = "_slider_"
_OPERATOR_QS = ("q", "q_start", "q_end")


def q_property(
    name: str = "q", default: float = 0.5, soft_max: float = OWN_LIMIT, **options: Any
) -> Any:
    return FloatProperty(
        name=name,
        description="Bend the curve without moving its points. 1 gives an ordinary Bézier curve",
        default=default,
        min=-checks.MAX_Q,
        max=checks.MAX_Q,
        soft_min=0.01,
        soft_max=soft_max,
        step=1,
        precision=3,
        **options,
    )


def add_stand_ins(cls: type, *names: str, **options: Any) -> None:
    """Give a class stand-ins for its properties `names`, before it is registered."""
    for name in names:
        keywords = cls.__annotations__[name].keywords
        for limit in set(LIMITS) - {OWN_LIMIT}:
            cls.__annotations__[_stand_in(name, limit)] = q_property(
                keywords["name"], keywords["default"], limit, **_forwarding(name), **options
            )


def with_stand_ins(operator: Any) -> Any:
    """Decorates an operator that draws its q with `draw_properties`."""
    names = [name for name in _OPERATOR_QS if name in operator.__annotations__]
    add_stand_ins(operator, *names, options={"HIDDEN", "SKIP_SAVE"})
    return operator


def stand_ins(name: str) -> set[str]:
    return {_stand_in(name, limit) for limit in LIMITS} - {name}


def field(name: str, settings: Any) -> str:
    """The property to draw for `name`, given the definition of the curve that it bends."""
    if settings is None:
        return name
    if settings.is_spline:  # which stays within its handles at any q
        return _stand_in(name, LIMITS[-1])
    return _stand_in(name, _limit(settings.rows().tobytes(), settings.family))


def draw_properties(layout: Any, operator: Any, names: tuple[str, ...]) -> None:
    obj = live.active_object(bpy.context)  # in a redo panel, the curve that was added
    settings = obj.data.curvesmith if obj and obj.type == "CURVE" else None
    for name in names:
        layout.prop(operator, field(name, settings) if name in _OPERATOR_QS else name)


def draw_q(layout: Any, settings: Any) -> None:
    name = field("q", settings)
    if name == "q":
        layout.prop(settings, "q")
        return
    row = layout.row(align=True)
    row.use_property_decorate = False
    row.prop(settings, name)
    # Only q itself has the color of its keyframes and a button for them, so a sliver of it shows.
    sliver = row.row(align=True)
    sliver.ui_units_x, sliver.use_property_split = 0.4, False
    sliver.prop(settings, "q", text="")
    row.prop_decorator(settings, "q")


def take_over_animation(data: Any) -> None:
    """A keyframe or a driver that was put on a stand-in belongs to q."""
    live.animation.merge(data, f"curvesmith.q{_STAND_IN}", "curvesmith.q")


def _stand_in(name: str, limit: float) -> str:
    return name if limit == OWN_LIMIT else f"{name}{_STAND_IN}{LIMITS.index(limit)}"


def _forwarding(name: str) -> dict[str, Any]:
    def read(owner: Any) -> float:
        return getattr(owner, name)

    def write(owner: Any, value: float) -> None:
        if not getattr(owner.id_data, "is_evaluated", False):
            setattr(owner, name, value)

    return {"get": read, "set": write}


@lru_cache(maxsize=8)
def _limit(rows: bytes, family: checks.Family) -> float:
    return largest_tame_q(np.frombuffer(rows).reshape(-1, 4), family, LIMITS)
