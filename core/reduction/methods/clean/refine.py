"""Giving way where a drawing is too far from its samples, a little at a time."""

import numpy as np

from ....arrays import Bools, Floats, Ints
from ...model.cubics import is_plain, unit
from .drawing import Drawing
from .features import between
from .gaps import Gaps
from .mirrors import Mirrors
from .relax import relaxed
from .samples import Samples

# The share of its room that a sample may use. The rest is for the curve between samples.
PASSABLE = 0.975

# Rounds of giving way. Halving soon makes any segment tiny, so few are ever needed.
ROUNDS = 32
# Steps of the fit for a new drawing, and after each change to it.
FIRST_STEPS, STEPS = 5, 4
# A segment that is this near to passing gets as many steps again before it is changed.
NEAR = 1.3
WILD = 2.0
MIDDLE = 0.42

# A segment is split at a corner if the samples turn by this much within this length.
SHARP_TURN, SHARP_LENGTH = np.radians(100), 2.0
TINY_SEGMENT, CRAMPED_SEGMENT = 2.5, 8


def refined(drawing: Drawing, strain: Floats, mirrors: Mirrors, may_kink: bool) -> Drawing:
    """The strands that come to be within their room everywhere."""
    passed = [drawing[np.zeros(0, dtype=np.intp)]]
    for done in range(ROUNDS):
        if not len(drawing):
            break
        fails = drawing.across_strands(np.logical_or, strain > PASSABLE)
        passed.append(drawing[~fails])
        goes_on = fails & ~(mirrors.any & (done >= mirrors.patience))[drawing.strand]
        if not goes_on.any():
            break
        drawing, changed = eased(drawing[goes_on], strain[goes_on], mirrors, may_kink)
        drawing, strain = fitted(drawing.tidied(), drawing.beside(changed), mirrors, STEPS)
    return Drawing.join(passed)


def fitted(drawing: Drawing, active: Bools, mirrors: Mirrors, steps: int) -> tuple[Drawing, Floats]:
    """The drawing with its `active` segments fitted, and those of them that are still too far."""
    drawing = relaxed(drawing, active, mirrors, steps)
    strain = strains(drawing, active)
    is_near = mirrors.with_images(drawing, (strain > PASSABLE) & (strain < NEAR))
    if is_near.any():
        again = drawing.beside(is_near) & active
        drawing = relaxed(drawing, again, mirrors, STEPS)
        strain[again] = strains(drawing, again)[again]
    return drawing, strain


def strains(drawing: Drawing, which: Bools) -> Floats:
    """For these segments, the largest share of its room that a sample uses; infinite at a loop."""
    segments, strain = np.flatnonzero(which), np.zeros(len(drawing))
    cubics = np.pad(drawing.cubics(segments), [(0, 0), (0, 3 - len(drawing.points)), (0, 0)])
    gaps = Gaps.of(drawing, segments, 3)
    largest = np.maximum.reduceat(gaps.strains(drawing.lengths[segments]), gaps.heads)
    strain[segments] = np.where(is_plain(cubics) | drawing.is_line[segments], largest, np.inf)
    return strain


def eased(
    drawing: Drawing, strain: Floats, mirrors: Mirrors, may_kink: bool
) -> tuple[Drawing, Bools]:
    """The drawing with more freedom in each failing segment, and the segments that have changed.

    A smooth knot at a sharp place becomes a corner. Else a curve gains a knot, a level line may
    tilt, and a tilted one may bend. A tiny segment that still fails is given up, and traced.
    """
    previous, following, lengths = drawing.previous, drawing.following, drawing.lengths
    failing, is_wild = (mirrors.with_images(drawing, strain > limit) for limit in (PASSABLE, WILD))
    traces = failing & (lengths < TINY_SEGMENT)
    is_sharp = (_turns(drawing.samples, drawing.strand, drawing.at) > SHARP_TURN) & may_kink
    kinks = mirrors.with_twins(
        drawing, (failing | failing[previous]) & is_sharp & ~drawing.is_corner
    )
    is_cramped = failing & (lengths < CRAMPED_SEGMENT)
    unlocks = (
        (is_cramped | is_cramped[previous])
        & drawing.is_extreme
        & ~mirrors.any[drawing.strand]
    )
    traces &= ~(kinks | unlocks) & ~(kinks | unlocks)[following]
    rest = failing & ~traces & ~(kinks | unlocks) & ~(kinks | unlocks)[following]

    share, is_corner = np.zeros(len(drawing)), np.zeros(len(drawing), dtype=bool)
    if rest.any():
        share[rest], is_corner[rest] = _split_places(
            drawing, np.flatnonzero(rest), mirrors, may_kink
        )
    splits = rest & (~drawing.is_line | is_corner)
    # A line is the last to give way: the curve beside it may be what pulls it.
    is_curved = failing & ~traces & (splits | ~drawing.is_line)
    lines = rest & ~splits & ~is_curved[previous] & ~is_curved[following]
    is_level = drawing.locks[1].any(axis=0) & ~drawing.is_pinned
    sides = np.stack([previous, np.arange(len(drawing))])
    is_freed = (lines | splits & drawing.is_line)[sides] | (kinks | unlocks) & ~drawing.is_line[
        sides
    ]
    drawing = drawing.moved(
        is_line=drawing.is_line & ~(lines & ~is_level) & ~splits,
        is_corner=drawing.is_corner | kinks,
        is_spare=(drawing.is_spare | unlocks) & ~kinks,
        locks=drawing.locks * ~(is_freed & ~drawing.is_pinned)[:, None],
    )

    at = drawing.at + share * lengths
    changed, traced = np.r_[drawing.at[failing], at[splits]], drawing.at[traces]
    is_wild |= is_corner
    wild = np.r_[drawing.at[is_wild], at[splits & is_wild]]
    drawing = drawing.split(np.flatnonzero(splits), share[splits], at[splits], is_corner[splits])
    if len(wild):
        drawing = drawing.reseated(np.isin(drawing.at, wild))
    if len(traced):
        drawing = _traced(drawing, np.isin(drawing.at, traced))
    is_changed = np.isin(drawing.at, changed)
    return drawing, is_changed | (is_changed[drawing.following] & drawing.is_line)


def _traced(drawing: Drawing, segments: Bools) -> Drawing:
    """With these segments as the very edges between their samples, which cannot fail."""
    samples, gaps = drawing.samples, Gaps.of(drawing, np.flatnonzero(segments), 0)
    owner = np.flatnonzero(segments)[gaps.owner]
    is_inner = np.minimum(gaps.along, drawing.lengths[owner] - gaps.along) > 1e-3
    at = (drawing.at[owner] + gaps.along)[is_inner]
    every = np.ones(len(at), dtype=bool)
    inner = Drawing.of(samples, drawing.strand[owner[is_inner]], at, is_line=every)
    is_end = segments | segments[drawing.previous]
    joined = Drawing.join([drawing.moved(is_line=drawing.is_line | segments), inner])
    is_held = np.isin(joined.at, np.r_[drawing.at[is_end], at])
    points = samples.blend(samples.points, samples.index(joined.strand, joined.at))
    is_freed = is_held & ~joined.is_pinned
    return joined.moved(
        points=np.where(is_held, points, joined.points),
        locks=joined.locks
        * ~np.stack([is_freed | is_freed[joined.previous], is_freed | is_freed[joined.following]])[
            :, None
        ],
        is_corner=joined.is_corner | is_held,
        is_pinned=joined.is_pinned | is_held,
        is_spare=joined.is_spare & ~is_held,
    )


def _turns(samples: Samples, strand: Ints, at: Floats, reach: float = SHARP_LENGTH) -> Floats:
    behind, here, ahead = (samples.smooth_at(strand, at + reach * way) for way in (-1, 0, 1))
    return between(unit(here - behind), unit(ahead - here))


def _split_places(
    drawing: Drawing, segments: Ints, mirrors: Mirrors, may_kink: bool
) -> tuple[Floats, Bools]:
    """How far along each segment its new knot goes, and whether that is a corner."""
    gaps = Gaps.of(drawing, segments)
    owner = segments[gaps.owner]
    strand, lengths = drawing.strand[owner], drawing.lengths[owner]
    turn = _turns(drawing.samples, strand, drawing.at[owner] + gaps.along)
    is_sharp = (turn > SHARP_TURN) & (np.minimum(gaps.along, lengths - gaps.along) > SHARP_LENGTH)
    strain = gaps.strains(drawing.lengths[segments])
    # Where the samples turn back, or run past the segment's end, only a corner can follow them.
    is_tip = (strain > PASSABLE) & (gaps.is_end | (strain * gaps.room > 1.4 * gaps.distance))
    is_tip &= _turns(drawing.samples, strand, drawing.at[owner] + gaps.along, 0.7) > np.pi / 3
    is_tip &= np.minimum(gaps.along, lengths - gaps.along) > 0.3
    is_mirrored = mirrors.any[strand]
    is_sharp = (is_sharp & may_kink | is_tip) & ~is_mirrored
    worst = gaps.best(
        np.where(is_sharp, 1e3 + np.where(is_tip, 4 + strain, turn), np.minimum(strain, 999))
    )

    # A smooth knot starts near the middle, and finds its own place.
    share = (gaps.along / lengths)[worst]
    middle = np.where(is_mirrored[worst], 0.5, share.clip(MIDDLE, 1 - MIDDLE))
    return np.where(is_sharp[worst], share, middle), is_sharp[worst]
