"""New live meshes."""

import json
from typing import Any

import bpy

from ...core.arrays import Floats
from ...core.errors import CurvesmithError
from ...core.shapes import Surface
from ...core.shapes.files.patch_files import format_patches
from ...core.shapes.loft import Lofted
from ...core.shapes.parameters import (
    FINISH_PARAMETERS,
    PATCH_MESH_PARAMETERS,
    SHAPE_MESH_PARAMETERS,
)
from ...core.shapes.revolve import lathe
from ...core.shapes.solids.catalogue import REVOLVED, Kind, find_kind
from ...core.shapes.solids.solid import swept_values
from .. import live


def new_shape(name: str, /, mold: Floats | None = None, **values: Any) -> Any:
    """A live mesh of a shape, from any of its own parameters and those of its finish and mesh.

    An ellipsoid may have a `mold`: see `core.shapes.solid.molded`.
    """
    kind = find_kind(name)
    molded = {} if mold is None else {"mold": json.dumps(mold.tolist())}
    return _new(kind.name.title(), _settings(kind, values) | molded)


def new_revolved(profile: Floats, name: str, **values: Any) -> Any:
    """As `new_shape` for a profile (3n + 1, 2) of (r, z), whose own sizes are the defaults."""
    given = {p.name: values[p.name] for p in REVOLVED.parameters if p.name in values}
    return _new(
        name, _settings(REVOLVED, values | swept_values(profile, given)), lathe.in_halves(profile)
    )


def new_patches(surface: Surface, name: str, **values: Any) -> Any:
    """A live mesh of any surface."""
    mesh_values = {p.name: p.check(values.get(p.name, p.default)) for p in PATCH_MESH_PARAMETERS}
    if isinstance(surface, Lofted):
        return _new(name, {"lofted": surface.as_text(), "creases": True, **mesh_values})
    return _new(name, {"patch_file": format_patches(surface), **mesh_values})


def _settings(kind: Kind, values: dict[str, Any]) -> dict[str, Any]:
    shared = FINISH_PARAMETERS + SHAPE_MESH_PARAMETERS
    common = {p.name: p.check(values.pop(p.name, p.default)) for p in shared}
    return {"shape": kind.name, "creases": True, **kind.complete(values), **common}


def _new(name: str, values: dict[str, Any], profile: Floats | None = None) -> Any:
    data = bpy.data.meshes.new(name)
    try:
        with live.editing(data) as definition:
            for key, value in values.items():
                if getattr(definition, key) != value:  # each would cost a callback
                    setattr(definition, key, value)
            if profile is not None:
                definition.write_profile(profile)
            live.inputs.resize(definition.offsets, len(definition.base().points))
    except CurvesmithError:
        bpy.data.meshes.remove(data)
        raise
    return data
