"""What a worker can be asked to do. Arguments and results travel as pickles."""

import shutil
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import CurvesmithError
from ...core.export.models import Model
from ...core.export.outputs import format_of
from ...core.files import whole_file
from ...core.images.enlargement import Enlargement
from ...core.reduction import Options, Report
from ...core.svg.document import packed
from ...core.svg.drawing import Figure, draw
from ...core.svg.paths import as_cubics
from ..images.files import enlarge_file
from ..reduction.objects import reduce_objects
from . import curve_files
from .blend_files import RELEASE, backup_path, named, open_blend, save_blend
from .exporters import export_scene, named_for
from .stage import CUBIC_TOLERANCE, Stage

_stage = Stage()


def export(model: Model, path: Path, file_format: str) -> dict[str, Any]:
    facts = _stage.show(model, file_format)
    if file_format == "svg":
        chain = as_cubics(model.curve().to_cubics(CUBIC_TOLERANCE * model.curve_size()))
        path.write_text(draw([Figure(model.name, [(chain, False)])]), encoding="utf-8")
    else:
        export_scene(path, file_format, model.unit, max(facts["size"]))
    return facts | ({"needs": named(RELEASE)} if file_format == "blend" else {})


def export_job(model: Model, folder: Path, output: str) -> dict[str, Any]:
    """A batch's file, start to finish: the parent's time is shared by all workers."""
    target, start = folder / output, time.perf_counter()
    with suppress(OSError):  # made here, a folder stays for other jobs even if this one fails
        target.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(target, is_locked=True) as partial:
        facts = export(model, partial, format_of(target))
    return facts | {"seconds": round(time.perf_counter() - start, 4)}


def enlarge(
    source: Path, path: Path, extension: str, options: Enlargement, data: bool
) -> tuple[tuple[int, int], list[str]]:
    notes: list[str] = []
    with named_for(extension, path) as stand_in:
        return enlarge_file(source, stand_in, options, data, notes.append), notes


def reduce(
    source: Path, path: Path | None, file_format: str, options: Options, in_place: bool
) -> tuple[Report, list[str]]:
    """The report, and notes on the file. Lengths are in metres, whatever the scene's unit scale."""
    _stage.clear()
    saved_by, notes = RELEASE, []
    if source.suffix.lower() in (".svg", ".svgz"):
        notes = curve_files.import_svg(source)
    else:
        saved_by = open_blend(source)
    if path and file_format == "blend" and saved_by > RELEASE:
        raise CurvesmithError(
            f"it comes from {named(saved_by)}, and saving it with {named(RELEASE)} could lose data"
        )

    scene: Any = bpy.context.scene
    metres = scene.unit_settings.scale_length
    in_scene = replace(options, tolerance=options.tolerance and options.tolerance / metres)
    report = reduce_objects(bpy.data.objects, in_scene).report
    report.deviation *= metres
    report.tolerance = report.tolerance and (options.tolerance or report.tolerance * metres)

    if in_place and not report.changed and report.knots_after == report.knots_before:
        notes.append("nothing changed, so the file is untouched")
    elif path and file_format == "blend":
        save_blend(path)
        notes.append(f"the new file needs {named(RELEASE)} or newer")
        if saved_by < RELEASE:
            notes.append(
                f"warning: it came from {named(saved_by)}, which may not open it now; "
                "to stay on that version, run 'blender --command curvesmith reduce' with it"
            )
        if in_place:
            backup = backup_path(source, saved_by)
            with whole_file(backup) as partial:
                shutil.copy2(source, partial)
            notes.append(f"the original is kept as {backup.name}")
    elif path:
        figures, left_out = curve_files.visible_figures()
        path.write_bytes(packed(draw(figures).encode(), file_format))
        report.skipped += left_out
    return report, notes


def finish() -> None:
    """Empty the scene: bpy 4.5 hangs at exit while a user's file holds a Python driver."""
    _stage.clear()
