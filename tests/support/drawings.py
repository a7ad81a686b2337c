"""CLEAN's inner forms of a path, with a tolerance of 1, so that lengths stay as they are."""

import numpy as np
from chains import polyline

from curvesmith.core.reduction import splines_of
from curvesmith.core.reduction.methods.clean.drawing import Drawing
from curvesmith.core.reduction.methods.clean.read.sampling import sampled
from curvesmith.core.reduction.model.track import Track


def track_of(chains, closed=False):
    splines = splines_of([(chain, closed) for chain in chains])
    return Track.of(splines, np.ones(len(splines.points)))


def samples_of(points, closed=False):
    (samples,) = sampled(track_of([polyline(points, closed)], closed), 0.5)
    return samples


def drawing_of(samples, shares, **given):
    at = samples.start + samples.length * np.array(shares)
    drawing = Drawing.of(samples, np.zeros(len(at), dtype=np.intp), at, **given)
    return drawing.reseated(drawing.has_segment)


def ring(dimensions=2, count=240):
    t = np.arange(count) * 2 * np.pi / count
    radius = 40 + 3 * np.sin(2 * t + 1) + 2 * np.cos(3 * t)
    return np.c_[radius * np.cos(t), radius * np.sin(t), 6 * np.sin(2 * t)][:, :dimensions]
