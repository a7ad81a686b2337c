"""The search for long spans, with a method that reaches a known length from every place."""

import numpy as np
import pytest
from chains import polyline

from curvesmith.core.reduction import splines_of
from curvesmith.core.reduction.model.spans import Spans
from curvesmith.core.reduction.model.track import Track
from curvesmith.core.reduction.search.method import Method
from curvesmith.core.reduction.search.sweep import sweep

SEGMENTS = 200


def swept(reach, splines, slides):
    """The spans along so many lines, which they must cover."""

    class Known(Method):
        def expected_spans(self):
            return np.full(len(self.track), 1 / reach)

        def furthest(self, lane, start, end, lanes):
            spans, reaches = Spans.unproved(np.zeros(lanes), np.zeros(lanes)), end - start <= reach
            np.maximum.at(spans.end, lane[reaches], end[reaches])
            spans.start[lane], spans.deviation[lane[reaches]] = start, 0
            return spans

    lines = splines_of([(polyline([(x, 0) for x in range(SEGMENTS + 1)]), False)] * splines)
    track, shares = Track.of(lines, np.ones(len(lines.points))), []
    spans = sweep(Known(track), *track.stretches(), shares.append, slides)
    assert spans.is_proved.all() and (spans.end - spans.start).sum() == pytest.approx(
        SEGMENTS * splines
    )
    assert shares == sorted(shares) and shares[-1] == 1
    return spans


# With many splines, each has few tries in a round.
@pytest.mark.parametrize("splines", [1, 200])
@pytest.mark.parametrize("reach", [7.5, 23.3, 61.9, 250])
def test_each_span_is_the_longest_or_nearly_so_if_it_may_end_between_knots(reach, splines):
    for slides, least in (False, int(reach)), (True, 0.95 * reach):
        assert len(swept(reach, splines, slides)) <= splines * np.ceil(SEGMENTS / least)
