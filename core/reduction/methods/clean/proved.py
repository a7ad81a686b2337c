"""From a drawing back to the track: its cubics, with the proof's verdict on each."""

import numpy as np

from ....arrays import Floats
from ...model.spans import Spans
from ...model.track import Track
from ...search.proof import prove
from ...search.proposal import Proposal
from .drawing import Drawing
from .gaps import Gaps

MARKS = 16


def proved(drawing: Drawing, track: Track) -> Spans:
    """A span for each of the drawing's segments, on a track that is laid twice round."""
    drawing = drawing.in_first_lap()
    samples, segments = drawing.samples, np.flatnonzero(drawing.has_segment)
    trail, gaps = drawing.trail[segments], Gaps.of(drawing, segments)
    entries = np.linspace(gaps.heads, gaps.tails, MARKS).round().astype(np.intp)
    marks = _positions(drawing, trail, drawing.at[segments] + gaps.along[entries])
    knots = _positions(drawing, drawing.trail, drawing.at)
    lap = (samples.position[samples.last] - samples.position[samples.first])[drawing.trail]
    start, end = knots[segments], (knots[drawing.following] + lap * drawing.is_last)[segments]
    marks = marks.clip(start, end)
    marks[0], marks[-1] = start, end

    cubics = samples.to_track(drawing.cubics(segments), trail) + samples.origin[:, trail]
    proposal = Proposal(cubics, marks, gaps.t[entries], np.ones(len(segments), dtype=bool))
    return prove(track, proposal, track.length)


def _positions(drawing: Drawing, trail: Floats, at: Floats) -> Floats:
    samples = drawing.samples
    lap = (samples.position[samples.last] - samples.position[samples.first])[trail]
    positions = samples.blend(samples.position, samples.index(trail, at))
    positions += lap * samples.laps(trail, at)
    # What rounding took off a knot goes back on it.
    return np.where(abs(positions - positions.round()) < 1e-6, positions.round(), positions)
