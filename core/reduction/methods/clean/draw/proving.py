"""From a drawing back to the track: its cubics, with the proof's verdict on each."""

import numpy as np

from .....arrays import Floats
from .....geometry.cubics import project
from ....model.spans import Spans
from ....model.track import Track
from ....search.proof import prove
from ....search.proposal import Proposal
from ..drawing import Drawing
from .residuals import Residuals

MARKS = 16


def proved(drawing: Drawing, track: Track) -> Spans:
    """A span for each of the drawing's segments, on a track that is laid twice round."""
    drawing = drawing.in_first_lap()
    samples, segments = drawing.samples, np.flatnonzero(drawing.has_segment)
    path, residuals = drawing.path[segments], Residuals.of(drawing, segments)
    entries = np.linspace(residuals.heads, residuals.tails, MARKS).round().astype(np.intp)
    marks = _positions(drawing, path, drawing.at[segments] + residuals.along[entries])
    knots = _knot_positions(drawing, track)
    lap = (samples.position[samples.last] - samples.position[samples.first])[drawing.path]
    start, end = knots[segments], (knots[drawing.following] + lap * drawing.is_last)[segments]
    marks = marks.clip(start, end)
    marks[0], marks[-1] = start, end

    cubics = samples.to_track(drawing.cubics(segments), path) + samples.origin.take(path, axis=1)
    proposal = Proposal(cubics, marks, residuals.t[entries], np.ones(len(segments), dtype=bool))
    return prove(track, proposal, track.length)


def _knot_positions(drawing: Drawing, track: Track) -> Floats:
    """Between two samples the track's parameter may run unevenly, as beside a short handle."""
    samples, path = drawing.samples, drawing.path
    segment, t = np.divmod(_positions(drawing, path, drawing.at), 1)
    places = samples.to_track(samples.point_at(path, drawing.at), path) + samples.origin[:, path]
    index = segment.astype(np.intp)
    nearest = project(track.power.take(index, axis=-1), places, t, track.tolerance[index] / 10)
    return segment + nearest.clip(0, 1) * (t > 0)


def _positions(drawing: Drawing, path: Floats, at: Floats) -> Floats:
    samples = drawing.samples
    lap = (samples.position[samples.last] - samples.position[samples.first])[path]
    positions = samples.blend(samples.position, samples.index(path, at))
    positions += lap * samples.laps(path, at)
    # What rounding took off a knot goes back on it.
    return np.where(abs(positions - positions.round()) < 1e-6, positions.round(), positions)
