"""Loft beside Open CASCADE: through every other section, measured from those left out.

Ours come shuffled. Open CASCADE's come in order, running one way, and starting side by side.
"""

import json
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import bpy  # noqa: F401 (it brings mathutils)
import numpy as np
from mathutils.bvhtree import BVHTree

from curvesmith.core import loft, polyline
from curvesmith.core.shapes.loft import cleaning

from .referee import Array
from .timing import best_time

POINTS = 80  # on each of Open CASCADE's sections


def run(corpus: Path | None = None) -> None:
    """`corpus` may have a folder `sections` of files with closed `polylines`."""
    print(f"{'':12}{'RMS':>10}{'time':>9}{'patches':>9}{'Open CASCADE':>15}{'time':>9}")
    for name, sections in _sets(corpus):
        given, left_out = sections[::2], np.vstack(sections[1::2])
        chains = [
            polyline(given[k], True) for k in np.random.default_rng(0).permutation(len(given))
        ]
        seconds = best_time(partial(loft, chains), cleaning.forget, repeats=3)
        surface = loft(chains)
        mesh = surface.mesh(6)
        peer = partial(_through_sections, _lined_up(given))
        ours, theirs = (
            _rms(mesh.vertices, mesh.triangles, left_out),
            _rms(*_meshed(peer()), left_out),
        )
        print(f"{name:12}{ours:10.4f}{seconds:8.2f}s{len(surface.patches):9}", end="")
        print(f"{theirs:15.4f}{best_time(peer, repeats=3):8.2f}s")


def _sets(corpus: Path | None) -> Iterator[tuple[str, list[Array]]]:
    a, random = np.linspace(0, 2 * np.pi, 100, endpoint=False), np.random.default_rng(0)
    gourd = [
        np.column_stack([r * np.cos(a) + z**2 / 20, r * np.sin(a) * 0.8, np.full_like(a, z)])
        for z in np.linspace(0, 6, 21)
        for r in [
            1 + 0.4 * np.sin(1.5 * z) + 0.06 * np.cos(5 * a + z) + random.normal(0, 0.001, 100)
        ]
    ]
    yield "a gourd", gourd
    for path in sorted(corpus.glob("sections/*.json")) if corpus else ():
        lines = json.loads(path.read_text(encoding="utf-8"))["polylines"]
        yield path.stem, [np.array(line) for line in lines]


def _rms(vertices: Array, triangles: Any, points: Array) -> float:
    tree: Any = BVHTree.FromPolygons(vertices.tolist(), triangles.tolist())
    return float(np.sqrt(np.mean([tree.find_nearest(point)[3] ** 2 for point in points.tolist()])))


def _lined_up(sections: list[Array]) -> list[Array]:
    lined = []
    for section in sections:
        loop = np.vstack([section, section[:1]])
        along = np.r_[0, np.linalg.norm(np.diff(loop, axis=0), axis=1).cumsum()]
        steps = np.linspace(0, along[-1], POINTS, endpoint=False)
        even = np.column_stack([np.interp(steps, along, x) for x in loop.T])
        ways = [np.roll(way, k, axis=0) for way in (even, even[::-1]) for k in range(POINTS)]
        lined.append(min(ways, key=lambda way: np.var(way - lined[-1], 0).sum()) if lined else even)
    return lined


def _through_sections(sections: list[Array]) -> Any:
    cad: Any = import_module("OCP")
    maker = cad.BRepOffsetAPI.BRepOffsetAPI_ThruSections(False, False)
    for section in sections:
        points = cad.collections.HArray1_gp_Pnt(1, len(section))
        for index, point in enumerate(section.tolist(), 1):
            points.SetValue(index, cad.gp.gp_Pnt(*point))
        spline = cad.GeomAPI.GeomAPI_Interpolate(points, True, 1e-9)
        spline.Perform()
        edge = cad.BRepBuilderAPI.BRepBuilderAPI_MakeEdge(spline.Curve()).Edge()
        maker.AddWire(cad.BRepBuilderAPI.BRepBuilderAPI_MakeWire(edge).Wire())
    maker.CheckCompatibility(False)
    return maker.Shape()


def _meshed(shape: Any, steps: int = 240) -> tuple[Array, Any]:
    cad: Any = import_module("OCP")
    face = cad.TopoDS.TopoDS.Face(
        cad.TopExp.TopExp_Explorer(shape, cad.TopAbs.TopAbs_FACE).Current()
    )
    surface = cad.BRep.BRep_Tool.Surface_s(face)
    left, right, low, high = cad.BRepTools.BRepTools.UVBounds_s(face)
    u, v = np.linspace(left, right, steps), np.linspace(low, high, steps)
    corners = np.arange(steps**2).reshape(steps, steps)[:-1, :-1].reshape(-1, 1)
    quads = corners + np.array([0, 1, steps + 1, steps])
    return np.array([surface.Value(a, b).Coord() for a in u for b in v]), quads
