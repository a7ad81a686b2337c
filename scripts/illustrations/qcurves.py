"""Families of curves over q: both families on one cubic, Huang's conics, and a higher degree."""

from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from curvesmith.core import QCurve
from curvesmith.core.qcurves.spline import QSpline

from .figure import Figure, save_grid

CUBIC = [(0, 0), (1, 2), (3, 2), (4, 0)]
CONIC = [(-1, 0), (0, 2), (1, 0)]
ZIGZAG = [(0, 0), (0.3, 2), (1.4, 2), (1.4, 0.2), (2.6, 0.2), (2.6, 2), (3.7, 2), (4, 0)]

# Title, points, weights, family, and the values of q.
FIGURES: list[tuple[str, Any, Any, Any, list[float]]] = [
    ("q-Bézier cubic", CUBIC, None, "Q_BEZIER", [1, 0.2, 0.6, 1.3]),
    ("Huang's conics, weights 1 2 1", CONIC, [1, 2, 1], "Q_BEZIER", [1, -0.5, -1, -1.5]),
    ("Lupaş cubic, with the q of Han et al.", CUBIC, None, "LUPAS", [1, 0.3, 5, 9]),
    ("Lupaş curve of degree 7", ZIGZAG, None, "LUPAS", [1, 2, 5, 30]),
]
COLORS = ["#222222", "#0072b2", "#009e73", "#d55e00"]  # told apart with any color vision
NET_COLOR = "#a8a8a8"
CELL = (500, 310)


def draw(folder: Path) -> None:
    save_grid([_figure(*figure) for figure in FIGURES], 2, folder / "q-curves.png")
    save_grid([_spline_figure(q) for q in (1, 4, 20)], 3, folder / "q-spline.png")


def _spline_figure(q: float) -> Image.Image:
    """A flower of five petals."""
    turns = np.exp(1j * np.pi * (0.5 + np.arange(10) / 5))
    knots, handles = turns * np.resize([1, 0.45], 10), 1j * turns * np.resize([0.36, 0.08], 10)
    ring = np.roll(np.column_stack([knots - handles, knots, knots + handles]).ravel(), -1)
    spline = QSpline(np.column_stack([ring.real, ring.imag, np.zeros(30), np.ones(30)]), q)
    points = spline.points[:, :2]
    figure = Figure(f"q = {q}", (330, 330), points)
    figure.line([*points, points[0]], NET_COLOR, 1)
    for cubic, weights in zip(*spline.to_rational_spans(), strict=True):
        figure.line(_samples(QCurve(cubic[:, :2], 1, weights)), COLORS[1], 2)
    figure.dots(points[::3], 4, "white", "#555555")
    return figure.finish()


def _figure(title: str, points: Any, weights: Any, family: Any, values: list[float]) -> Image.Image:
    lines = [_samples(QCurve(points, q, weights, family)) for q in values]
    figure = Figure(title, CELL, np.vstack([points, *lines]))
    figure.line(points, NET_COLOR, 1)
    for index, (q, line, color) in enumerate(zip(values, lines, COLORS, strict=True)):
        figure.line(line, color, 2)
        label = f"q = {q:g}".replace("-", "−")
        figure.text(label, CELL[0] / 2 + 90 * (index - 1.5), CELL[1] - 26, color)
    figure.dots(points, 4, "white", "#555555")
    return figure.finish()


def _samples(curve: QCurve) -> Any:
    t = np.linspace(0, 1, 400)
    spans = zip(*curve.to_rational_spans(), strict=True)
    return np.vstack([QCurve(points, 1, weights).evaluate(t) for points, weights in spans])
