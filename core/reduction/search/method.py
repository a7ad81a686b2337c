"""The base of the reduction methods. Its class attributes are a method's *policy*."""

from typing import ClassVar

import numpy as np

from ...arrays import Floats, Ints
from ...geometry.vectors import norm
from ..model.guess import Guess
from ..model.keeping import Keeping
from ..model.progress import Progress
from ..model.ruler import Ruler
from ..model.spans import Spans
from ..model.splice import spliced
from ..model.splines import Splines
from ..model.track import Track
from .proof import prove
from .proposal import Proposal
from .sweep import sweep

# Without a tolerance, this share of the median spline's size is used.
DEFAULT_SHARE = 0.001

# Spans attempted at a time, which bounds the memory.
ATTEMPTS = 4096

# Proving this many spans takes hardly longer than proving one. So when lanes are few, each also
# proves up to this many of its shorter candidates, in case its longest fails.
SPARE_PROOFS, MOST_SPARE = 40, 3


def default_tolerance(splines: Splines) -> float:
    sizes = splines.sizes[splines.in_scope & (splines.sizes > 0)]
    return DEFAULT_SHARE * (float(np.median(sizes)) if len(sizes) else 1.0)


class Method:
    """Code outside `methods` reads these attributes, and never asks which method is running."""

    label: ClassVar[str]
    description: ClassVar[str]

    # Whether the user's tolerance, count and corners apply, and outlines are kept from crossing.
    has_target = True
    # Whether the curve, its radius and its tilt may change by any amount.
    forced = False
    # The method that `force` turns this one into.
    when_forced: ClassVar["type[Method] | None"] = None
    # Whether it changes the shape. If so, it starts from what merges exactly.
    approximates = True
    # Whether new knots may lie between the old ones, unless `keep_knots` is asked for.
    slides = False
    # Whether knots may be put off the curve: corners too, but see `Track.may_move`.
    moves_knots = False
    # Whether it finds corners, and where to cut a closed spline, by itself. No knot is then pinned
    # for its turn, and a loop comes cut at a pinned knot, or else at its first.
    finds_corners = False
    # Whether an open stroke that outlines no fill is kept from crossing itself.
    guards_strokes = True
    # Whether menus start with it, and the fields of `Options` that its panel leaves out.
    recommended = False
    ignores: ClassVar[frozenset[str]] = frozenset({"treat_as"})
    # What to tell a user whose count was not reached, and one for whom no knot went.
    count_hint, idle_hint = "try Fit", ""

    likely_length = 4.0  # a guess at a span's length on the ruler

    def __init__(self, track: Track) -> None:
        self.track = track
        self.ruler = Ruler(np.ones((1, len(track))))  # the sweep spaces its tries along this
        self.pace = track.length  # along which a cubic's parameter grows

    @classmethod
    def guess(cls, splines: Splines, treat_as: str) -> Guess:
        """Each spline's tolerance, for a user who gives none."""
        return Guess.plain(np.full(len(splines.counts), default_tolerance(splines)))

    @classmethod
    def improved(cls, track: Track, options: Keeping, progress: Progress) -> Track:
        """The reduced track. A method that picks a loop's start overrides this: see `Clean`."""
        return spliced(track, cls.search(track, options, progress))

    @classmethod
    def search(cls, track: Track, options: Keeping, progress: Progress) -> Spans:
        """Proved spans, in order, for the parts of the track that change. Here no knot slides."""
        return sweep(cls(track), *track.stretches(), progress).gains()

    def propose(self, start: Floats, end: Floats) -> Proposal:
        """One cubic for each span from `start` to `end`, in the track's coordinates.

        The caller promises that start < end, that both lie in one stretch, and that they are whole
        numbers unless it asked the sweep to slide. Spans may overlap, and come in any order.

        The method promises `marks` that never decrease, from exactly `start` to exactly `end`, and
        clears `hopeful` where it has no cubic, or one with a kink or loop: the proof judges
        distance alone.

        It need not promise that a cubic is near the track, or that `t` is accurate. The proof
        rejects what is not, so a poor proposal costs knots and never the guarantee.

        Nor need a cubic end on the track: the proof puts its ends there first, unless the method
        `moves_knots`. Such a method must give the two spans at a knot that it moves the same point,
        across a seam too. `spliced` leaves out those that disagree by more than their
        tolerance has to spare, or move the knot of a segment that no span covers.
        """
        raise NotImplementedError

    def expected_spans(self) -> Floats:
        """How many spans each segment is likely to need."""
        return np.full(len(self.track), 1 / self.likely_length)

    def keep(self, start: Floats, end: Floats) -> Spans:
        """Spans for parts of single segments, for where nothing longer was found."""
        segment = start.astype(np.intp)
        track = self.track
        cubics = track.between(start, end)
        rounding = norm((track.rounded(cubics, start) - cubics).swapaxes(0, 1)).max(axis=0)
        deviation = track.deviation[segment] + rounding
        deviation[deviation > track.tolerance[segment]] = np.inf
        return Spans(start, end, cubics, deviation, track.drift[segment])

    def attempt(self, start: Floats, end: Floats) -> Spans:
        """One span for each range, proved where it can be."""
        spans = Spans.unproved(start.astype(float), end.astype(float))
        for block in np.array_split(np.arange(len(spans)), 1 + len(spans) // ATTEMPTS):
            tried = self.furthest(
                block - block[:1], spans.start[block], spans.end[block], len(block)
            )
            spans[block[tried.is_proved]] = tried[tried.is_proved]
        return spans

    def furthest(self, lane: Ints, start: Floats, end: Floats, lanes: int) -> Spans:
        """For each lane, the last of its candidate spans that can be proved."""
        longest = Spans.unproved(np.zeros(lanes), np.zeros(lanes))
        if not len(lane):
            return longest
        proposal = self.propose(start, end)
        waiting = np.flatnonzero(proposal.hopeful & ~self.track.is_whole_loop(start, end))
        while len(waiting):
            owner = lane[waiting]
            from_last = np.searchsorted(owner, owner, "right") - np.arange(len(owner))
            spare = min(SPARE_PROOFS // np.count_nonzero(from_last == 1), MOST_SPARE)
            is_next = from_last <= 1 + spare
            spans = prove(self.track, proposal[waiting[is_next]], self.pace, self.forced)
            winner = np.full(lanes, -1)
            np.maximum.at(winner, owner[is_next][spans.is_proved], np.flatnonzero(spans.is_proved))
            longest[winner >= 0] = spans[winner[winner >= 0]]
            waiting = waiting[~is_next & (winner[owner] < 0)]
        return longest
