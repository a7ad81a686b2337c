"""Knot reduction on curve objects: all their splines go to core in one batch."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Floats
from ...core.reduction.batch import default_tolerance, quota, reduce_splines
from ...core.reduction.options import Options
from ...core.reduction.report import Report
from ...core.reduction.splines import Splines, common_metric
from ...core.reduction.sweep import Progress, unreported
from .obstacles import obstacle, read_by_drivers
from .splines import ALIGNED, CHANNELS, POINTS, SELECTION, TYPES, SplineData, replace_splines


@dataclass
class _Curve:
    data: Any
    metric: Floats
    splines: list[SplineData]
    chosen: list[int] = field(default_factory=list)


def reduce_objects(
    objects: Iterable[Any], options: Options, progress: Progress = unreported
) -> Report:
    """Reduce the objects' curves. Of a curve that is in Edit Mode, only selected knots may go."""
    report = Report()
    curves = _read(objects, report)
    chosen = [
        (number, curve, index) for number, curve in enumerate(curves) for index in curve.chosen
    ]
    if not chosen:
        return report

    before = _gather(chosen)
    after = reduce_splines(before, options, progress)
    in_scope = before.each(np.logical_or, ~before.pinned)
    report.splines = int(in_scope.sum())
    report.knots_before, report.knots_after = (
        int(s.counts[in_scope].sum()) for s in (before, after)
    )
    report.deviation = float(after.deviation[in_scope].max(initial=0))
    if options.has_quota:
        report.over_quota = len(after.points) > quota(before, options)
    elif not options.force:
        report.tolerance = options.tolerance or default_tolerance(before)

    changed = defaultdict(list)
    for place, (number, curve, index) in enumerate(chosen):
        old = curve.splines[index]
        if in_scope[place] and (after.counts[place] < len(old) or old.type == "POLY"):
            curve.splines[index] = _reduced(old.as_bezier(), after, place)
            changed[number].append(index)
    for number, indices in changed.items():
        replace_splines(curves[number].data, curves[number].splines, indices)
    return report


def _read(objects: Iterable[Any], report: Report) -> list[_Curve]:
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
        data, matrices = obj.data, np.array([user.matrix_world for user in users[obj.data]])
        reason = obstacle(data, users[data], children[data])
        if driven & {data, *users[data]}:
            reason = "a driver reads its points"
        if not np.isfinite(matrices).all():
            reason = "its transform is not finite"
        if reason:
            report.skipped.append(f'"{obj.name}" was skipped: {reason}')
            continue
        splines = [SplineData.read(spline) for spline in data.splines]
        curves[data] = _Curve(data, common_metric(matrices[:, :3, :3]), splines)
        _choose(curves[data], obj.name, report)
    return list(curves.values())


def _choose(curve: _Curve, name: str, report: Report) -> None:
    broken = 0
    for index, spline in enumerate(curve.splines):
        if spline.type not in {"BEZIER", "POLY"}:
            report.other_splines += not curve.data.is_editmode or bool(
                spline.arrays["select"].any()
            )
        elif all(np.isfinite(spline.arrays.get(key, 0)).all() for key in (*POINTS, *CHANNELS)):
            curve.chosen.append(index)
        else:
            broken += 1
    if broken:
        report.skipped.append(
            f'"{name}": {broken} spline(s) with values that are not finite were skipped'
        )


def _gather(chosen: list[tuple[int, _Curve, int]]) -> Splines:
    originals = [curve.splines[index] for _, curve, index in chosen]
    splines = [spline.as_bezier() for spline in originals]

    def joined(name: str) -> Floats:
        return np.concatenate([spline.arrays[name] for spline in splines])

    counts = np.array([len(spline) for spline in splines])
    closed = np.array([spline.settings["use_cyclic_u"] for spline in splines]) & (counts > 1)
    editing = np.repeat([curve.data.is_editmode for _, curve, _ in chosen], counts)
    fills = [number if _is_filled(curve.data) else -1 for number, curve, _ in chosen]
    blends = [
        {s.settings["radius_interpolation"], s.settings["tilt_interpolation"]} for s in splines
    ]
    return Splines.of(
        np.stack([joined(name) for name in POINTS], axis=1),
        counts,
        closed,
        channels=np.stack([joined(name) for name in CHANNELS], axis=1),
        pinned=joined("hide") | (editing & ~joined("select_control_point")),
        metric=np.array([curve.metric for _, curve, _ in chosen]),
        eased=np.array([blend != {"LINEAR"} for blend in blends]),
        fill=np.where(closed, fills, -1),
    ).straightened(np.array([spline.type == "POLY" for spline in originals]))


def _is_filled(curve: Any) -> bool:
    return curve.dimensions == "2D" and curve.fill_mode != "NONE"


def _reduced(old: SplineData, splines: Splines, place: int) -> SplineData:
    """One of core's results, with what else Blender stores taken from the knots it came from."""
    knots = slice(splines.offsets[place], splines.offsets[place + 1])
    source, slid = splines.source[knots].astype(np.intp), splines.slid[knots]
    arrays = {name: values[source] for name, values in old.arrays.items()}
    arrays |= zip(POINTS, splines.points[knots].swapaxes(0, 1), strict=True)
    arrays |= zip(CHANNELS, splines.channels[knots].T, strict=True)
    for name in TYPES:
        arrays[name][slid] = ALIGNED
    arrays["hide"][slid] = False
    for name in SELECTION:
        arrays[name][slid] |= old.arrays[name][(source[slid] + 1) % len(old)]
    return replace(old, arrays=arrays)
