"""What every live object stores, and the one function that brings its geometry up to date.

Two checksums are stored with the definition: of the inputs that were last built, and of the
geometry that came out. The first says when to rebuild, the second reveals edits made by hand.
Being stored, they stay right through undo, duplication and saving.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

import bpy
from bpy.props import BoolProperty, IntProperty, PointerProperty, StringProperty

from ...core.arrays import Floats, Ints
from ...core.errors import CurvesmithError
from ..registry import Registry
from . import animation
from .inputs import fingerprint

FORMAT_VERSION = 2
NEWER_DATA = "Made by a newer Curvesmith and left untouched: update the extension to edit it"
WAITS_FOR_SCULPTING = "The settings do not act on a mesh that is being sculpted"

# Undo in these modes knows only their own strokes.
_BRUSH_MODES = {
    "SCULPT": "Sculpt Mode",
    "VERTEX_PAINT": "Vertex Paint",
    "WEIGHT_PAINT": "Weight Paint",
    "TEXTURE_PAINT": "Texture Paint",
    "PARTICLE_EDIT": "Particle Edit",
}

_being_edited: set[int] = set()  # session_uid of each data-block inside `editing`


class Definition:
    """Mixed into the property group that defines one kind of live object.

    Give each input the options `INPUT`, and add to `NOT_INPUTS` what does not affect the geometry.
    """

    NOT_INPUTS = frozenset(
        ("name", "version", "status", "edited", "inputs", "geometry", "show_control_net")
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
        """Whether a keyframe or a driver acts on a setting."""
        return animation.is_animated(self.id_data, "curvesmith.")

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


def definition_of(data: Any) -> Any:
    """The definition of a live data-block, or None for any other."""
    if not isinstance(data, bpy.types.ID) or "curvesmith" not in data.bl_rna.properties:
        return None
    # Merely reading `data.curvesmith` would store an empty group in a plain mesh.
    if data.is_property_set("curvesmith") and (definition := getattr(data, "curvesmith", None)):
        return definition if definition.version > 0 else None
    return None


def why_read_only(data: Any) -> str:
    """Why no operator may change a live data-block, or "" if one may."""
    if data.curvesmith.version > FORMAT_VERSION:
        return NEWER_DATA
    if data.library:
        return "Linked from a library: make it local, or override it, to change it"
    if data.override_library:
        return "A library override can change settings only: make it local first"
    if data.is_editmode:
        return "Leave Edit Mode to change the settings"
    return ""


def why_not_in_this_mode(data: Any) -> str:
    """Why the mode that `data` is in could not undo a change of settings, or "" if it could."""
    mode = _BRUSH_MODES.get(_mode_of(data))
    return f"Leave {mode} to change the settings" if mode else ""


def is_being_edited(data: Any) -> bool:
    return data.session_uid in _being_edited


@contextmanager
def editing(data: Any) -> Iterator[Any]:
    """Change many settings with one rebuild, which raises if it fails. Makes plain data live."""
    definition = data.curvesmith
    if definition.version > FORMAT_VERSION:
        raise CurvesmithError(NEWER_DATA)
    with _callbacks_muted(data):
        definition.version = FORMAT_VERSION
        yield definition
    refresh(data)
    if definition.status:
        raise CurvesmithError(definition.status)


def make_plain(data: Any) -> None:
    """Remove the definition and its animation, and keep the geometry."""
    animation.repath(data, lambda path: None if path.startswith("curvesmith.") else path)
    data.property_unset("curvesmith")
    data.update_tag()


def refresh(data: Any, evaluated: Any = None) -> None:
    """Rebuild `data` if its inputs changed. A render's inputs are on its `evaluated` copy only."""
    definition = definition_of(data)
    if definition is None or definition.version > FORMAT_VERSION:
        return
    if is_being_edited(data):
        return
    if data.is_editmode:
        definition.prepare_edit_mode()
        return
    if data.library and not data.animation_data:  # linked animation plays, in memory only
        return
    definition.version = FORMAT_VERSION  # all that format 1 lacks has the right default
    if _mode_of(data) == "SCULPT" and not definition.is_animated():
        # Its undo steps hold parts of the mesh, which would no longer fit after a rebuild.
        definition.edited = definition.geometry != definition.geometry_stamp()
        definition.status = WAITS_FOR_SCULPTING
        return
    status = ""
    try:
        with _callbacks_muted(data):
            values = definition if _adopt_edits(data) else (evaluated or data).curvesmith
            inputs = fingerprint(values)
            if inputs != definition.inputs:
                values.build(data)
                definition.inputs, definition.geometry = inputs, definition.geometry_stamp()
    except CurvesmithError as error:
        status = str(error)
    definition.status = status


def follow_mode(obj: Any) -> None:
    """Neither Sculpt Mode nor its strokes report a change to the mesh."""
    definition = definition_of(obj.data) if obj else None
    if definition and (obj.mode == "SCULPT") != (definition.status == WAITS_FOR_SCULPTING):
        refresh(obj.data)


def _mode_of(data: Any) -> str:
    """Only an active object can be in a brush mode, so the others need no look."""
    for manager in bpy.data.window_managers:
        for window in manager.windows:
            obj = window.view_layer.objects.active
            if obj and obj.data == data:
                return obj.mode
    return "OBJECT"


def _adopt_edits(data: Any) -> bool:
    """Whether there were edits by hand. Raises, and leaves `edited` set, if they cannot be kept."""
    definition = data.curvesmith
    # Nobody can edit an override's geometry, but Blender may reset its checksums.
    is_built_here = definition.geometry and not (data.library or data.override_library)
    edited = bool(is_built_here) and definition.geometry != definition.geometry_stamp()
    definition.edited = edited
    if edited:
        definition.adopt_edits()
        definition.edited, definition.inputs = False, ""
        definition.geometry = definition.geometry_stamp()
    return edited


@contextmanager
def _callbacks_muted(data: Any) -> Iterator[None]:
    added = {data.session_uid} - _being_edited
    _being_edited.update(added)
    try:
        yield
    finally:
        _being_edited.difference_update(added)
