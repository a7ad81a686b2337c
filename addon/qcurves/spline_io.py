"""Reading and writing the one spline of a q-curve. NURBS points are rows (x, y, z, weight)."""

import zlib
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Floats, Ints
from ...core.errors import CurvesmithError
from ...core.qcurves import checks, edits, paths
from ..arrays import read_array
from ..live import foreach_set

SPLINE_SETTINGS = ("material_index", "use_smooth", "tilt_interpolation", "radius_interpolation")
PROFILE = ("radius", "tilt")


def stamp(data: Any) -> str:
    """A checksum of all that gives the splines their shape."""
    checksum = 0
    for s in data.splines:
        settings = s.type, s.order_u, s.use_cyclic_u, s.use_endpoint_u, s.use_bezier_u
        checksum = zlib.crc32(
            repr(settings).encode() + read_array(s.points, "co", np.float32, 4).tobytes(), checksum
        )
    return f"{checksum:08x}"


def read_nurbs(data: Any) -> Floats:
    """The points of the spline, if the curve is still one open NURBS spline."""
    rows = _read_only_spline(data)
    if data.splines[0].use_cyclic_u:
        raise CurvesmithError("A q-curve cannot be cyclic: put its last point on its first instead")
    return rows


def read_cubics(data: Any) -> Floats:
    """The points of the spline, if the curve is still one NURBS spline of whole cubics."""
    rows, spline = _read_only_spline(data), data.splines[0]
    is_cubic = spline.order_u == min(len(rows), 4) and spline.use_endpoint_u
    if len(rows) % 3 != (not spline.use_cyclic_u) or not is_cubic:
        raise CurvesmithError(
            "A q-spline has two handles between each pair of knots, and this no longer does"
        )
    return rows


def _read_only_spline(data: Any) -> Floats:
    if len(data.splines) != 1:
        raise CurvesmithError(f"A q-curve is one spline, but this now has {len(data.splines)}")
    spline = data.splines[0]
    if spline.type != "NURBS":
        raise CurvesmithError("A q-curve is a NURBS spline, but the type of this one was changed")
    rows = read_array(spline.points, "co", np.float32, 4).astype(float)
    if not np.isfinite(rows).all():
        raise CurvesmithError("A point of the spline is not finite")
    return rows


def write_nurbs(
    data: Any, rows: Floats, degree: int, samples_per_leg: int, cyclic: bool = False
) -> None:
    """Make the curve one spline of rational Bézier spans, in place if the count is unchanged."""
    if [(s.type, len(s.points)) for s in data.splines] != [("NURBS", len(rows))]:
        _replace_splines(data, "NURBS", len(rows))
    spline = data.splines[0]
    foreach_set(spline.points, "co", rows.astype(np.float32))
    spline.use_cyclic_u, spline.use_endpoint_u = cyclic, True
    spline.use_bezier_u = cyclic or len(rows) > degree + 1
    spline.order_u = degree + 1
    spline.resolution_u = resolution(samples_per_leg, degree)


def keep_one_span(data: Any, rows: Floats) -> None:
    """In Edit Mode, where each write is another update: change only what is not right."""
    spline, degree = data.splines[0], len(rows) - 1
    if not 1 <= degree <= checks.MAX_DEGREE:
        return
    is_right = spline.order_u == len(rows) and spline.use_endpoint_u
    if not (
        is_right
        and np.array_equal(read_array(spline.points, "co", np.float32, 4), rows.astype(np.float32))
    ):
        write_nurbs(data, rows, degree, data.resolution_u)


def resolution(samples_per_leg: int, degree: int) -> int:
    """Blender 5 takes a spline's resolution for each span, where Blender 4 took it for each leg."""
    return samples_per_leg * (degree if bpy.app.version >= (5, 0) else 1)


def write_bezier(data: Any, chain: Floats, cyclic: bool = False) -> None:
    """Make the curve one Bézier spline from a chain (3n + 1, 3). A cyclic one ends on its start."""
    outer = 2 * chain[0] - chain[1], 2 * chain[-1] - chain[-2]
    triples = np.vstack([outer[0], chain, outer[1]]).astype(np.float32).reshape(-1, 3, 3)
    if cyclic:
        triples[0, 0] = triples[-1, 0]
        triples = triples[:-1]
    _replace_splines(data, "BEZIER", len(triples))
    data.splines[0].use_cyclic_u = cyclic
    knots = data.splines[0].bezier_points
    for column, name in enumerate(("handle_left", "co", "handle_right")):
        foreach_set(knots, name, triples[:, column])


def read_polygon(spline: Any, use_handles: bool, selected_only: bool) -> Floats:
    """Any spline's points as rows; a Bézier spline's with or without the handles between them.

    Those of a whole cyclic spline end where they began.
    """
    order = _in_order(spline, selected_only)
    if spline.type != "BEZIER":
        rows = read_array(spline.points, "co", np.float32, 4)
        rows[:, 3] = rows[:, 3] if spline.type == "NURBS" else 1
        return rows[order]
    names = ("handle_left", "co", "handle_right") if use_handles else ("co",)
    knots = np.stack(
        [read_array(spline.bezier_points, name, np.float32, 3) for name in names], axis=1
    )
    points = knots[order].reshape(-1, 3)
    points = points[1:-1] if use_handles else points
    return np.column_stack([points, np.ones(len(points))])


def read_chain(spline: Any, keep_shape: bool) -> Floats:
    """Any spline as rows (x, y, z, radius, tilt) of knots and handles, as `paths` gives them.

    On the short cubics that keep the shape of a NURBS path, a large q only makes facets. So without
    `keep_shape` an ordinary one is read as the poly spline on its points, which q leads toward.
    """
    rows = checks.finite(read_polygon(spline, use_handles=True, selected_only=False), "The points")
    profile, cyclic = read_profile(spline)[_in_order(spline, False)], spline.use_cyclic_u
    values = np.column_stack([rows[:, :3], edits.resampled(profile, len(rows))])
    if spline.type == "BEZIER":
        return values
    values, weights = values[: spline.point_count_u], rows[: spline.point_count_u, 3]
    if spline.type == "POLY":
        return paths.from_poly(values, cyclic)
    order, endpoint, bezier = spline.order_u, spline.use_endpoint_u, spline.use_bezier_u
    if keep_shape or bezier or np.ptp(weights) or not (cyclic or endpoint):
        return paths.from_nurbs(values, weights, cyclic, order, endpoint, bezier)
    start = 0 if endpoint else (order - 1) // 2  # the point that a loop begins near
    return paths.from_poly(np.roll(values, -start, axis=0), cyclic)


def _in_order(spline: Any, selected_only: bool) -> Ints:
    chosen = selection(spline) | (not selected_only)
    order = np.flatnonzero(chosen)
    if not spline.use_cyclic_u:
        return order
    if chosen.all():
        return np.append(order, 0)
    # A selection may run through the start.
    gaps = np.diff(order, prepend=order[-1] - len(chosen))
    return np.roll(order, -gaps.argmax())


def selection(spline: Any) -> Floats:
    name = "select_control_point" if spline.type == "BEZIER" else "select"
    return read_array(_points(spline), name, bool)


def read_profile(spline: Any) -> Floats:
    """Rows (radius, tilt), one for each point."""
    return np.hstack([read_array(_points(spline), name, np.float32, 1) for name in PROFILE])


def write_profile(spline: Any, profile: Floats, start: float = 0, end: float = 1) -> None:
    """Spread the part of `profile` from `start` to `end` over the spline's points."""
    points = _points(spline)
    spread = edits.resampled(profile, len(points), start, end).astype(np.float32)
    for name, values in zip(PROFILE, spread.T, strict=True):
        foreach_set(points, name, values)


def _replace_splines(data: Any, kind: str, count: int) -> None:
    """Scripts cannot remove a point, so a new spline takes over the old one's looks."""
    old_splines = list(data.splines)
    spline = data.splines.new(kind)
    _points(spline).add(count - 1)
    spline.resolution_u = data.resolution_u
    if old_splines:
        for name in SPLINE_SETTINGS:
            setattr(spline, name, getattr(old_splines[0], name))
        write_profile(spline, read_profile(old_splines[0]))
    for old in old_splines:
        data.splines.remove(old)


def _points(spline: Any) -> Any:
    return spline.bezier_points if spline.type == "BEZIER" else spline.points
