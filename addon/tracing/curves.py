"""A tracing as one filled curve, with a material for each color."""

from typing import Any

import bpy
import numpy as np
from mathutils import Color

from ...core.curves.strands import ALIGNED, FREE, VECTOR
from ...core.geometry.cubics import bulge
from ...core.reduction import is_aligned, splines_of
from ...core.tracing import Region, Tracing
from ...core.tracing.easing import eased
from ...core.tracing.trace import hex_code

SIZE = 2.0  # of the picture's longer side, as of Blender's own plane
# Enough edges for a quarter circle across the picture to look round.
RESOLUTION = 24
# A segment is a line if it bulges by less than this, in pixels.
STRAIGHT = 1e-6
# Blender's fill loses faces where outlines touch, so they are parted by this, up to so many pixels.
GAP, WIDEST_GAP = 2e-4, 0.25


def new_curve(tracing: Tracing, name: str, size: float, corner: Any = (-0.5, -0.5)) -> Any:
    """The picture's lower left `corner` is given in its own widths and heights."""
    data: Any = bpy.data.curves.new(name, "CURVE")
    data.dimensions, data.fill_mode, data.resolution_u = "2D", "BOTH", RESOLUTION
    origin = np.multiply(tracing.size, (corner[0], 1 + corner[1]))
    for index, region in enumerate(tracing.regions):
        data.materials.append(_material(region))
        chains = eased(region.chains, min(GAP * max(tracing.size) / size, WIDEST_GAP))
        splines = splines_of([(origin + chain * (1, -1), True) for chain in chains])
        # Blender draws a line as one edge if both its handles are Vector, on either side of a seam.
        is_line = bulge(splines.cubics) < STRAIGHT
        by_line = np.column_stack([is_line[splines.preceding], is_line])
        is_smooth = is_aligned(splines, STRAIGHT) & ~by_line.any(axis=1)
        types = np.where(by_line, VECTOR, np.where(is_smooth, ALIGNED, FREE)[:, None])
        points = splines.points * (size / max(tracing.size))
        for knots in np.split(np.arange(len(points)), splines.offsets[1:-1]):
            _add_spline(data, points[knots], types[knots], index)
    return data


def _add_spline(data: Any, points: Any, types: Any, material: int) -> None:
    spline = data.splines.new("BEZIER")
    spline.use_cyclic_u, spline.material_index = True, material
    spline.resolution_u, knots = RESOLUTION, spline.bezier_points
    knots.add(len(points) - 1)
    for name, values in zip(
        ("handle_left", "co", "handle_right"), points.swapaxes(0, 1), strict=True
    ):
        knots.foreach_set(name, values.astype(np.float32).ravel())
    for name, values in zip(("handle_left_type", "handle_right_type"), types.T, strict=True):
        knots.foreach_set(name, values.astype(np.intc))


def _material(region: Region) -> Any:
    color: Any = Color(region.color[:3])
    linear = (*color.from_srgb_to_scene_linear(), region.color[3])
    material: Any = bpy.data.materials.new(hex_code(region.color))
    material.diffuse_color = linear
    # Before Blender 5 a new material has no nodes, and renders in that color.
    for node in material.node_tree.nodes if material.node_tree else ():
        if node.type == "BSDF_PRINCIPLED":
            node.inputs["Base Color"].default_value = linear
            node.inputs["Alpha"].default_value = linear[3]
    return material
