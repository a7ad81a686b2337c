"""CLEAN beside FIT on spoiled outlines: how much of the designer's drawing comes back."""

import json
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import bpy
import numpy as np

import curvesmith

from . import drawings, redraw, referee, spoiling
from .reduction import apart, reduced, segment_count
from .referee import Array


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
        for method in "CLEAN", "FIT":
            print(f"{name:>18}{method:>7}: {redraw.summary(scored(spoiled, method))}", flush=True)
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


def scored(spoiled: Spoiled, method: str) -> Counter[str]:
    results = reduced(apart([(chain, True) for chain in spoiled.chains]), method, spoiled.tolerance)
    total = Counter[str]()
    for drawn, chain, (result, _) in zip(spoiled.drawn, spoiled.chains, results, strict=True):
        total.update(redraw.score(drawn, chain, result * [1, 1, 0], spoiled.tolerance))
    return total


def knots_an_egg(corpus: Path) -> float:
    file = json.loads((corpus / "real" / "eggs.json").read_text(encoding="utf-8"))
    eggs = [(referee.as_chain(np.array([*line, line[0]])), True) for line in file["polylines"]]
    return segment_count(reduced(apart(eggs), "CLEAN", file["tolerance"])) / len(eggs)
