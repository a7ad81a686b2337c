"""CLEAN beside FIT on spoiled outlines: how much of the designer's drawing comes back."""

import json
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import bpy
import numpy as np

import curvesmith

from . import designed, drawings, redraw, referee, spoiling
from .drawings import Drawing
from .reduction import apart, reduced, segment_count
from .referee import Array

DESIGNS = 20  # of each kind


class Spoiled(NamedTuple):
    drawn: list[Array]
    chains: list[Array]
    tolerance: float


def run(corpus: Path | None = None) -> None:
    """`corpus` may have a folder `redraw` of such sets, and outlines of eggs in `real`."""
    curvesmith.register()
    bpy.ops.wm.read_homefile(use_empty=True)
    # Unlike a variable font, this one has no outlines that overlap, which pixels would merge.
    drawn = [chain for chain, _ in drawings.glyphs("DejaVuSansMono", "aegjsCGJSU23568&?")]
    sets = {
        "flattened": Spoiled(drawn, [spoiling.flattened(c, 0.004) for c in drawn], 0.001),
        "pixels": Spoiled(drawn, [spoiling.pixels(c, 1 / 300) for c in drawn], 0.004),
        "shaky": Spoiled(drawn, [spoiling.shaky(c, 0.003, 0.001) for c in drawn], 0.005),
    }
    sets |= {f"corpus {name}": each for name, each in read_sets(corpus).items()} if corpus else {}
    for name, spoiled in sets.items():
        for method, is_automatic in ("CLEAN", False), ("CLEAN", True), ("FIT", False):
            total, label = scored(spoiled, method, is_automatic), "auto" if is_automatic else method
            print(f"{name:>18}{label:>7}: {redraw.summary(total)}", flush=True)
    for kind in designed.KINDS:
        furthest = max(_moved(designed.drawing(kind, seed)) for seed in range(DESIGNS))
        print(f"{kind:>18}: {DESIGNS} designs move by at most {furthest:.3%}", flush=True)
    if corpus:
        print(f"{'eggs':>18}{'CLEAN':>7}: {knots_an_egg(corpus):.1f} knots each")


def read_sets(corpus: Path) -> dict[str, Spoiled]:
    sets = {}
    for path in sorted((corpus / "redraw").glob("*.json")):
        file = json.loads(path.read_text(encoding="utf-8"))
        drawn = [np.pad(case["drawn"], [(0, 0), (0, 1)]) for case in file["cases"]]
        chains = [referee.as_chain(case["polyline"]) for case in file["cases"]]
        sets[path.stem] = Spoiled(drawn, chains, file["tolerance"])
    return sets


def _moved(drawing: Drawing) -> float:
    """How far the first click moves it, as a share of its size."""
    size = float(np.linalg.norm(np.ptp(np.vstack([chain for chain, _ in drawing]), axis=0)))
    pairs = zip(drawing, reduced(drawing, "CLEAN", 0), strict=True)
    return max(referee.distance(a, b, size / 1000) for (a, _), (b, _) in pairs) / size


def scored(spoiled: Spoiled, method: str, is_automatic: bool = False) -> Counter[str]:
    drawing = apart([(chain, True) for chain in spoiled.chains])
    results = reduced(drawing, method, 0 if is_automatic else spoiled.tolerance)
    total = Counter[str]()
    for drawn, chain, (result, _) in zip(spoiled.drawn, spoiled.chains, results, strict=True):
        total.update(redraw.score(drawn, chain, result * [1, 1, 0], spoiled.tolerance))
    if is_automatic:
        total["over"] = 0  # of a tolerance that was not given
    return total


def knots_an_egg(corpus: Path) -> float:
    file = json.loads((corpus / "real" / "eggs.json").read_text(encoding="utf-8"))
    eggs = [(referee.as_chain(np.array([*line, line[0]])), True) for line in file["polylines"]]
    return segment_count(reduced(apart(eggs), "CLEAN", file["tolerance"])) / len(eggs)
