"""What a live shape or an imported surface stores, and the surface that it stands for."""

import json
from typing import Any

import bpy
import numpy as np
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    FloatProperty,
    FloatVectorProperty,
    StringProperty,
)

from ...core.arrays import Floats
from ...core.errors import CurvesmithError
from ...core.shapes import Surface
from ...core.shapes.parameters import (
    FINISH_PARAMETERS,
    PATCH_MESH_PARAMETERS,
    SHAPE_MESH_PARAMETERS,
    Parameter,
)
from ...core.shapes.revolve.wall import Wall
from ...core.shapes.solids.catalogue import KINDS, REVOLVED
from .. import live
from ..arrays import read_array
from . import surfaces
from .properties import add_shared_properties, values_of


def _volume(settings: Any) -> float:
    return settings.measures()[0] or 0.0


def _area(settings: Any) -> float:
    return settings.measures()[1]


class CurvesmithOffset(bpy.types.PropertyGroup):
    co: FloatVectorProperty(
        name="Offset",
        description="How far a control point is moved; on a shape, in halves of its outer size",
        subtype="XYZ",
        **live.INPUT,
    )


class CurvesmithProfilePoint(bpy.types.PropertyGroup):
    co: FloatVectorProperty(
        name="Position",
        description="Radius and height. The whole profile is stretched to the shape's sizes",
        size=2,
        **live.INPUT,
    )


class Stored:
    """Mixed into `mesh.curvesmith`."""

    shape: StringProperty(
        name="Shape", description="Which shape this is, or empty for a loft or imported patches"
    )
    patch_file: StringProperty(
        description="Imported patches, as the text of a .bpt file", options={"HIDDEN"}
    )
    lofted: StringProperty(description="A loft's patches and UVs, as JSON", options={"HIDDEN"})
    placing: StringProperty(
        description="Where a loft and its curves were last seen, as JSON", options={"HIDDEN"}
    )
    mold: StringProperty(
        description="A fitted ellipsoid's own control points, as JSON", options={"HIDDEN"}
    )
    faces: StringProperty(description="Checksum of the faces and UVs built", options={"HIDDEN"})
    built: StringProperty(description="The parameters last built, as JSON", options={"HIDDEN"})
    drawn: FloatVectorProperty(
        description="The width, height and middle of the profile in the curves last read",
        options={"HIDDEN"},
    )
    creases: BoolProperty(
        description="Sharp edges are creased too. Shapes of format 2 have none", options={"HIDDEN"}
    )
    applied: FloatVectorProperty(
        description="The transforms applied to the mesh that no size took over: a matrix, by rows",
        size=16,
        default=np.identity(4).ravel().tolist(),
        options={"HIDDEN"},
    )
    offsets: CollectionProperty(
        type=CurvesmithOffset,
        name="Offsets",
        description="The edits to each control point",
        override={"LIBRARY_OVERRIDABLE", "NO_PROPERTY_NAME"},
    )
    profile: CollectionProperty(
        type=CurvesmithProfilePoint,
        name="Profile",
        description="What a revolved shape sweeps: knot, handle, handle, knot, and so on",
        override={"LIBRARY_OVERRIDABLE", "NO_PROPERTY_NAME"},
    )
    edit_profile: BoolProperty(
        name="Profile Only",
        description="Edit a revolved shape by its profile, and not by every control point",
        default=True,
        **live.INPUT,
    )
    keep_smooth: BoolProperty(
        name="Keep Smooth",
        description="Move neighboring control points along, so that patch borders stay smooth",
        default=True,
        **live.INPUT,
    )
    keep_symmetric: BoolProperty(
        name="Keep Symmetric",
        description="Move whole rings of control points, so that edits are the same all around",
        **live.INPUT,
    )
    volume: FloatProperty(
        name="Volume",
        description="Volume inside the true surface, before the object's scale and modifiers",
        unit="VOLUME",
        get=_volume,
    )
    area: FloatProperty(
        name="Area",
        description="Area of the true surface, before the object's scale and modifiers",
        unit="AREA",
        get=_area,
    )

    def parameters(self) -> tuple[Parameter, ...]:
        return KINDS[self.shape].parameters if self.shape in KINDS else ()

    def finish_parameters(self) -> tuple[Parameter, ...]:
        return FINISH_PARAMETERS if self.shape else ()

    def mesh_parameters(self) -> tuple[Parameter, ...]:
        return SHAPE_MESH_PARAMETERS if self.shape else PATCH_MESH_PARAMETERS

    def matrix(self) -> Floats:
        """From the shape's own axes to the object's."""
        return np.array(self.applied[:]).reshape(4, 4)

    def net_matrix(self: Any) -> Floats:
        """As `matrix` for the control points, which come before the cut and the lift."""
        if not self.shape:
            return self.matrix()
        stretch, finish = 1 / (1 - self.flat_base), np.identity(4)
        lift = (self.origin == "BASE") - self.flat_base * stretch
        finish[2, 2:] = stretch, lift * self.base().half_extents[2]
        return self.matrix() @ finish

    def surface(self) -> Surface:
        """The true surface in the object's space, edited and finished."""
        return surfaces.placed(self.own_surface(), tuple(self.applied))

    def measures(self) -> tuple[float | None, float]:
        """The volume, or None if the surface is open, and the area."""
        try:
            return surfaces.measures(self.surface())
        except CurvesmithError:  # `status` says why there is no surface
            return None, 0.0

    def last_built(self) -> dict[str, Any]:
        return json.loads(self.built or "{}")

    def waiting(self: Any) -> list[str]:
        """The labels of the settings that the mesh does not show."""
        if not self.status or self.edited:
            return []
        built, now = self.last_built(), self._values()
        # What was built has the resolution that a deviation gave, or that was rounded up for quads.
        now["resolution"] += now["resolution"] % 2 * (now.get("topology") == "QUADS")
        if now.pop("deviation"):
            del now["resolution"]
        changed = {name for name, value in now.items() if built.get(name, value) != value}
        labels = [
            parameter.label for parameter in self._all_parameters() if parameter.name in changed
        ]
        return labels + ["Control Points"] * ("points" in changed)

    def is_as_set(self: Any) -> bool:
        """Whether the mesh has the surface that the settings give, however coarse it is."""
        return not self.edited and {p.label for p in self.mesh_parameters()} >= set(self.waiting())

    def read_profile(self) -> Floats:
        return read_array(self.profile, "co", np.float32, 2).astype(float)

    def write_profile(self, profile: Floats) -> None:
        live.inputs.resize(self.profile, len(profile))
        live.foreach_set(self.profile, "co", profile.astype(np.float32))

    def wall(self: Any) -> Wall:
        return Wall(self.thickness, self.rim)

    def outside(self: Any) -> Floats:
        """A revolved shape's profile at its real size, without its wall."""
        return surfaces.outside(self.read_profile().tobytes(), self.wall(), self.width, self.height)

    def read_offsets(self) -> Floats:
        return read_array(self.offsets, "co", np.float32, 3)

    def write_offsets(self, offsets: Floats) -> None:
        live.inputs.resize(self.offsets, len(offsets))
        live.foreach_set(self.offsets, "co", offsets.astype(np.float32))

    def base(self, values: dict[str, Any] | None = None) -> Any:
        """The surface without edits, for the parameters in `values` or else the present ones."""
        if not self.shape:
            return (
                surfaces.lofted(self.lofted) if self.lofted else surfaces.imported(self.patch_file)
            )
        values = values or values_of(self, self.parameters())
        own = {p.name: values[p.name] for p in self.parameters()}
        if self.shape == REVOLVED.name:
            return surfaces.unfinished(self.read_profile().tobytes(), **own)
        return surfaces.molded(self.mold, **own) if self.mold else surfaces.shape(self.shape, **own)

    def own_surface(self, values: dict[str, Any] | None = None) -> Any:
        """Edited and finished, on the shape's own axes."""
        values = values or self._values()
        surface = self.edited_surface(values)
        if not self.shape:
            return surface
        solid = surfaces.finished(surface, **{p.name: values[p.name] for p in FINISH_PARAMETERS})
        return solid.with_rows(tuple(map(tuple, values["rows"]))) if "rows" in values else solid

    def edited_surface(self, values: dict[str, Any] | None = None) -> Surface:
        base, offsets = self.base(values), self.read_offsets()
        if not offsets.any():
            return base
        return surfaces.edited(base, offsets.tobytes(), self.keep_smooth, self.keep_symmetric)

    def _all_parameters(self) -> tuple[Parameter, ...]:
        return self.parameters() + self.finish_parameters() + self.mesh_parameters()

    def _values(self) -> dict[str, Any]:
        points = live.checksum([self.read_profile(), self.read_offsets()])
        return values_of(self, self._all_parameters()) | {"points": points}


add_shared_properties(Stored)
