"""What a live shape or an imported surface stores in its mesh, as `mesh.curvesmith`."""

import json
from contextlib import suppress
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
from ...core.shapes import Mesh, Surface, placement, shape
from ...core.shapes.catalogue import SHAPES, find_kind
from ...core.shapes.editing import apply_edits, drag, transformed
from ...core.shapes.parameters import PATCH_MESH_PARAMETERS, SHAPE_MESH_PARAMETERS, Parameter
from ...core.shapes.patch_files import format_patches, parse_patches
from .. import live
from . import hand_work, meshes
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


class CurvesmithShape(live.Definition, bpy.types.PropertyGroup):
    NOT_INPUTS = live.Definition.NOT_INPUTS | {"volume", "area", "faces", "built"}
    TOOLS = ("reset_control_points",)

    shape: StringProperty(
        name="Shape", description="Which shape this is, or empty for imported patches"
    )
    patch_file: StringProperty(
        description="Imported patches, as the text of a .bpt file", options={"HIDDEN"}
    )
    faces: StringProperty(description="Checksum of the faces and UVs built", options={"HIDDEN"})
    built: StringProperty(description="The parameters last built, as JSON", options={"HIDDEN"})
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

    def matrix(self) -> Floats:
        """From the shape's own axes to the object's."""
        return np.reshape(self.applied, (4, 4))

    def surface(self) -> Surface:
        """The true surface in the object's space, with the edits to its control points."""
        return _placed(self._own_surface(), tuple(self.applied))

    def measures(self) -> tuple[float | None, float]:
        """The volume, or None if the surface is open, and the area."""
        try:
            return _measures(self.surface())
        except CurvesmithError:  # `status` says why there is no surface
            return None, 0.0

    def build(self, data: Any) -> None:
        stored = data.curvesmith
        values = values_of(self, self.parameters() + self.mesh_parameters())
        mesh = self._placed_mesh(values)
        is_fresh_start = not stored.geometry
        if not is_fresh_start and meshes.has_layout_of(data, mesh):
            meshes.write_positions(data, mesh.vertices)
        else:
            is_users = not (is_fresh_start or data.library or data.override_library)
            if is_users and (lost := stored.additions()):
                self._follow_on_old_faces(data, values)
                raise CurvesmithError(
                    f"New faces would discard this mesh's {', '.join(lost)}: "
                    "set the resolution and topology back, or Rebuild to go ahead"
                )
            with hand_work.carried_over(data, self._patch_count()):
                meshes.write_mesh(data, mesh)
            if placement.is_mirror(self.matrix()):
                data.flip_normals()
            stored.faces = meshes.layout_checksum(data)
        stored.built = json.dumps(values | {"resolution": mesh.resolution, "deviation": 0})

    def geometry_stamp(self) -> str:
        return meshes.positions_checksum(self.id_data)

    def adopt_edits(self) -> None:
        """An applied transform or a new origin is taken over; nothing else is."""
        own, matrix = self._built_vertices(), None
        if own is not None:
            matrix = placement.find_matrix(own, meshes.read_positions(self.id_data), self.matrix())
        if own is None or matrix is None:
            raise CurvesmithError(
                "The mesh was edited by hand, or scaled flat, so it no longer follows the settings"
            )
        self._take_over(own, matrix)

    def hand_work(self) -> list[str]:
        moved = ["sculpting and other edits to vertices"] if self.edited else []
        return moved + self.additions()

    def additions(self) -> list[str]:
        """The names of what the user has added that new faces would discard."""
        data: Any = self.id_data
        found = []
        with suppress(CurvesmithError):
            found = hand_work.additions(data, self._patch_count())
        # Applying a mirror flips the faces in some versions of Blender.
        if all(self.faces != meshes.layout_checksum(data, flip) for flip in (False, True)):
            found.append("edits to faces or UVs")
        elif self.faces != meshes.layout_checksum(data) and not placement.is_mirror(self.matrix()):
            found.append("flipped faces")
        return found

    def start_afresh(self) -> None:
        """A mesh that was both sculpted and given a new origin is rebuilt where it is."""
        if self.edited and (own := self._built_vertices()) is not None:
            now = meshes.read_positions(self.id_data)
            self._take_over(own, placement.guess_matrix(own, now, self.matrix()))
        live.Definition.start_afresh(self)

    def control_net(self) -> tuple[Floats, Ints]:
        surface = self._own_surface()  # which is cached and shared
        return placement.placed(surface.points.copy(), self.matrix()), surface.net.edges

    def control_faces(self) -> list[list[int]]:
        return self._base().net.faces

    def move_control_points(self, points: Floats) -> None:
        options = {"smooth": self.keep_smooth, "symmetric": self.keep_symmetric}
        points = placement.placed(points, np.linalg.inv(self.matrix()))
        self.write_offsets(drag(self._base(), self._own_surface().points, points, **options))

    def read_offsets(self) -> Floats:
        offsets = np.empty((len(self.offsets), 3), dtype=np.float32)
        self.offsets.foreach_get("co", offsets.ravel())
        return offsets

    def write_offsets(self, offsets: Floats) -> None:
        live.inputs.resize(self.offsets, len(offsets))
        live.foreach_set(self.offsets, "co", offsets.astype(np.float32))

    def _base(self, values: dict[str, Any] | None = None) -> Surface:
        """The surface without edits, for the parameters in `values` or else the present ones."""
        if not self.shape:
            return _imported(self.patch_file)
        values = values or values_of(self, self.parameters())
        return _shape(self.shape, **{p.name: values[p.name] for p in self.parameters()})

    def _own_surface(self, values: dict[str, Any] | None = None) -> Surface:
        base, offsets = self._base(values), self.read_offsets()
        if not offsets.any():
            return base
        return _edited(base, offsets.tobytes(), self.keep_smooth, self.keep_symmetric)

    def _own_mesh(self, values: dict[str, Any]) -> Mesh:
        options = {p.name: values[p.name] for p in self.mesh_parameters()}
        return self._own_surface(values).mesh(**options)

    def _placed_mesh(self, values: dict[str, Any]) -> Mesh:
        matrix = self.matrix()
        if values["deviation"]:
            values = values | {"deviation": values["deviation"] / placement.stretches(matrix)[0]}
        mesh = self._own_mesh(values)
        vertices = placement.placed(mesh.vertices, matrix).astype(np.float32, copy=False)
        return Mesh(vertices, mesh.resolution, mesh.layout)

    def _follow_on_old_faces(self, data: Any, values: dict[str, Any]) -> None:
        """While new faces wait, the other settings still act."""
        stored = data.curvesmith
        built = json.loads(stored.built or "{}")
        values = values | {p.name: built[p.name] for p in self.mesh_parameters() if p.name in built}
        mesh = self._placed_mesh(values)
        is_behind = not np.array_equal(mesh.vertices, meshes.read_positions(data))
        if is_behind and meshes.has_layout_of(data, mesh):
            meshes.write_positions(data, mesh.vertices)
            stored.built, stored.inputs = json.dumps(values), ""
            stored.geometry = self.geometry_stamp()

    def _patch_count(self) -> int:
        return len(self._base().net.indices)

    def _built_vertices(self) -> Floats | None:
        """As last built, on the shape's own axes. The settings may have moved on since."""
        values = values_of(self, self.parameters() + self.mesh_parameters())
        try:
            return self._own_mesh(values | json.loads(self.built or "{}")).vertices
        except CurvesmithError:
            return None

    def _take_over(self, own: Floats, matrix: Floats) -> None:
        """Store `matrix`, with as much of its scale as possible in the sizes."""
        slack = placement.slack(own, matrix, self.matrix())
        if kind := SHAPES.get(self.shape):
            data, sizes = self.id_data, values_of(self, kind.sizes)
            keyed = [n for n in sizes if live.animation.is_animated(data, f"curvesmith.{n}")]
            changed, rest = placement.into_sizes(kind, sizes, matrix, keyed, slack)
            built = json.loads(self.built or "{}")
            for name, size in changed.items():
                built[name] = built.get(name, sizes[name]) * size / sizes[name]
                setattr(self, name, size)
            own = placement.placed(own, np.linalg.solve(rest, matrix))
            self.built, matrix = json.dumps(built), rest
        self.applied = placement.tidied(own, matrix, slack).ravel().tolist()


add_shared_properties(CurvesmithShape)

# Panels and the overlay ask for the same surface at every redraw.
_shape = lru_cache(maxsize=64)(shape)
_imported = lru_cache(maxsize=16)(parse_patches)


@lru_cache(maxsize=4)
def _edited(base: Surface, offsets: bytes, smooth: bool, symmetric: bool) -> Surface:
    array = np.frombuffer(offsets, dtype=np.float32).reshape(-1, 3).astype(float)
    return apply_edits(base, array, smooth=smooth, symmetric=symmetric)


@lru_cache(maxsize=4)
def _placed(surface: Surface, applied: tuple[float, ...]) -> Surface:
    matrix = np.reshape(applied, (4, 4))
    return surface if placement.is_identity(matrix) else transformed(surface, matrix)


@lru_cache(maxsize=4)
def _measures(surface: Surface) -> tuple[float | None, float]:
    return surface.volume, surface.area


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
