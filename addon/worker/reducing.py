"""Reducing a file through Blender's scene."""

import shutil
from dataclasses import replace
from typing import Any

import bpy

from ...core.curves.joining import meeting_ends
from ...core.errors import CurvesmithError
from ...core.files import whole_file
from ...core.reduction import Report
from ...core.svg.document import packed, read_document
from ...core.svg.drawing import draw
from ...core.svg.joining import LOOSE_SHARE, joining
from ..reduction.kinds import READERS
from ..reduction.objects import reduce_objects
from .blend_files import RELEASE, Version, backup_path, named, open_blend, save_blend
from .curve_files import import_svg, visible_figures
from .request import JOIN_HINT, JOINED, Request

# Of the tolerance. Turning a poly spline into a Bézier spline moves it by less than this.
UNMOVED_SHARE = 1e-3


def reduce_file(request: Request) -> tuple[Report, list[str]]:
    """The report, in meters, and notes on the file."""
    target, saved_by = request.target, RELEASE
    if request.source.suffix.lower() in (".svg", ".svgz"):
        report, notes = _reduce_svg(request)
    else:
        saved_by = open_blend(request.source)
        if target and request.file_format == "blend" and saved_by > RELEASE:
            raise CurvesmithError(
                f"it comes from {named(saved_by)}, "
                f"and saving it with {named(RELEASE)} could lose data"
            )
        report, notes = _reduce_scene(request)

    if request.in_place and not _is_changed(report, request):
        notes.append("no knot changed, so the file is untouched")
    elif target and request.file_format == "blend":
        save_blend(target)
        notes += _after_saving(request, saved_by)
    elif target:
        figures, left_out = visible_figures()
        target.write_bytes(packed(draw(figures).encode(), request.file_format))
        report.skipped += left_out
    return report, notes


def _reduce_svg(request: Request) -> tuple[Report, list[str]]:
    """Lines are joined before they are imported, which makes each an object of its own."""
    document, options = read_document(request.source), request.options
    joined = joining(document, options.tolerance)
    if not request.choices.join:
        notes = import_svg(document, request.source.stem)
        report, more = _reduce_scene(request, hints_at_joining=False)
        is_loose = joined.joints > LOOSE_SHARE * report.knots_after
        return report, notes + more + [JOIN_HINT.format(joined.joints)] * is_loose

    document.apply(joined.edits)
    notes = import_svg(document, request.source.stem)
    left = replace(options, tolerance=options.tolerance and options.tolerance - joined.gap)
    report, more = _reduce_scene(replace(request, options=left))
    report.knots_before += joined.joints
    report.deviation += joined.gap
    if options.tolerance and report.tolerance:
        report.tolerance = options.tolerance
        report.tolerance_range = options.tolerance, options.tolerance
    return report, notes + more + [JOINED.format(joined.joints)] * bool(joined.joints)


def _reduce_scene(request: Request, hints_at_joining: bool = True) -> tuple[Report, list[str]]:
    scene: Any = bpy.context.scene
    meters, given, notes = scene.unit_settings.scale_length, request.options.tolerance, []
    others = [o for o in bpy.data.objects if o.type in READERS.keys() - {"CURVE"}]
    left_alone = set() if request.all_kinds else set(others)
    if left_alone:
        notes.append(f"{len(others)} Curves or Grease Pencil object(s) need --all-kinds")

    objects = [obj for obj in bpy.data.objects if obj not in left_alone]
    in_scene = replace(request.options, tolerance=given and given / meters)
    outcome = reduce_objects(objects, in_scene, choices=request.choices)
    report = outcome.report
    report.deviation *= meters
    report.taken_for = [found._replace(size=found.size * meters) for found in report.taken_for]
    if report.tolerance_range:
        least, most = (given or length * meters for length in report.tolerance_range)
        report.tolerance, report.tolerance_range = most, (least, most)

    if hints_at_joining and not request.choices.join:
        joints = sum(meeting_ends([result.after]) for _, result in outcome.results)
        notes += [JOIN_HINT.format(joints)] * (joints > LOOSE_SHARE * report.knots_after)
    return report, notes


def _is_changed(report: Report, request: Request) -> bool:
    """Whether a knot has gone or moved, or a conversion that was asked for has been made."""
    has_moved = report.deviation > UNMOVED_SHARE * (report.tolerance or 0)
    converts = request.choices.convert_nurbs or request.choices.samples
    is_shorter = report.knots_after != report.knots_before
    return is_shorter or bool(report.changed and (has_moved or converts))


def _after_saving(request: Request, saved_by: Version) -> list[str]:
    notes = [f"the new file needs {named(RELEASE)} or newer"]
    if saved_by < RELEASE:
        notes.append(
            f"warning: it came from {named(saved_by)}, which may not open it now; "
            "to stay on that version, run 'blender --command curvesmith reduce' with it"
        )
    if request.in_place:
        backup = backup_path(request.source, saved_by)
        with whole_file(backup) as partial:
            shutil.copy2(request.source, partial)
        notes.append(f"the original is kept as {backup.name}")
    return notes
