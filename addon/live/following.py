"""Definitions that follow curves in the scene.

A follower copies what it reads into its own inputs, with a checksum of the curves. So it stays
whole when they are deleted, and after undo or loading the checksum says whether to read again.
"""

import json
import zlib
from collections.abc import Iterable
from typing import Any, NamedTuple

import bpy
from bpy.props import BoolProperty, CollectionProperty, PointerProperty, StringProperty

from ...core.arrays import Floats
from .access import definition_of

GONE = "A curve that it followed is gone, so it stays as it is"


class Pick(NamedTuple):
    """An object, and if only some of its splines were chosen, a note of which."""

    obj: Any
    choice: Any = None


class CurvesmithSource(bpy.types.PropertyGroup):
    curve: PointerProperty(type=bpy.types.Object, name="Curve", description="What is followed")
    choice: StringProperty(description="Which of its splines, as JSON", options={"HIDDEN"})


def _follow_changed(definition: Any, _context: Any) -> None:
    definition.followed = ""
    definition.refresh()


class Follower:
    """Mixed into a `Definition`, before it. None of these is an input."""

    FOLLOWING = frozenset(("follow", "sources", "followed"))

    follow: BoolProperty(
        name="Follow Curves",
        description="Change along with the curves that this was made from",
        options=set(),
        update=_follow_changed,
    )
    sources: CollectionProperty(
        type=CurvesmithSource, name="Sources", description="The curves that this was made from"
    )
    followed: StringProperty(description="Checksum of the curves last read", options={"HIDDEN"})

    def read_sources(self, picks: list[Pick], rendering: Any) -> None:
        """Store what the curves give, unless it is what was `followed`. May raise.

        `rendering` is a render's dependency graph, or None.
        """
        raise NotImplementedError

    def remember(self: Any, picks: Iterable[Pick]) -> None:
        # Blender 5.0 clears references to a removed object only in data that has a group of custom
        # properties, however empty. Elsewhere it leaves them dangling, and crashes.
        self.id_data.id_properties_ensure()
        for pick in picks:
            source = self.sources.add()
            source.curve, source.choice = pick.obj, json.dumps(pick.choice)

    def has_sources(self) -> bool:
        """Deleting a curve only takes it out of its collections, since this still refers to it."""
        curves = [source.curve for source in self.sources]
        return bool(curves) and all(c and c.original.users_collection for c in curves)

    def followed_objects(self: Any) -> list[Any]:
        is_local = not (self.id_data.library or self.id_data.override_library)
        is_on = self.follow and is_local and self.has_sources()
        return [source.curve.original for source in self.sources] if is_on else []

    def catch_up(self, depsgraph: Any = None) -> None:
        """A render's frame is only on the evaluated copies of the curves."""
        if curves := self.followed_objects():
            rendering = depsgraph if depsgraph and depsgraph.mode == "RENDER" else None
            if rendering:
                curves = [curve.evaluated_get(depsgraph) for curve in curves]
            choices = (json.loads(source.choice or "null") for source in self.sources)
            self.read_sources(list(map(Pick, curves, choices)), rendering)


def checksum(arrays: Iterable[Floats], *settings: Any) -> str:
    parts = [repr(settings).encode(), *(f"{a.shape}".encode() + a.tobytes() for a in arrays)]
    return f"{zlib.crc32(b''.join(parts)):08x}"


def followers(objects: Iterable[Any]) -> list[Any]:
    """The meshes that follow any of these, and those of these that follow anything."""
    objects = list(objects)
    # A curve that is followed has one more user, which spares most searches.
    curves = {obj for obj in objects if obj.type != "MESH" and obj.users > 1}
    own = {obj.data for obj in objects if obj.type == "MESH"}
    definitions = filter(None, map(definition_of, bpy.data.meshes if curves else own))
    followed = ((each.id_data, each.followed_objects()) for each in definitions)
    return [data for data, its in followed if its and (data in own or curves.intersection(its))]
