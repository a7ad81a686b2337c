"""`mesh.curvesmith`: keeping a mesh and its control net in step with what is stored."""

import json
from contextlib import suppress
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Floats, Ints
from ...core.errors import CurvesmithError
from ...core.shapes import Mesh, placement
from ...core.shapes.editing import drag
from ...core.shapes.parameters import FLAT_BASE, WALL_PARAMETERS
from ...core.shapes.revolve import lathe
from ...core.shapes.solids.catalogue import KINDS, REVOLVED
from .. import live
from . import hand_work, lofting, meshes, surfaces
from . import profile as profiles
from .properties import values_of
from .stored import Stored


class CurvesmithShape(Stored, live.Follower, live.Definition, bpy.types.PropertyGroup):
    NOT_INPUTS = (
        live.Definition.NOT_INPUTS
        | live.Follower.FOLLOWING
        | {"volume", "area", "faces", "built", "drawn", "placing", "axis", "tolerance"}
    )
    TOOLS = ("reset_control_points", "add_ring", "remove_ring")

    def build(self, data: Any) -> None:
        stored = data.curvesmith
        if self.shape == REVOLVED.name:
            profiles.check(self)
        mesh, values = self._placed_mesh(self._values())
        is_users = stored.geometry and not (data.library or data.override_library)
        fits = stored.geometry and stored._has_faces_of(mesh, values)
        if not fits and is_users and (lost := stored.additions()):
            mesh, values = self._on_old_faces(data, values, lost)
            fits = True
        if fits:
            meshes.write_positions(data, mesh.vertices)
        else:
            with hand_work.carried_over(data, self._patch_count()):
                meshes.write_mesh(data, mesh, self.creases)
            if placement.is_mirror(self.matrix()):
                data.flip_normals()
            stored.faces = meshes.layout_checksum(data)
        stored.built = json.dumps(values)

    def read_sources(self, picks: list[live.Pick], rendering: Any) -> None:
        if self.lofted:
            lofting.follow(self, picks, rendering)
        else:
            profiles.follow(self, picks)

    def edits_its_curves(self) -> bool:
        return bool((self.lofted or self.shows_profile()) and self.followed_objects())

    def geometry_stamp(self) -> str:
        return meshes.positions_checksum(self.id_data)

    def adopt_edits(self) -> None:
        """An applied transform or a new origin is taken over; nothing else is."""
        own, matrix = self._built_vertices(), None
        if own is not None:
            matrix = placement.find_matrix(own, meshes.read_positions(self.id_data), self.matrix())
        if own is None or matrix is None:
            raise CurvesmithError(
                "The mesh was edited by hand, so it no longer follows the settings"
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

    def shows_profile(self) -> bool:
        return self.shape == REVOLVED.name and self.edit_profile

    def prepare_control_net(self: Any) -> None:
        """A shape that stands on the floor does not follow its profile off the center."""
        if self.shape == REVOLVED.name and self.origin == "BASE":
            profile, middle = lathe.centered(self.read_profile())
            if abs(middle) > 1e-5:
                with suppress(CurvesmithError), live.editing(self.id_data):
                    self.write_profile(profile)

    def control_net(self) -> tuple[Floats, Ints]:
        points, edges = self._own_net()
        return placement.placed(points, self.net_matrix()), edges

    def control_faces(self) -> list[list[int]]:
        return [] if self.shows_profile() else self.base().net.faces

    def move_control_points(self, points: Floats) -> None:
        points = placement.moved_back(self._own_net()[0], points, self.net_matrix())
        if self.shows_profile():
            profiles.move_points(self, points)
            return
        options = {"smooth": self.keep_smooth, "symmetric": self.keep_symmetric}
        self.write_offsets(drag(self.base(), self.edited_surface().points, points, **options))

    def _own_net(self) -> tuple[Floats, Ints]:
        if self.shows_profile():
            return profiles.control_net(self)
        surface = self.edited_surface()  # which is cached and shared
        return surface.points.copy(), surface.net.edges

    def _own_mesh(self, values: dict[str, Any]) -> Mesh:
        options = {p.name: values[p.name] for p in self.mesh_parameters()}
        return self.own_surface(values).mesh(**options)

    def _placed_mesh(self, values: dict[str, Any]) -> tuple[Mesh, dict[str, Any]]:
        """The mesh in the object's space, and the values that `built` is to hold for it."""
        matrix = self.matrix()
        if values["deviation"]:
            values = values | {"deviation": values["deviation"] / placement.stretches(matrix)[0]}
        with profiles.marking(self):
            surface = self.own_surface(values)
        mesh = surface.mesh(**{p.name: values[p.name] for p in self.mesh_parameters()})
        vertices = placement.placed(mesh.vertices, matrix).astype(np.float32, copy=False)
        values = values | {"resolution": mesh.resolution, "deviation": 0}
        values |= surfaces.describe_faces(surface, values)
        return Mesh(vertices, mesh.resolution, mesh.layout), values

    def _has_faces_of(self, mesh: Mesh, values: dict[str, Any]) -> bool:
        """Faces that the user made on the same vertices, by triangulating say, count too."""
        data: Any = self.id_data
        built = self.last_built()
        same = [values.get(name) == built.get(name) for name in ("net", "resolution", "topology")]
        has_same_vertices = all(same) and len(data.vertices) == len(mesh.vertices)
        return has_same_vertices or (same[0] and meshes.has_layout_of(data, mesh))

    def _on_old_faces(
        self, data: Any, wanted: dict[str, Any], lost: list[str]
    ) -> tuple[Mesh, dict[str, Any]]:
        """A light mesh can keep its rings. Other new faces wait, while other settings act."""
        stored = data.curvesmith
        built = {"flat_base": 0} | stored.last_built()
        names = [p.name for p in (*self.mesh_parameters(), FLAT_BASE) if p.name in built]
        old = {name: built[name] for name in names}
        has_rows = len(built.get("rows", ())) * 4 == len(
            self.own_surface(self._values() | old).patches
        )
        mesh, values = self._placed_mesh(
            self._values() | old | ({"rows": built["rows"]} if has_rows else {})
        )
        if stored._has_faces_of(mesh, values):
            if has_rows and all(wanted[name] == old[name] for name in names):
                return mesh, values
            if not np.array_equal(mesh.vertices, meshes.read_positions(data)):
                meshes.write_positions(data, mesh.vertices)
                stored.built, stored.inputs = json.dumps(values), ""
                stored.geometry = self.geometry_stamp()
        raise CurvesmithError(
            f"New faces would discard this mesh's {', '.join(lost)}: "
            "set the resolution, topology, base or profile back, or Rebuild to go ahead"
        )

    def _patch_count(self) -> int:
        """Into how many equal runs both the present faces and the next ones fall."""
        own = len(self.base().net.indices)
        now = surfaces.describe_faces(self.own_surface(), self._values())
        counts = {values.get("patches", own) for values in (now, self.last_built())}
        return counts.pop() if len(counts) == 1 else 1

    def _built_vertices(self) -> Floats | None:
        """As last built, on the shape's own axes. The settings may have moved on since."""
        unfinished = {
            p.name: p.default for p in (*self.finish_parameters(), *WALL_PARAMETERS) if self.built
        }
        values = self._values() | unfinished | self.last_built()
        try:
            return self._own_mesh(values).vertices
        except CurvesmithError:
            return None

    def _take_over(self: Any, own: Floats, matrix: Floats) -> None:
        """Store `matrix`, with as much of its scale as possible in the sizes."""
        slack = placement.slack(own, matrix, self.matrix())
        if kind := KINDS.get(self.shape):
            data, sizes = self.id_data, values_of(self, kind.sizes)
            keyed = [n for n in sizes if live.animation.is_animated(data, f"curvesmith.{n}")]
            changed, rest = placement.into_sizes(kind, sizes, matrix, keyed, slack)
            if self.thickness:  # which can take over only a scale that is the same every way
                growth = np.array([changed.get(name, size) / size for name, size in sizes.items()])
                sizes["thickness"], changed["thickness"] = (
                    self.thickness,
                    self.thickness * growth[0],
                )
                is_keyed = live.animation.is_animated(data, "curvesmith.thickness")
                if is_keyed or np.ptp(growth) > slack * growth[0]:
                    changed, rest = {}, matrix
            built = self.last_built()
            for name, size in changed.items():
                built[name] = built.get(name, sizes[name]) * size / sizes[name]
                setattr(self, name, size)
            own = placement.moved_back(own, placement.placed(own, matrix), rest)
            self.built, matrix = json.dumps(built), rest
        self.applied = placement.tidied(own, matrix, slack).ravel().tolist()
