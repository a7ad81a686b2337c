"""The search that all methods share: from each knot, take the longest span that can be proved.

A method only proposes cubics. Every stretch is a lane, and all lanes advance together, each trying
a few ends per round, so the number of numpy calls follows the longest lane and not the number of
knots. Long stretches are cut into lanes, and swept again around the cuts.
"""

import numpy as np

from ...arrays import Bools, Floats, expand
from ..model.progress import Progress, unreported
from ..model.ruler import Ruler
from ..model.spans import Spans
from .method import Method

# Ends tried per lane and round: multiples of a known length, then shares of the bracket they leave.
GROWTH = np.array([1.2, 2, 3.4])[:, None]
SHARES = np.array([0.25, 0.5, 0.75])[:, None]

# A sliding knot is placed to within this share of its span's length.
PRECISION = 0.046

# Each cut costs half a knot on average, so lanes of this many spans lose one percent.
LANE_SPANS = 48
# Spans on either side of a cut that are swept again.
REACH = 3

# Lanes per round: enough to hide numpy's call overhead, few enough to bound the memory.
LANES = 1024


def sweep(
    method: Method,
    start: Floats,
    end: Floats,
    progress: Progress = unreported,
    slides: Bools | bool = False,
) -> Spans:
    """Spans, in order, that cover the stretches; where `slides`, they may end between knots."""
    slides = np.broadcast_to(slides, len(start))
    needed = Ruler(method.expected_spans()[None])
    counts = 1 + ((needed.at(end) - needed.at(start)) / LANE_SPANS).astype(np.intp)
    stretch, rank = expand(counts)
    low, high = needed.at(start)[stretch], needed.at(end)[stretch]
    cuts = np.round(needed.position(low + (high - low) * rank / counts[stretch]))
    cuts = np.where(rank > 0, cuts, start[stretch])
    ends = np.where(rank + 1 < counts[stretch], np.roll(cuts, -1), end[stretch])
    spans = _sweep_lanes(method, cuts, ends, progress, slides[stretch])
    if not rank.any():
        return spans

    stretch, at_cut = stretch[rank > 0], np.searchsorted(spans.start, cuts[rank > 0])
    low = np.maximum(spans.start.take(at_cut - REACH, mode="clip"), start[stretch])
    high = np.minimum(spans.end.take(at_cut + REACH - 1, mode="clip"), end[stretch])
    apart = np.r_[True, (low[1:] > high[:-1]) | (np.diff(stretch) != 0)]
    low, high = low[apart], high[np.roll(apart, -1)]
    return fewer(
        spans, _sweep_lanes(method, low, high, unreported, slides[stretch[apart]]), low, high
    )


def whole_or_swept(method: Method, progress: Progress) -> Spans:
    """One span for each of the track's stretches where that can be proved, else a sweep."""
    start, end = method.track.stretches()
    whole = method.attempt(start[end - start > 1], end[end - start > 1])
    failed = whole[~whole.is_proved & (whole.end - whole.start > 2)]
    return Spans.join([whole[whole.is_proved], sweep(method, failed.start, failed.end, progress)])


def fewer(spans: Spans, others: Spans, start: Floats, end: Floats, or_equal: bool = False) -> Spans:
    """`spans`, with `others` in those of the ranges where they are fewer."""
    saved = spans.count_between(start, end) - others.count_between(start, end)
    wins = saved >= (0 if or_equal else 1)
    start, end = start[wins], end[wins]
    return Spans.join([spans[~spans.within(start, end)], others[others.within(start, end)]])


def _sweep_lanes(
    method: Method, start: Floats, end: Floats, progress: Progress, slides: Bools
) -> Spans:
    ruler = method.ruler
    # Per lane: the longest span known to work, the nearest end known not to, a likely length.
    best = Spans.unproved(start.astype(float), np.minimum(np.floor(start) + 1.0, end))
    too_far = np.full(len(start), np.inf)
    likely = np.full(len(start), method.likely_length)
    found = [best[np.zeros(0, dtype=np.intp)]]

    while len(lanes := np.flatnonzero(best.start < end)[:LANES]):
        origin, reached = best.start[lanes], best.end[lanes]
        ends, untried = _next_ends(
            ruler, origin, reached, too_far[lanes], end[lanes], likely[lanes], slides[lanes]
        )
        lane = np.nonzero(untried.T)[0]
        longest = method.furthest(lane, origin[lane], ends.T[untried.T], len(lanes))
        best[lanes[longest.is_proved]] = longest[longest.is_proved]

        reached = best.end[lanes]
        failed = np.where(untried & (ends > reached), ends, np.inf).min(axis=0)
        too_far[lanes] = limit = np.minimum(too_far[lanes], failed)
        length = ruler.at(reached) - ruler.at(origin)
        precise = ruler.at(limit) - ruler.at(reached) <= PRECISION * length
        narrow = np.where(slides[lanes], precise, limit - reached <= 1)
        settled = (narrow & np.isfinite(limit)) | (reached == end[lanes]) | ~untried.any(axis=0)

        done = lanes[settled]
        found.append(best[done])
        following = np.minimum(np.floor(best.end[done]) + 1, end[done])
        best[done] = Spans.unproved(best.end[done], following)
        too_far[done], likely[done] = np.inf, np.sqrt(length[settled] * likely[done])
        progress(float((best.start - start).sum() / (end - start).sum()))

    spans = Spans.join(found)
    short = ~spans.is_proved
    spans[short] = method.keep(spans.start[short], spans.end[short])
    return spans


def _next_ends(
    ruler: Ruler,
    origin: Floats,
    reached: Floats,
    too_far: Floats,
    end: Floats,
    likely: Floats,
    slides: Bools,
) -> tuple[Floats, Bools]:
    """(tries, lanes): rising ends, and which of them can tell anything new."""
    zero, low, high = ruler.at(origin), ruler.at(reached), ruler.at(too_far)
    bracketed = np.isfinite(too_far)
    base = np.maximum(low - zero, likely / 2)
    wanted = np.where(bracketed, low + (high - low) * SHARES, zero + base * GROWTH)
    ends = ruler.position(wanted)

    knots = np.round(ends)
    # Even a sliding end prefers a knot nearby: it may be a kink or a change of curvature.
    spacing = np.where(bracketed, (high - low) * SHARES[0], base * (GROWTH - 1) / 3)
    ends = np.where(abs(ruler.at(knots) - wanted) < spacing / 2, knots, ends)
    rank = np.arange(1, len(GROWTH) + 1)[:, None]
    ends = np.where(slides, ends, np.minimum(np.maximum(knots, reached + rank), too_far - 1))
    ends = np.minimum(np.maximum.accumulate(ends), end)
    return ends, (np.diff(ends, axis=0, prepend=-1) > 0) & (ends > reached) & (ends < too_far)
