"""Trace Image beside vtracer: its time, and how near it comes to the drawing behind a picture."""

from collections import defaultdict
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import vtracer
from PIL import Image

from curvesmith.core.tracing import traced
from curvesmith.core.tracing.files import format_svg

from .timing import best_time
from .trace_score import KINDS, Truth, render, save_picture

COLORS = ("#1b3a57", "#e4572e", "#f3a712", "#29b6a8", "#a8c686")


def run(corpus: Path | None = None) -> None:
    """`corpus` may have a folder `pictures` of square SVG drawings."""
    with TemporaryDirectory() as name:
        _print_times(Path(name))
        drawings = [_drawing(seed, 6, colors) for seed in range(3) for colors in (1, 5)]
        _print_scores("Generated", drawings, Path(name))
        if corpus and (paths := sorted(corpus.glob("pictures/*.svg"))):
            _print_scores(
                "Corpus", [path.read_text(encoding="utf-8") for path in paths], Path(name)
            )


def _drawing(seed: int, count: int, colors: int) -> str:
    """Discs, turned bars and triangles that lie on each other."""
    random, shapes = np.random.default_rng(seed), []
    for index in range(count):
        (x, y), r, turn = random.uniform(22, 78, 2), random.uniform(6, 18), random.uniform(0, 90)
        shape = (
            f'circle r="{r}"',
            f'rect x="{-r}" y="{-r / 2}" width="{2 * r}" height="{r}" rx="{r / 4}"',
            f'path d="M{-r},{-r / 2}H{r}L0,{r}Z"',
        )[index % 3]
        place = f"translate({x} {y}) rotate({turn})"
        shapes.append(f'<{shape} fill="{COLORS[index % colors]}" transform="{place}"/>')
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100">{"".join(shapes)}</svg>'


def _ours(path: Path) -> str:
    return format_svg(traced(np.asarray(Image.open(path))))


def _peer(path: Path) -> str:
    vtracer.convert_image_to_svg_py(str(path), str(path.with_suffix(".svg")))
    return path.with_suffix(".svg").read_text(encoding="utf-8")


def _print_times(folder: Path) -> None:
    print("From a PNG file to SVG (targets: 10 × vtracer; 12 × for ten times the pixels)")
    times, path = {}, folder / "timed.png"
    for size in 648, 2048, 6476:
        render(_drawing(0, 30, 5), size).save(path)
        times[size] = best_time(partial(_ours, path), repeats=2)
        peer = best_time(partial(_peer, path), repeats=2) if size <= 2048 else np.nan
        growth = times[size] / times.get(round(size / 10**0.5), np.nan)
        print(f"{size:6} px{times[size]:7.2f} s{times[size] / peer:6.1f} × vtracer{growth:6.1f} ×")


def _print_scores(title: str, drawings: list[str], folder: Path) -> None:
    scores = defaultdict(list)
    for svg in drawings:
        truth = Truth(svg)
        for kind in KINDS:
            path = save_picture(svg, kind, folder)
            with Image.open(path) as picture:
                scores[truth.colors > 1, kind].append(truth.score(_ours(path), picture.width))
    print(f"{title}: median edge in pixels and segments over the designer's; right colors; gaps")
    for (is_colored, kind), rows in sorted(scores.items(), key=lambda item: item[0][0]):
        (edge, segments), (colors, gaps) = np.median(rows, axis=0)[:2], np.sum(rows, axis=0)[2:]
        name = f"{'several' if is_colored else 'one color'}, {kind}"
        print(f"{name:20}{edge:7.3f}{segments:6.2f}{colors:4.0f} of {len(rows)}{gaps:4.0f}")
