"""Batch export: against a plain bpy loop, with one worker and two, and its memory.

Each figure is a whole process from start to exit, Blender's start-up included.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

FEW, MANY = 1_000, 10_000
SAMPLE_SECONDS = 0.25

PLAIN_LOOP = """
import bpy
bpy.ops.wm.read_homefile(use_empty=True)
for i in range({count}):
    bpy.ops.mesh.primitive_uv_sphere_add(segments=64, ring_count=32, radius=1 + i / {count})
    bpy.ops.wm.stl_export(filepath=f"{{i}}.stl")
    mesh = bpy.context.object.data
    bpy.data.meshes.remove(mesh)
"""


def measure(arguments: list[str], count: int) -> tuple[float, float]:
    """The seconds that Python takes to write `count` files, and its peak MB with its workers'."""
    with tempfile.TemporaryDirectory() as folder:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen(
            [sys.executable, *arguments], cwd=folder, stdout=subprocess.DEVNULL
        )
        while process.returncode is None:
            with suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                peak = max(peak, sum(p.memory_info().rss for p in [parent, *parent.children()]))
            with suppress(subprocess.TimeoutExpired):
                process.wait(SAMPLE_SECONDS)
        seconds = time.perf_counter() - start
        if process.returncode or len(list(Path(folder).glob("*.stl"))) != count:
            raise RuntimeError(f"{arguments} did not write its {count} files")
    return seconds, peak / 1e6


def batch(count: int, workers: int) -> tuple[float, float]:
    line = f"batch --sweep radius=1:2:{count} --resolution 16 --jobs {workers} --out ."
    return measure(["-m", "curvesmith", *line.split()], count)


def run() -> None:
    loop = ["-c", PLAIN_LOOP.format(count=FEW)]
    turns = [(measure(loop, FEW), batch(FEW, 1), batch(MANY, 1), batch(MANY, 2)) for _ in range(2)]
    (plain, _), (ours, few_memory), (one, many_memory), (two, _) = map(min, *turns)

    rows = [
        (f"{FEW:,} files, Add UV Sphere loop against batch", plain, ours, "s", "at least 10"),
        (f"{MANY:,} files, --jobs 1 against --jobs 2", one, two, "s", "at least 1.6"),
        (f"peak memory, {MANY:,} files against {FEW:,}", many_memory, few_memory, "MB", "about 1"),
    ]
    print("STL files of 2,048 faces")
    for name, first, second, unit, target in rows:
        figures = f"{first:6.1f} {unit:2} {second:6.1f} {unit:2} {first / second:6.2f}×"
        print(f"  {name:46}{figures}  (target: {target})")
