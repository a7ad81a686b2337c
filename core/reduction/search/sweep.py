"""The search that all methods share: from each knot, take the longest span that can be proved.

A method only proposes cubics. Every stretch is a lane, and all lanes advance together, each trying
some ends per round, so the number of numpy calls follows the longest lane and not the number of
knots. Long stretches are cut into lanes, and swept again around the cuts.
"""

from typing import Protocol

import numpy as np

from ...arrays import Bools, Floats, Ints, expand
from ...geometry.vectors import TINY
from ..model.progress import Progress, unreported
from ..model.ruler import Ruler
from ..model.spans import Spans
from ..model.track import Track

# A round's numpy overhead equals the cost of trying this many ends, so the lanes share that many.
TRIES, FEWEST_TRIES, MOST_TRIES = 300, 2, 24
# How widely tries are spread around a likely length, and how far past a known one they center.
SPREAD, GROWTH = 0.45, 1.5
# A span may reach a knot though it misses the one before, so a sweep in place tries this many.
NEXT_KNOTS = 3

# A sliding knot is placed to within this share of its span's length; with tries to spare, finer.
PRECISION, FINEST = 0.04, 0.016
# Or anywhere, if the rest of the lane is below this share of the span, and so needs just one more.
LAST_SHARE = 0.6

# Up to this many segments to a span, the user would recognize the old knots, so they are preferred.
SPARSE = 4

# Each cut costs half a knot on average, so lanes of this many spans lose one percent.
LANE_SPANS = 48
# Spans on either side of a cut that are swept again.
REACH = 3

# Lanes per round: enough to hide numpy's call overhead, few enough to bound the memory.
LANES = 1024


class Proposer(Protocol):
    """What the sweep asks of a method. `Method` explains each."""

    track: Track
    ruler: Ruler
    likely_length: float

    def expected_spans(self) -> Floats: ...
    def keep(self, start: Floats, end: Floats) -> Spans: ...
    def attempt(self, start: Floats, end: Floats) -> Spans: ...
    def furthest(self, lane: Ints, start: Floats, end: Floats, lanes: int) -> Spans: ...


def sweep(
    method: Proposer,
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
    expected = needed.at(ends) - needed.at(cuts)
    sparse = slides[stretch] & (ends - cuts > 2) & (ends - cuts <= SPARSE * (expected + 1))
    spans = _sweep_both_ways(method, cuts, ends, progress, slides[stretch], sparse)
    if not rank.any():
        return spans

    stretch, at_cut = stretch[rank > 0], np.searchsorted(spans.start, cuts[rank > 0])
    low = np.maximum(spans.start.take(at_cut - REACH, mode="clip"), start[stretch])
    high = np.minimum(spans.end.take(at_cut + REACH - 1, mode="clip"), end[stretch])
    apart = np.r_[True, (low[1:] > high[:-1]) | (np.diff(stretch) != 0)]
    low, high = low[apart], high[np.roll(apart, -1)]
    again, _ = _sweep_lanes(method, low, high, unreported, slides[stretch[apart]])
    return fewer(spans, Spans.join([again]), low, high)


def whole_or_swept(method: Proposer, progress: Progress) -> Spans:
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


def _sweep_both_ways(
    method: Proposer, start: Floats, end: Floats, progress: Progress, slides: Bools, sparse: Bools
) -> Spans:
    """Sparse lanes are also swept with their knots in place, which wins unless it needs more."""
    lanes = np.r_[np.arange(len(start)), np.flatnonzero(sparse)]
    slides = np.r_[slides, np.zeros(sparse.sum(), dtype=bool)]
    spans, lane = _sweep_lanes(method, start[lanes], end[lanes], progress, slides)
    sliding, in_place = (Spans.join([spans[x]]) for x in (lane < len(start), lane >= len(start)))
    return fewer(sliding, in_place, start[sparse], end[sparse], or_equal=True)


def _sweep_lanes(
    method: Proposer, start: Floats, end: Floats, progress: Progress, slides: Bools
) -> tuple[Spans, Ints]:
    """Spans that cover the lanes, in no order, and the lane of each."""
    ruler = method.ruler
    # Per lane: the longest span known to work, the nearest end known not to, a likely length.
    best = Spans.unproved(start.astype(float), np.minimum(np.floor(start) + 1.0, end))
    too_far = np.full(len(start), np.inf)
    likely = np.full(len(start), method.likely_length)
    owners = [np.zeros(0, dtype=np.intp)]
    found = [best[owners[0]]]

    while len(lanes := np.flatnonzero(best.start < end)[:LANES]):
        origin, last, limit = best.start[lanes], end[lanes], too_far[lanes]
        lane, ends = _next_ends(
            ruler, origin, best.end[lanes], limit, last, likely[lanes], slides[lanes]
        )
        longest = method.furthest(lane, origin[lane], ends, len(lanes))
        best[lanes[longest.is_proved]] = longest[longest.is_proved]

        reached = best.end[lanes]
        np.minimum.at(limit, lane, np.where(ends > reached[lane], ends, np.inf))
        too_far[lanes] = limit
        zero, low, high, goal = ruler.at(np.array([origin, reached, limit, last]))
        length = low - zero
        precise = (high - low <= PRECISION * length) | (goal - low < LAST_SHARE * length)
        narrow = np.where(slides[lanes], precise, limit - reached <= 1)
        settled = (narrow & np.isfinite(limit)) | (reached == last)
        settled |= np.bincount(lane, minlength=len(lanes)) == 0

        done = lanes[settled]
        found.append(best[done])
        owners.append(done)
        following = np.minimum(np.floor(best.end[done]) + 1, end[done])
        best[done] = Spans.unproved(best.end[done], following)
        too_far[done], likely[done] = np.inf, np.sqrt(length[settled] * likely[done])
        progress(float((best.start - start).sum() / (end - start).sum()))

    spans = Spans.concatenate(found)
    short = ~spans.is_proved
    spans[short] = method.keep(spans.start[short], spans.end[short])
    return spans, np.concatenate(owners)


def _next_ends(
    ruler: Ruler,
    origin: Floats,
    reached: Floats,
    too_far: Floats,
    end: Floats,
    likely: Floats,
    slides: Bools,
) -> tuple[Ints, Floats]:
    """The ends to try next, as each one's lane and position. Within a lane they rise."""
    zero, low, high, goal = ruler.at(np.array([origin, reached, too_far, end]))
    bracketed = np.isfinite(too_far)
    doubt = np.where(bracketed, (high - low) / (low - zero + TINY), np.inf)
    tries = _shared_tries((goal - zero) / (likely + TINY), doubt)
    if not slides.any():
        tries = np.maximum(tries, NEXT_KNOTS)
    lane, rank = expand(tries)

    # Each try stands for an even share of a bracket, or of the odds around a likely length.
    share = (rank + np.array([[0.5], [1], [1.5]])) / (tries[lane] + 1)
    center = np.maximum(likely, GROWTH * (low - zero))
    spread = SPREAD / tries**0.25  # more tries lie closer, and still reach further
    around = zero[lane] + center[lane] * (share / (1 - share)) ** spread[lane]
    between = low[lane] + (high - low)[lane] * share
    least, wanted, most = np.where(bracketed[lane], between, around)

    ends = ruler.position(wanted)
    knots, reached, too_far = np.round(ends), reached[lane], too_far[lane]
    # Even a sliding end prefers a knot nearby: it may be a kink or a change of curvature.
    is_near = (least < ruler.at(knots)) & (ruler.at(knots) < most)
    in_place = np.minimum(
        np.maximum(knots, reached + 1 + np.minimum(rank, NEXT_KNOTS - 1)), too_far - 1
    )
    ends = np.minimum(np.where(slides[lane], np.where(is_near, knots, ends), in_place), end[lane])
    is_new = (rank == 0) | (np.diff(ends, prepend=0) > 0)
    is_new &= (ends > reached) & (ends < too_far)
    return lane[is_new], ends[is_new]


def _shared_tries(spans_left: Floats, doubt: Floats) -> Ints:
    """Tries per lane. Those with furthest to go decide the number of rounds, so they get most.

    `doubt` is the gap between the end that works and the one that fails, as a share of the span.
    """
    urgency = spans_left**3 + TINY
    tries = np.minimum(TRIES * urgency / urgency.sum(), doubt / FINEST)
    return tries.clip(FEWEST_TRIES, MOST_TRIES).astype(np.intp)
