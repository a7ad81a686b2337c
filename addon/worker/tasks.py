"""What a worker can be asked to do. Arguments and results travel as pickles."""

import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy

from ...core.export.models import Model
from ...core.export.outputs import format_of
from ...core.files import whole_file
from ...core.images.enlargement import Enlargement
from ...core.reduction import Options, Report
from ...core.svg.document import read_document
from ...core.svg.drawing import Figure, draw
from ...core.svg.paths import as_cubics
from ..images.files import enlarge_file
from ..reduction.objects import reduce_objects
from . import curve_files
from .exporters import export_scene, named_for, save_blend
from .stage import CUBIC_TOLERANCE, Stage

_stage = Stage()


def export(model: Model, path: Path, file_format: str) -> dict[str, Any]:
    facts = _stage.show(model, file_format)
    if file_format == "svg":
        chain = as_cubics(model.curve().to_cubics(CUBIC_TOLERANCE * model.curve_size()))
        path.write_text(draw([Figure(model.name, [(chain, False)])]), encoding="utf-8")
    else:
        export_scene(path, file_format, model.unit)
    return facts


def export_job(model: Model, folder: Path, output: str) -> dict[str, Any]:
    """A batch's file, start to finish: the parent's time is shared by all workers."""
    target, start = folder / output, time.perf_counter()
    with suppress(OSError):  # made here, a folder stays for other jobs even if this one fails
        target.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(target) as partial:
        facts = export(model, partial, format_of(target))
    return facts | {"seconds": round(time.perf_counter() - start, 4)}


def enlarge(
    source: Path, path: Path, extension: str, options: Enlargement, data: bool
) -> tuple[int, int]:
    with named_for(extension, path) as named:
        return enlarge_file(source, named, options, data)


def reduce(source: Path, path: Path | None, file_format: str, options: Options) -> Report:
    """Lengths are in metres, both ways, whatever the scene's unit scale."""
    _stage.clear()
    if format_of(source) == "svg":
        document = read_document(source)
        document.state_size_in_millimetres()
        with tempfile.TemporaryDirectory(prefix="curvesmith-") as folder:
            Path(folder, source.name).write_bytes(document.to_bytes())
            curve_files.import_svg(Path(folder, source.name))
    else:
        curve_files.open_blend(source)
        if path and file_format == "blend":
            curve_files.refuse_newer_blend()

    scene: Any = bpy.context.scene
    metres = scene.unit_settings.scale_length
    in_scene = replace(options, tolerance=options.tolerance and options.tolerance / metres)
    report = reduce_objects(bpy.data.objects, in_scene).report
    report.deviation *= metres
    report.tolerance = report.tolerance and (options.tolerance or report.tolerance * metres)

    if path and file_format == "blend":
        save_blend(path)
    elif path:
        figures, notes = curve_files.visible_figures()
        path.write_text(draw(figures), encoding="utf-8")
        report.skipped += notes
    return report


def finish() -> None:
    """Empty the scene: bpy 4.5 hangs at exit while a user's file holds a Python driver."""
    _stage.clear()
