"""What a live shape or an imported surface stores in its mesh, as `mesh.curvesmith`."""

from functools import lru_cache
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

from ...core.arrays import Floats, Ints
from ...core.errors import CurvesmithError
from ...core.shapes import Surface, shape
from ...core.shapes.catalogue import SHAPES, find_kind
from ...core.shapes.editing import apply_edits, drag, resized
from ...core.shapes.parameters import PATCH_MESH_PARAMETERS, SHAPE_MESH_PARAMETERS, Parameter
from ...core.shapes.patch_files import format_patches, parse_patches
from .. import live
from ..live.definition import fingerprint
from . import meshes
from .properties import as_property, values_of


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


class CurvesmithShape(live.Definition, bpy.types.PropertyGroup):
    NOT_INPUTS = ("volume", "area", "faces")

    shape: StringProperty(
        name="Shape", description="Which shape this is, or empty for imported patches"
    )
    patch_file: StringProperty(
        description="Imported patches, as the text of a .bpt file", options={"HIDDEN"}
    )
    faces: StringProperty(description="Checksum of the faces and UVs built", options={"HIDDEN"})
    offsets: CollectionProperty(
        type=CurvesmithOffset,
        name="Offsets",
        description="The edits to each control point",
        override={"LIBRARY_OVERRIDABLE", "NO_PROPERTY_NAME"},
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
        return SHAPES[self.shape].parameters if self.shape in SHAPES else ()

    def mesh_parameters(self) -> tuple[Parameter, ...]:
        return SHAPE_MESH_PARAMETERS if self.shape else PATCH_MESH_PARAMETERS

    def surface(self) -> Surface:
        """The true surface, with the edits to its control points."""
        base, offsets = self._base(), self.read_offsets()
        if not offsets.any():
            return base
        return _edited(base, offsets.tobytes(), self.keep_smooth, self.keep_symmetric)

    def measures(self) -> tuple[float | None, float]:
        """The volume, or None if the surface is open, and the area."""
        try:
            return _measures(self.surface())
        except CurvesmithError:  # `status` says why there is no surface
            return None, 0.0

    def build(self, data: Any) -> None:
        surface = self.surface()
        mesh = surface.mesh(**values_of(self, self.mesh_parameters()))
        is_fresh_start = not data.curvesmith.geometry
        if not is_fresh_start and meshes.has_layout_of(data, mesh):
            meshes.write_positions(data, mesh.vertices)
            return
        patch_count = len(surface.net.indices)
        if not (is_fresh_start or data.library or data.override_library):
            _refuse_to_discard(data, patch_count)
        per_patch = meshes.read_per_patch(data, patch_count)
        meshes.write_mesh(data, mesh)
        meshes.write_per_patch(data, per_patch)
        data.curvesmith.faces = meshes.layout_checksum(data)

    def geometry_stamp(self) -> str:
        return meshes.positions_checksum(self.id_data)

    def adopt_edits(self) -> None:
        """Only Apply Scale can be taken over, as new sizes."""
        data: Any = self.id_data
        sizes = None
        if self.shape and self.inputs == fingerprint(self):
            built = self.surface().mesh(**values_of(self, self.mesh_parameters())).vertices
            kind = SHAPES[self.shape]
            sizes = resized(kind, values_of(self, kind.sizes), built, meshes.read_positions(data))
        if not sizes or any(live.animation.is_animated(data, f"curvesmith.{n}") for n in sizes):
            raise CurvesmithError(
                "The mesh was edited by hand, or had a transform applied, "
                "so it no longer follows the settings"
            )
        for name, size in sizes.items():
            setattr(self, name, size)

    def control_net(self) -> tuple[Floats, Ints]:
        surface = self.surface()
        return surface.points.copy(), surface.net.edges  # the surface is cached and shared

    def move_control_points(self, points: Floats) -> None:
        options = {"smooth": self.keep_smooth, "symmetric": self.keep_symmetric}
        self.write_offsets(drag(self._base(), self.surface().points, points, **options))

    def read_offsets(self) -> Floats:
        offsets = np.empty((len(self.offsets), 3), dtype=np.float32)
        self.offsets.foreach_get("co", offsets.ravel())
        return offsets

    def write_offsets(self, offsets: Floats) -> None:
        for _ in range(len(offsets) - len(self.offsets)):
            self.offsets.add()
        live.foreach_set(self.offsets, "co", offsets.astype(np.float32))

    def _base(self) -> Surface:
        if not self.shape:
            return _imported(self.patch_file)
        return _shape(self.shape, **values_of(self, self.parameters()))


# Shapes that share a parameter's name share the property, which has the first one's default.
for _parameter in (*(p for k in SHAPES.values() for p in k.parameters), *SHAPE_MESH_PARAMETERS):
    CurvesmithShape.__annotations__.setdefault(
        _parameter.name, as_property(_parameter, **live.INPUT)
    )

# Panels and the overlay ask for the same surface at every redraw.
_shape = lru_cache(maxsize=64)(shape)
_imported = lru_cache(maxsize=16)(parse_patches)


@lru_cache(maxsize=4)
def _edited(base: Surface, offsets: bytes, smooth: bool, symmetric: bool) -> Surface:
    array = np.frombuffer(offsets, dtype=np.float32).reshape(-1, 3).astype(float)
    return apply_edits(base, array, smooth=smooth, symmetric=symmetric)


@lru_cache(maxsize=4)
def _measures(surface: Surface) -> tuple[float | None, float]:
    return surface.volume, surface.area


def _refuse_to_discard(data: Any, patch_count: int) -> None:
    lost = meshes.additions(data, patch_count)
    if data.curvesmith.faces != meshes.layout_checksum(data):
        lost.append("edits to faces or UVs")
    if lost:
        raise CurvesmithError(
            f"New faces would discard this mesh's {', '.join(lost)}: "
            "set the resolution and topology back, or Rebuild to go ahead"
        )


def new_shape(name: str, /, **values: Any) -> Any:
    """A live mesh of a shape, from any of its own parameters and those of its mesh."""
    kind = find_kind(name)
    mesh_values = {p.name: p.check(values.pop(p.name, p.default)) for p in SHAPE_MESH_PARAMETERS}
    return _new(kind.name.title(), {"shape": kind.name, **kind.complete(values), **mesh_values})


def new_patches(surface: Surface, name: str, **values: Any) -> Any:
    """A live mesh of any surface."""
    mesh_values = {p.name: p.check(values.get(p.name, p.default)) for p in PATCH_MESH_PARAMETERS}
    return _new(name, {"patch_file": format_patches(surface), **mesh_values})


def _new(name: str, values: dict[str, Any]) -> Any:
    data = bpy.data.meshes.new(name)
    try:
        with live.editing(data) as definition:
            for key, value in values.items():
                setattr(definition, key, value)
            definition.write_offsets(np.zeros_like(definition.surface().points))
    except CurvesmithError:
        bpy.data.meshes.remove(data)
        raise
    return data
