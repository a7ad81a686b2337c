"""Knot reduction beside Decimate Curve: segments left, deviation, time, and growth with size."""

import tracemalloc
from functools import partial
from pathlib import Path
from typing import Any

import bpy
import numpy as np

import curvesmith
from curvesmith.core import reduce_knots

from . import drawings, referee
from .drawings import Drawing
from .timing import best_time, silence

METHODS = ("FIT", "CLEAN", "CURVATURE", "EXTEND", "EXACT")
TOLERANCES = (0.001, 0.005)
FEW_LETTERS = "CurvesmithBlend"
DECIMATE_RATIOS = np.geomspace(0.02, 1, 40)

ops: Any = bpy.ops


def run(corpus: Path | None = None) -> None:
    curvesmith.register()
    bpy.ops.wm.read_homefile(use_empty=True)
    own = {
        "letters": drawings.glyphs("Inter", "abcdefghjmnopqrstuyBCGJOQRS0235689&@%?"),
        "pictograms": drawings.glyphs("NotoEmoji*", "🍎🍑🥚🐌🐙🌹🎷🐘"),
        "strokes": drawings.strokes(12, 200),
        "loops": drawings.loops(12, 120),
    }
    few_letters = drawings.glyphs("Inter", FEW_LETTERS, advance=1)
    for sets in [own, read_corpus(corpus)] if corpus else [own]:
        _print_counts({name: apart(drawing) for name, drawing in sets.items()})
        _print_times([spline for drawing in sets.values() for spline in drawing])
    _print_times(few_letters)
    _print_quota_times("letters", apart(own["letters"]), [{"ratio": 0.5}, {"count": 400}])
    _print_quota_times(
        "one stroke", own["strokes"][:1], [{"ratio": 0.5}, {"ratio": 0.25}, {"count": 12}]
    )
    _print_chain_times(drawings.strokes(100, 40))
    _print_growth("FIT")
    _print_growth("CLEAN")


def read_corpus(folder: Path) -> dict[str, Drawing]:
    """The folder's sets, but for those whose splines each bring their own tolerance."""
    files = {path.stem: drawings.read_file(path) for path in sorted(folder.glob("*.json"))}
    return {name: drawings.drawing_of(s) for name, s in files.items() if "tolerance" not in s[0]}


def reduced(drawing: Drawing, method: str, tolerance: float) -> Drawing:
    """A tolerance of 0 is automatic."""
    obj = drawings.make_object(drawing)
    _reduce(method=method, tolerance=tolerance)
    return drawings.read_object(obj)


def decimated(drawing: Drawing, tolerance: float) -> Drawing:
    """Decimate Curve has no tolerance, so each spline gets the least ratio that keeps within it."""
    best, refused = {}, set()
    for ratio in DECIMATE_RATIOS:
        waiting = [index for index in range(len(drawing)) if index not in best]
        if not waiting:
            break
        obj = drawings.make_object([drawing[index] for index in waiting])
        ops.curve.decimate(ratio=ratio)
        for index, spline in zip(waiting, drawings.read_object(obj), strict=True):
            if (index, len(spline[0])) in refused:  # many ratios give one count
                continue
            if _deviation([drawing[index]], [spline], tolerance) <= 1 + referee.ALLOWANCE:
                best[index] = spline
            refused.add((index, len(spline[0])))
    return [best.get(index, spline) for index, spline in enumerate(drawing)]


def segment_count(drawing: Drawing) -> int:
    return sum(len(chain) // 3 for chain, _ in drawing)


def apart(drawing: Drawing) -> Drawing:
    """Each spline at its own height. Piled up, they would share borders by accident."""
    return [
        (chain + np.array([0, 0, i / 1024]), closed) for i, (chain, closed) in enumerate(drawing)
    ]


def _deviation(before: Drawing, after: Drawing, tolerance: float) -> float:
    pairs = zip(before, after, strict=True)
    return max(referee.distance(a, b, tolerance) for (a, _), (b, _) in pairs) / tolerance


def _reduce(**options: Any) -> None:
    with silence():
        ops.curvesmith.reduce_knots(**options)


def _print_counts(sets: dict[str, Drawing]) -> None:
    rows = []
    for name, drawing in sets.items():
        for tolerance in TOLERANCES:
            results = [reduced(drawing, method, tolerance) for method in METHODS]
            results.append(decimated(drawing, tolerance))
            cells = [
                f"{segment_count(r)} ({_deviation(drawing, r, tolerance):.2f})" for r in results
            ]
            rows.append([name, segment_count(drawing), tolerance, *cells])
    print("Segments left (largest deviation, in tolerances)")
    for row in [["", "input", "tolerance", *METHODS, "Decimate"], *rows]:
        print("".join(f"{cell:>13}" for cell in row))


def _in_turns(drawing: Drawing, actions: list[Any]) -> list[float]:
    """Each action's best time. Taking turns lets a slow spell of the machine fall on all alike."""
    prepare = partial(drawings.make_object, drawing)
    turns = [[best_time(action, prepare, 1) for action in actions] for _ in range(7)]
    return np.min(turns, axis=0).tolist()


def _print_times(drawing: Drawing) -> None:
    actions: dict[Any, Any] = {
        ratio: partial(ops.curve.decimate, ratio=ratio) for ratio in (0.3, 0.5)
    }
    actions |= {method: partial(_reduce, method=method, tolerance=0.001) for method in METHODS}
    times = list(zip(actions, _in_turns(drawing, list(actions.values())), strict=True))
    peer, ours = dict(times[:2]), dict(times[2:])
    print(f"All {segment_count(drawing)} segments in one object, at a tolerance of 0.001")
    for ratio, seconds in peer.items():
        print(f"{f'Decimate to {ratio}':>20}{seconds:8.3f} s")
    for method, seconds in ours.items():
        ratios = " and ".join(f"{seconds / theirs:.2f}" for theirs in peer.values())
        print(f"{method:>20}{seconds:8.3f} s, {ratios} times as long")


def _print_quota_times(name: str, drawing: Drawing, goals: list[dict[str, Any]]) -> None:
    lines = [f"FIT to a count on {name}, against the default tolerance and the one that it finds"]
    for goal in goals:
        chains, closed = zip(*drawing, strict=True)
        found = max(result.deviation for result in reduce_knots(chains, closed, **goal))
        actions = [partial(_reduce, **options) for options in (goal, {}, {"tolerance": found})]
        seconds, *peers = _in_turns(drawing, actions)
        ratios = " and ".join(f"{seconds / theirs:.2f}" for theirs in peers)
        label = "{} {}".format(*goal, *goal.values())
        lines.append(f"{label:>20}{seconds:8.3f} s, {ratios} times as long, within {found:.2g}")
    print("\n".join(lines))


def _print_chain_times(drawing: Drawing) -> None:
    chains, reduce = [chain for chain, _ in drawing], partial(reduce_knots, tolerance=0.001)
    together = best_time(partial(reduce, chains))
    singly = best_time(lambda: [reduce(chain) for chain in chains], repeats=2)
    print(f"core.reduce_knots on {len(chains)} short strokes")
    print(f"{'in one call':>20}{together:8.3f} s, {singly / together:.1f} times as fast as singly")


def _print_growth(method: str) -> None:
    lines = [f"{method} on strokes: time, and the most memory that it adds"]
    reduce = partial(_reduce, method=method, tolerance=0.001)
    for name, per_spline in ("many splines", 200), ("one spline", None):
        for knots in 20_000, 200_000:
            drawing = drawings.strokes(knots // (per_spline or knots), per_spline or knots)
            prepare = partial(drawings.make_object, drawing)
            seconds = best_time(reduce, prepare, repeats=1)
            prepare()
            tracemalloc.start()
            reduce()
            megabytes = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            lines.append(f"{name:>20}{knots:>9,} knots{seconds:8.2f} s{megabytes:6.0f} MB")
    print("\n".join(lines))
