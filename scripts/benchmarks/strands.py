"""Grease Pencil drawings and grooms to reduce, made and read through Blender's attributes."""

from typing import Any

import bpy
import numpy as np

from . import drawings
from .referee import Array, as_chain

_BEZIER = 2


def add_drawing(lines: list[Array], radii: list[Array] | None = None) -> Any:
    """The lines as the strokes of the only object, in Edit Mode with all selected."""
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.object.grease_pencil_add(type="EMPTY")
    obj: Any = bpy.context.object
    drawing = geometry_of(obj)
    drawing.add_strokes([len(line) for line in lines])
    _fill(drawing, lines, radii)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.grease_pencil.select_all(action="SELECT")
    return obj


def add_curves(lines: list[Array], kind: str, radii: list[Array] | None = None) -> Any:
    """The lines as the only object, which is selected."""
    bpy.ops.wm.read_homefile(use_empty=True)
    context: Any = bpy.context
    curves: Any = bpy.data.hair_curves.new("Curves")
    curves.add_curves([len(line) for line in lines])
    curves.set_types(type=kind)
    _fill(curves, lines, radii)
    obj = bpy.data.objects.new("Curves", curves)
    context.collection.objects.link(obj)
    obj.select_set(True)
    return obj


def geometry_of(obj: Any) -> Any:
    return obj.data if obj.type == "CURVES" else obj.data.layers[0].frames[0].drawing


def read_chains(obj: Any) -> list[Array]:
    """Each open poly or Bézier spline as knot, handle, handle, knot, and so on."""
    data = geometry_of(obj)
    offsets = data.curve_offset_data if obj.type == "CURVES" else data.curve_offsets
    cuts = [item.value for item in offsets][1:-1]
    names = "handle_left", "position", "handle_right"
    attributes = [data.attributes.get(name, data.attributes["position"]) for name in names]
    triples = np.array([[item.vector for item in a.data] for a in attributes]).swapaxes(0, 1)
    kinds = [item.value for item in data.attributes["curve_type"].data]
    return [
        knots.reshape(-1, 3)[1:-1] if kind == _BEZIER else as_chain(knots[:, 1])
        for knots, kind in zip(np.split(triples, cuts), kinds, strict=True)
    ]


def pen_strokes(count: int, points: int) -> tuple[list[Array], list[Array]]:
    """Strokes in pixels, as a tablet rounds them, and the pressure along each."""
    lines = [np.round(400 * chain[::3] * 4) / 4 for chain, _ in drawings.strokes(count, points)]
    return lines, [0.1 + 0.8 * np.sin(np.linspace(0, np.pi, points)) ** 0.7] * count


def groom(hairs: int, points: int) -> tuple[list[Array], list[Array]]:
    """Wavy hair that falls from a head 20 cm across, and its radius, which tapers."""
    random, t = np.random.default_rng(0), np.linspace(0, 1, points)[:, None]
    normals = random.normal(size=(hairs, 1, 3))
    normals[..., 2] = abs(normals[..., 2])
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    outwards = normals * [1, 1, 0] / np.linalg.norm(normals[..., :2], axis=2, keepdims=True)
    fall = 0.1 * normals + 0.04 * (normals + outwards) * np.sqrt(t + 0.01) - [0, 0, 0.25] * t**2
    curl = 14 * t + 6 * normals[..., :1] + random.normal(0, 0.4, (hairs, 1, 1))
    waves = np.cos(curl) * outwards + np.sin(curl) * np.cross(outwards, [0, 0, 1])
    return list(fall + 0.012 * t * waves), [3e-4 * (1 - 0.8 * t[:, 0])] * hairs


def _fill(data: Any, lines: list[Array], radii: list[Array] | None) -> None:
    data.attributes["position"].data.foreach_set("vector", np.vstack(lines).astype("f").ravel())
    if radii:
        radius = data.attributes.get("radius") or data.attributes.new("radius", "FLOAT", "POINT")
        radius.data.foreach_set("value", np.concatenate(radii).astype("f"))
