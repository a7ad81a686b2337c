"""What the searches reach on seeded sets. A weight that is off costs knots or accuracy.

Each budget is what was measured, and about one part in a hundred. Lower it when a method improves.
"""

from collections import Counter

import numpy as np
import pytest
import tracers
from benchmarks import redraw, spoiling
from chains import polyline, sampled, segment_count
from designs import emblem, scrawl
from scipy.spatial import KDTree

from curvesmith.core import reduce_knots
from curvesmith.core.geometry import chains


def rms(truths, results):
    """The mean over the pairs, of the distances from the truth to the result's nearest chord."""
    found = []
    for truth, result in zip(truths, results, strict=True):
        points, line = chains.samples(truth, 4), chains.samples(result, 100)
        line = line[np.r_[True, np.diff(line, axis=0).any(axis=1)]]
        at = KDTree((line[1:] + line[:-1]) / 2).query(points)[1]
        chords = line[at + 1] - line[at]
        areas = np.linalg.norm(np.cross(points - line[at], chords), axis=1)
        found.append(np.sqrt(np.mean(areas**2 / np.sum(chords**2, axis=1))))
    return np.mean(found)


def smooth(seed):
    heights, phases = np.random.default_rng(seed).normal(size=(2, 3, 6, 1))
    waves = np.arange(1, 7)[:, None]
    return sampled(
        lambda t: (20 * heights / waves * np.sin(waves * t + 3 * phases)).sum(1), 0, 4, 50
    )


STROKES = {
    "flat": (lambda seed: polyline(scrawl(seed)), 0.3),
    "in space": (lambda seed: polyline(scrawl(seed, dimensions=3)), 0.2),
    # Side by side, as strokes that share points of a grid would meet in junctions.
    "rounded": (lambda seed: polyline(scrawl(seed, grain=0.5)) + 1000 * seed * np.eye(3)[0], 0.7),
    "smooth": (smooth, 0.05),
}
OUTLINES = {
    "flattened": (lambda chain: spoiling.flattened(chain, 0.004), 0.001),
    "pixels": (lambda chain: spoiling.pixels(chain, 1 / 150), 1.25 / 150),
    "shaky": (lambda chain: spoiling.shaky(chain, 0.004, 0.001), 0.005),
    "potrace": (tracers.potraced, tracers.PIXEL),
}


@pytest.mark.parametrize(
    ("method", "kind", "segments", "error"),
    [
        ("FIT", "flat", 264, 0.33),
        ("FIT", "in space", 306, 0.52),
        ("FIT", "rounded", 830, 0.17),
        ("FIT", "smooth", 360, 0.619),
        ("CLEAN", "flat", 252, 0.364),
        ("CLEAN", "in space", 337, 0.476),
        ("CLEAN", "rounded", 212, 0.308),
        ("CLEAN", "smooth", 560, 0.436),
    ],
)
def test_strokes(method, kind, segments, error):
    make, tolerance = STROKES[kind]
    strokes = [make(seed) for seed in range(40)]
    results = [r.points for r in reduce_knots(strokes, False, method=method, tolerance=tolerance)]
    assert sum(map(segment_count, results)) <= segments
    assert rms(strokes, results) <= error * tolerance


@pytest.mark.parametrize(
    ("kind", "segments", "features", "false_corners", "error"),
    [
        ("flattened", 246, 203, 0, 0.131),
        ("pixels", 185, 111, 0, 0.194),
        ("shaky", 191, 156, 0, 0.111),
        ("potrace", 171, 132, 13, 0.302),
    ],
)
def test_spoiled_outlines(kind, segments, features, false_corners, error):
    spoil, tolerance = OUTLINES[kind]
    drawn = [emblem(seed) for seed in range(100, 124)]
    spoiled, places = [spoil(chain) for chain in drawn], np.outer(range(24), [2, 0, 0])
    apart = list(map(np.add, spoiled, places))  # or they would share borders
    found = reduce_knots(apart, True, method="CLEAN", tolerance=tolerance)
    results = [each.points - place for each, place in zip(found, places, strict=True)]
    scores = (redraw.score(*each, tolerance) for each in zip(drawn, spoiled, results, strict=True))
    total = sum(scores, Counter())
    assert total["segments"] <= segments and total["false_corners"] <= false_corners
    assert total["corners"] + total["lines"] + total["mirrors"] >= features
    assert rms(drawn, results) <= error * tolerance and not total["over"]
