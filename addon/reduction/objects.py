"""Knot reduction on curve objects: all their splines go to core at once."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...core.arrays import Floats, Ints
from ...core.reduction import (
    Options,
    Progress,
    Report,
    Splines,
    common_metric,
    is_aligned,
    reduce_splines,
    unreported,
)
from .obstacles import obstacle, read_by_drivers
from .spline_data import (
    ALIGNED,
    CHANNELS,
    FREE,
    HANDLES,
    POINTS,
    SELECTION,
    TYPES,
    SplineData,
    is_filled,
    replace_splines,
)


@dataclass
class _Curve:
    data: Any
    metric: Floats
    fill: int
    splines: list[SplineData]
    chosen: list[int] = field(default_factory=list)
    changed: dict[int, Ints] = field(default_factory=dict)


def reduce_objects(
    objects: Iterable[Any], options: Options, progress: Progress = unreported
) -> Report:
    """Reduce the objects' curves. Of a curve that is in Edit Mode, only selected knots may go."""
    report = Report()
    curves = _read(objects, report)
    chosen = [(curve, index) for curve in curves for index in curve.chosen]
    if not chosen:
        return report
    before = _gather(chosen)
    after = reduce_splines(before, options, progress)
    report.count(before, after, options)

    fallback = np.where(is_aligned(after, report.tolerance or report.deviation), ALIGNED, FREE)
    for place, (curve, index) in enumerate(chosen):
        old, knots = curve.splines[index], slice(*after.offsets[place : place + 2])
        if before.in_scope[place] and (after.counts[place] < len(old) or old.type == "POLY"):
            curve.splines[index] = _reduced(old.as_bezier(), after, knots, fallback[knots])
            curve.changed[index] = fallback[knots]
    for curve in curves:
        if curve.changed:
            replace_splines(curve.data, curve.splines, curve.changed)
    return report


def _read(objects: Iterable[Any], report: Report) -> list[_Curve]:
    context: Any = bpy.context
    context.view_layer.update()  # a script may just have moved or scaled the objects
    users, children = defaultdict(list), defaultdict(list)
    for obj in bpy.data.objects:
        users[obj.data].append(obj)
        if obj.parent:
            children[obj.parent.data].append(obj)
    driven = read_by_drivers()

    curves: dict[Any, _Curve] = {}
    for obj in objects:
        if obj.type == "FONT":
            report.skipped.append(f'"{obj.name}" is text: use Object > Convert > Curve first')
        if obj.type != "CURVE" or obj.data in curves:
            continue
        data, matrices = obj.data, np.array([_world_matrix(user) for user in users[obj.data]])
        reason = obstacle(data, users[data], children[data])
        if driven & {data, *users[data]}:
            reason = "a driver reads its points"
        if not np.isfinite(matrices).all():
            reason = "its transform is not finite"
        if reason:
            report.skipped.append(f'"{obj.name}" was skipped: {reason}')
            continue
        splines = [SplineData.read(spline) for spline in data.splines]
        fill = len(curves) if is_filled(data) else -1
        curves[data] = _Curve(data, common_metric(matrices[:, :3, :3]), fill, splines)
        _choose(curves[data], obj.name, report)
    return list(curves.values())


def _world_matrix(obj: Any) -> Any:
    """An object that has been hidden since its file was opened has no `matrix_world` yet."""
    if obj.visible_get() or obj.matrix_world != Matrix():
        return obj.matrix_world
    parent = _world_matrix(obj.parent) @ obj.matrix_parent_inverse if obj.parent else Matrix()
    return parent @ obj.matrix_basis


def _choose(curve: _Curve, name: str, report: Report) -> None:
    broken = 0
    for index, spline in enumerate(curve.splines):
        if spline.type not in {"BEZIER", "POLY"}:
            report.other_splines += not curve.data.is_editmode or bool(
                spline.arrays["select"].any()
            )
        elif spline.is_finite():
            curve.chosen.append(index)
        else:
            broken += 1
    if broken:
        report.skipped.append(
            f'"{name}": {broken} spline(s) with values that are not finite were skipped'
        )


def _gather(chosen: list[tuple[_Curve, int]]) -> Splines:
    curves = [curve for curve, _ in chosen]
    originals = [curve.splines[index] for curve, index in chosen]
    splines = [spline.as_bezier() for spline in originals]

    def joined(name: str) -> Floats:
        return np.concatenate([spline.arrays[name] for spline in splines])

    def setting(name: str) -> Floats:
        return np.array([spline.settings[name] for spline in splines])

    counts = np.array([len(spline) for spline in splines])
    closed = setting("use_cyclic_u") & (counts > 1)
    editing = np.repeat([curve.data.is_editmode for curve in curves], counts)
    blends = np.stack([setting("radius_interpolation"), setting("tilt_interpolation")], axis=1)
    return Splines.of(
        np.stack([joined(name) for name in POINTS], axis=1),
        counts,
        closed,
        channels=np.stack([joined(name) for name in CHANNELS], axis=1),
        pinned=joined("hide") | (editing & ~joined("select_control_point")),
        metric=np.array([curve.metric for curve in curves]),
        eased=blends != "LINEAR",
        fill=np.where(closed, [curve.fill for curve in curves], -1),
    ).straightened(np.array([spline.type == "POLY" for spline in originals]))


def _reduced(old: SplineData, results: Splines, knots: slice, fallback: Ints) -> SplineData:
    """One of core's results, with what else Blender stores taken from the knots it came from."""
    source, slid = results.source[knots].astype(np.intp), results.slid[knots]
    kept = {name: values[source] for name, values in old.arrays.items()}
    arrays = kept | dict(zip(POINTS, results.points[knots].swapaxes(0, 1), strict=True))
    arrays |= zip(CHANNELS, results.channels[knots].T, strict=True)
    has_changed = np.any([arrays[name] != kept[name] for name in HANDLES], axis=(0, 2))
    for name in TYPES:
        is_in_doubt = slid | (has_changed & (arrays[name] == ALIGNED))
        arrays[name][is_in_doubt] = fallback[is_in_doubt]
    arrays["hide"][slid] = False
    for name in SELECTION:
        arrays[name][slid] |= old.arrays[name][(source[slid] + 1) % len(old)]
    return replace(old, arrays=arrays)
