"""Fit Shape on meshes turned at random, measured both ways by Blender's own BVH tree."""

import json
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bpy  # noqa: F401, as mathutils comes with it
import numpy as np
import trimesh
from mathutils.bvhtree import BVHTree
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from curvesmith.core import Surface
from curvesmith.core.fitting import Fit, fit_outline, fit_shape
from curvesmith.core.geometry.bezier import bernstein
from curvesmith.core.shapes.solids.slicing import sliced
from curvesmith.core.shapes.surface.revolution import ROWS, gather, number, patch_indices

TURNS = 3
SAMPLES = 10_000
FLAT_BASES = (0.1, 0.25, 0.5)


def run(corpus: Path | None = None) -> None:
    """A corpus adds its `real/scan-*`, in meters, and `real/eggs.json`, in millimeters."""
    print(f"{f'RMS in mm, worst of {TURNS} turns':<30}{'to shape':>10}{'to mesh':>10}", end="")
    print(f"{'reported':>10}{'and back':>10}{'seconds':>10}{'flat base':>10}", end="")
    print("   (target: 0.2; a strawberry 0.3; a flat base at most 0.5)")
    for name, mesh in _meshes(corpus):
        worst = np.max([_measure(mesh, seed) for seed in range(TURNS)], axis=0)
        print(f"  {name:<28}" + "".join(f"{figure:>10.3f}" for figure in worst), flush=True)
    for path in corpus.glob("real/eggs.json") if corpus else ():
        outlines = json.loads(path.read_text(encoding="utf-8"))["polylines"]
        misses = [_outline_rms(np.array(outline), seed) for seed, outline in enumerate(outlines)]
        print(f"Mean RMS of {len(misses)} egg outlines: {np.mean(misses):.4f} mm   (target: 0.079)")


def lumpy_fruit(seed: int, subdivisions: int = 5) -> Any:
    """About 60 mm wide: stretched, tapered and lumpy, with a dimple or a tip at each end."""
    random = np.random.default_rng(seed)
    ball: Any = trimesh.creation.icosphere(subdivisions)
    points, z = ball.vertices, ball.vertices[:, 2]
    waves = np.sin(points @ random.normal(0, 3, (3, 12)) + random.uniform(0, 7, 12))
    radii = 1 + 0.008 * waves.sum(axis=1)
    for end in (1, -1):
        radii += random.uniform(-0.25, 0.15) * np.exp((end * z - 1) / random.uniform(0.01, 0.05))
    taper = 1 + random.uniform(0, 0.25) * z
    points = points * np.column_stack([taper, taper, np.full_like(z, random.uniform(0.9, 1.4))])
    return trimesh.Trimesh(0.03 * points * radii[:, None], ball.faces)


def _meshes(corpus: Path | None) -> Iterator[tuple[str, Any]]:
    for seed in range(3):
        yield f"lumpy fruit {seed}", lumpy_fruit(seed)
    for path in sorted(corpus.glob("real/scan-*")) if corpus else ():
        yield path.stem, trimesh.load_mesh(path)


def _measure(mesh: Any, seed: int) -> list[float]:
    turned = _turn(seed).apply(np.array(mesh.vertices)).astype(np.float32)
    source = trimesh.Trimesh(turned, mesh.faces, process=False)
    start = time.process_time()
    fit = fit_shape(source.vertices, source.faces)
    seconds = time.process_time() - start
    fine = fit.surface.mesh(64)
    shape = trimesh.Trimesh(fine.vertices, fine.triangles, process=False)
    lengths = 1e3 * np.array([_rms(source, shape), _rms(shape, source), fit.rms, fit.rms_back])
    return [*lengths, seconds, max(_flat_base_error(fit, share) for share in FLAT_BASES)]


def _flat_base_error(fit: Fit, share: float) -> float:
    """The largest distance in mm between the cut shape's wall and the whole shape's, either way."""
    rows, radii = (fit.points / fit.radii)[ROWS], 1e3 * fit.radii
    whole, cut = (
        Surface(radii * gather(net, number(net))[patch_indices(number(net))]).mesh(24)
        for net in (rows, sliced(rows, share))
    )
    misses = []
    for source, target in (whole, cut), (cut, whole):
        tree: Any = BVHTree.FromPolygons(target.vertices.tolist(), target.faces)
        wall = source.vertices[source.vertices[:, 2] > (2 * share - 1) * radii[2] + 1e-3]
        misses += [tree.find_nearest(point)[3] for point in wall[::3]]
    return max(misses)


def _turn(seed: int) -> Any:
    return Rotation.from_quat(np.random.default_rng(seed).normal(size=4))


def _rms(source: Any, target: Any) -> float:
    tree: Any = BVHTree.FromPolygons((1e3 * target.vertices).tolist(), target.faces.tolist())
    points = 1e3 * trimesh.sample.sample_surface(source, SAMPLES, seed=0)[0]
    return float(np.sqrt(np.mean([tree.find_nearest(point)[3] ** 2 for point in points]))) / 1e3


def _outline_rms(outline: Any, seed: int) -> float:
    points = _turn(seed).apply(np.pad(outline, [(0, 0), (0, 1)]))
    numbers = np.arange(len(points))
    fit = fit_outline(points, np.column_stack([numbers, np.roll(numbers, 1)]))
    own = (points - fit.matrix[:3, 3]) @ fit.matrix[:3, :3]
    basis = bernstein(3, np.linspace(0, 1, 50_000))
    tree = KDTree(np.vstack([basis @ fit.profile[:4], basis @ fit.profile[3:]]))
    misses = tree.query(np.column_stack([np.hypot(own[:, 0], own[:, 1]), own[:, 2]]))[0]
    return float(np.sqrt(np.mean(np.square(misses))))
