"""What every live object stores, and what each kind of them must be able to do."""

from typing import Any, ClassVar

from bpy.props import BoolProperty, IntProperty, PointerProperty, StringProperty

from ...core.arrays import Floats, Ints
from ..registry import Registry
from . import animation
from .building import refresh


class Definition:
    """Mixed into the property group that defines one kind of live object.

    Give each input the options `INPUT`, and add to `NOT_INPUTS` what does not affect the geometry.
    """

    NOT_INPUTS = frozenset(
        ("name", "version", "status", "edited", "inputs", "geometry", "marks", "show_control_net")
    )
    TOOLS: ClassVar[tuple[str, ...]] = ()  # its own operators, for the Object menu

    version: IntProperty(
        name="Format Version",
        description="Version of the stored data, or 0 where there is none",
        options={"HIDDEN"},
    )
    status: StringProperty(
        name="Status",
        description="Why the geometry does not follow the settings, or empty if it does",
        options={"HIDDEN"},
    )
    edited: BoolProperty(
        name="Edited",
        description="The geometry holds edits that a rebuild would discard",
        options={"HIDDEN"},
    )
    inputs: StringProperty(description="Checksum of the settings last built", options={"HIDDEN"})
    geometry: StringProperty(description="Checksum of the geometry last built", options={"HIDDEN"})
    marks: StringProperty(
        description="The places that the status speaks of, as JSON", options={"HIDDEN"}
    )
    show_control_net: BoolProperty(
        name="Show Control Net",
        description="Draw the control points in the viewport while this object is active",
        options=set(),
        override={"LIBRARY_OVERRIDABLE"},
    )

    def refresh(self: Any) -> None:
        """Rebuild now. Only needed after `foreach_set`, `add` or `remove`, which tell no one."""
        refresh(self.id_data)

    def is_animated(self: Any) -> bool:
        """Whether a keyframe or a driver acts on a setting, or on a curve that it follows."""
        curves = self.followed_objects()
        moves = any(each.animation_data for curve in curves for each in (curve, curve.data))
        return moves or animation.is_animated(self.id_data, "curvesmith.")

    def followed_objects(self) -> list[Any]:
        """The curves that it follows now: see `following`."""
        return []

    def catch_up(self, depsgraph: Any = None) -> None:
        """Bring the inputs up to date with those curves."""

    def edits_its_curves(self) -> bool:
        """Whether they take the place of its control net."""
        return bool(self.followed_objects())

    def tidy_animation(self) -> None:
        """Called at each update of data that has keyframes or drivers."""

    def notice(self) -> str:
        """What reading back the last edit had to change, if anything."""
        return ""

    def build(self, data: Any) -> None:
        """Write the geometry into `data`, or raise `CurvesmithError` before touching it.

        In a render `self` is an evaluated copy that holds the frame's values, so only read it.
        """
        raise NotImplementedError

    def geometry_stamp(self) -> str:
        """A quick checksum of the geometry as it is now."""
        raise NotImplementedError

    def adopt_edits(self) -> None:
        """Change the definition to match geometry that was edited by hand, or say why not."""
        raise NotImplementedError

    def hand_work(self) -> list[str]:
        """The names of all that `start_afresh` would discard."""
        return ["edits by hand"] if self.edited else []

    def start_afresh(self) -> None:
        """Make the next build ignore the geometry that is there."""
        self.inputs = self.geometry = ""

    def prepare_edit_mode(self) -> None:
        """Called at each update while the geometry itself is in Edit Mode."""

    def prepare_control_net(self) -> None:
        """Called before the control net is opened."""

    def control_net(self) -> tuple[Floats, Ints]:
        """The control points (n, 3) in object space, and the edges (m, 2) between them."""
        raise NotImplementedError

    def control_faces(self) -> list[list[int]]:
        """The cells of the control net, if it is that of a surface."""
        return []

    def move_control_points(self, points: Floats) -> None:
        """Store `points`, which are those of `control_net` with some of them moved."""
        raise NotImplementedError

    def select_control_point(self, index: int) -> None:
        """Called when the user has selected just this one in the control net."""


def add_definition(registry: Registry, data_type: type, definition: Any) -> None:
    """Register a subclass of `Definition` as `data_type.curvesmith`."""
    registry.add_classes(definition)
    pointer = PointerProperty(type=definition, name="Curvesmith", override={"LIBRARY_OVERRIDABLE"})
    registry.add_property(data_type, "curvesmith", pointer)


def make_plain(data: Any) -> None:
    """Remove the definition and its animation, and keep the geometry."""
    animation.repath(data, lambda path: None if path.startswith("curvesmith.") else path)
    data.property_unset("curvesmith")
    data.update_tag()
