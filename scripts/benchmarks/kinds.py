"""Grease Pencil and Curves beside Convert Curve Type, and how a groom's time and memory grow."""

import json
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import bpy
import numpy as np

import curvesmith

from . import referee, strands
from .referee import Array
from .timing import silence

COMPARED = ("CLEAN", "FIT")
REPEATS = 3

ops: Any = bpy.ops


class Lines(NamedTuple):
    points: list[Array]
    pressure: list[Array] | None  # pen strokes have it
    tolerance: float


def run(corpus: Path | None = None) -> None:
    """`corpus` may have a folder `real` of files with open `polylines` and a `tolerance`."""
    if bpy.app.version < (4, 5):
        print("Curves and Grease Pencil need Blender 4.5 or newer")
        return
    curvesmith.register()
    sets = {"strokes": Lines(*strands.pen_strokes(100, 60), 1.0)}
    sets |= _read_corpus(corpus / "real") if corpus else {}
    print("Points left (largest deviation, in tolerances; time over Convert Curve Type's)")
    print(f"{'':24}{'input':>8}" + "".join(f"{n:>24}" for n in ["Convert Curve Type", *COMPARED]))
    for name, lines in sets.items():
        _print_row(name, lines._replace(pressure=None), is_drawing=bool(lines.pressure))
        if lines.pressure:
            _print_row("  with pressure", lines, is_drawing=True)
    _print_growth()


def _read_corpus(folder: Path) -> dict[str, Lines]:
    sets = {}
    for path in sorted(folder.glob("*.json")):
        file = json.loads(path.read_text(encoding="utf-8"))
        lines = [np.array(line, dtype=float) for line in file["polylines"]]
        if "pressure" in file or lines[0].shape[1] == 3:
            points = [np.pad(line, [(0, 0), (0, 3 - line.shape[1])]) for line in lines]
            pressure = [np.array(values) for values in file.get("pressure", [])]
            sets[path.stem] = Lines(points, pressure or None, file["tolerance"])
    return sets


def _print_row(name: str, lines: Lines, is_drawing: bool) -> None:
    """The peer works only on Grease Pencil. Lines that are no drawing reach ours as Curves."""
    as_drawing = partial(strands.add_drawing, lines.points, lines.pressure)
    ours = as_drawing if is_drawing else partial(strands.add_curves, lines.points, "POLY")
    peer = partial(ops.grease_pencil.convert_curve_type, type="BEZIER", threshold=lines.tolerance)
    reduce = partial(ops.curvesmith.reduce_knots, tolerance=lines.tolerance)
    results = [_measure(lines, as_drawing, peer)]
    results += [_measure(lines, ours, partial(reduce, method=method)) for method in COMPARED]
    cells = [f"{n} ({far:.2f}; {seconds / results[0][2]:.1f})" for n, far, seconds in results]
    print(f"{name:24}{sum(map(len, lines.points)):>8}" + "".join(f"{c:>24}" for c in cells))


def _measure(
    lines: Lines, prepare: Callable[[], Any], action: Callable[[], Any]
) -> tuple[int, float, float]:
    obj, times = None, []
    for _ in range(REPEATS):
        obj = prepare()
        times.append(_seconds(action))
    chains = strands.read_chains(obj)
    deviation = max(
        referee.distance(referee.as_chain(line), chain, lines.tolerance)
        for line, chain in zip(lines.points, chains, strict=True)
        if len(line) > 1
    )
    return sum(len(chain) // 3 + 1 for chain in chains), deviation / lines.tolerance, min(times)


def _print_growth() -> None:
    print("Catmull-Rom hair of 50 points, at the automatic tolerance: time, and memory added")
    for method in COMPARED:
        reduce = partial(ops.curvesmith.reduce_knots, method=method)
        for hairs in 1_000, 10_000:
            lines, radii = strands.groom(hairs, 50)
            obj = strands.add_curves(lines, "CATMULL_ROM", radii)
            tracemalloc.start()
            seconds = _seconds(reduce)
            megabytes = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            left = f"{len(obj.data.points) / hairs:6.1f} points each"
            print(f"{method:>8}{hairs:>8,} hairs{left}{seconds:8.1f} s{megabytes:6.0f} MB")


def _seconds(action: Callable[[], Any]) -> float:
    with silence():
        start = time.process_time()
        action()
        return time.process_time() - start
