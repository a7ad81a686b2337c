"""What a worker can be asked to do. Arguments and results travel as pickles."""

import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...core.export.models import Model
from ...core.export.outputs import format_of
from ...core.files import whole_file
from ...core.fitting import Fit
from ...core.geometry.chains import cubics_of
from ...core.images.enlargement import Enlargement
from ...core.reduction import Report
from ...core.shapes.files import step
from ...core.shapes.surface.patches import bounds
from ...core.svg.drawing import Figure, draw
from ...core.tracing.files import format_svg
from ..images.files import enlarge_file
from ..tracing.curves import SIZE, new_curve
from ..tracing.pictures import loaded, trace_pixels
from .blend_files import RELEASE, named, save_blend
from .exporters import export_scene, named_for
from .fitting import fit_file, write_fit
from .lofting import lofted
from .reducing import reduce_file
from .request import Request
from .stage import CUBIC_TOLERANCE, Stage

_stage = Stage()


def export(model: Model, path: Path, file_format: str) -> dict[str, Any]:
    if model.scene and not model.patches:
        _stage.clear()
        model = lofted(model)
        return export(model, path, file_format) | {"report": model.report}
    if file_format in step.EXTENSIONS:
        surface = model.surface()
        path.write_text(step.format_step(surface, model.name), encoding="ascii")
        size = np.ptp(bounds(surface.patches), axis=0)
        return {"faces": step.count_faces(surface), "size": size.tolist()}
    facts = _stage.show(model, file_format)
    if file_format == "svg":
        chain = cubics_of(model.curve().to_cubics(CUBIC_TOLERANCE * model.curve_size()))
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


def fit(source: Path, source_format: str, unit: str, only: str | None) -> Fit:
    _stage.clear()
    return fit_file(source, source_format, unit, only)


def export_fit(*arguments: Any) -> None:
    _stage.clear()
    write_fit(*arguments)


def enlarge(
    source: Path, path: Path, extension: str, options: Enlargement, data: bool
) -> tuple[tuple[int, int], list[str]]:
    notes: list[str] = []
    with named_for(extension, path) as stand_in:
        return enlarge_file(source, stand_in, options, data, notes.append), notes


def trace(source: Path, path: Path, file_format: str, settings: dict[str, Any]) -> str:
    _stage.clear()
    with loaded(source) as image:
        tracing = trace_pixels(image, **settings)
    if file_format == "svg":
        path.write_text(format_svg(tracing), encoding="utf-8")
    else:
        data = new_curve(tracing, source.stem, SIZE)
        scene: Any = bpy.context.scene
        scene.collection.objects.link(bpy.data.objects.new(source.stem, data))
        save_blend(path)
    return str(tracing)


def reduce(request: Request) -> tuple[Report, list[str]]:
    _stage.clear()
    return reduce_file(request)


def finish() -> None:
    """Empty the scene: bpy 4.5 hangs at exit while a user's file holds a Python driver."""
    _stage.clear()
