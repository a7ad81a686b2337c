"""Bringing the geometry of live data up to date.

Two checksums are stored with the definition: of the inputs that were last built, and of the
geometry that came out. The first says when to rebuild, the second reveals edits made by hand.
Being stored, they stay right through undo, duplication and saving.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...core.errors import CurvesmithError, PlacedError
from .access import FORMAT_VERSION, NEWER_DATA, definition_of, mode_of
from .inputs import fingerprint

WAITS_FOR_SCULPTING = "The settings do not act on a mesh that is being sculpted"

_being_edited: set[int] = set()  # session_uid of each data-block inside `editing`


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


def refresh(data: Any, evaluated: Any = None, depsgraph: Any = None) -> None:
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
    definition.version = FORMAT_VERSION  # all that older formats lack has the right default
    if mode_of(data) == "SCULPT" and not definition.is_animated():
        # Its undo steps hold parts of the mesh, which would no longer fit after a rebuild.
        definition.edited = definition.geometry != definition.geometry_stamp()
        definition.status = WAITS_FOR_SCULPTING
        return
    status = marks = ""
    try:
        with _callbacks_muted(data):
            values = definition if _adopt_edits(data) else (evaluated or data).curvesmith
            for each in dict.fromkeys((definition, values)):
                each.catch_up(depsgraph)
            inputs = fingerprint(values)
            if inputs != definition.inputs:
                values.build(data)
                definition.inputs, definition.geometry = inputs, definition.geometry_stamp()
    except CurvesmithError as error:
        status = str(error)
        marks = (
            json.dumps(np.asarray(error.places).tolist()) if isinstance(error, PlacedError) else ""
        )
    definition.status, definition.marks = status, marks


def follow_mode(obj: Any) -> None:
    """Neither Sculpt Mode nor its strokes report a change to the mesh."""
    definition = definition_of(obj.data) if obj else None
    if definition and (obj.mode == "SCULPT") != (definition.status == WAITS_FOR_SCULPTING):
        refresh(obj.data)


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
