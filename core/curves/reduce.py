"""One reduction of any number of strands, of any kinds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, offsets
from ..reduction import (
    Options,
    Progress,
    Report,
    Splines,
    guess_of,
    reduce_splines,
    through_samples,
    unreported,
)
from .attributes import Attributes, Role
from .conversion import as_bezier
from .handle_types import typed
from .joining import joined
from .resolution import alike_along_borders, as_dense, needed_resolution
from .strands import BEZIER, CATMULL_ROM, POLY, Strands

# A count or a ratio gives no tolerance to choose a resolution by. The deviation is used instead,
# kept between these shares of the spline's size.
FINEST, COARSEST = 1e-4, 1e-3


@dataclass(frozen=True, kw_only=True)
class Choices:
    """What is asked for besides the `Options` of the reduction itself."""

    selected_only: bool = False  # only selected points may go, as in Edit Mode
    adjust_resolution: bool = True
    samples: bool = False  # poly splines are samples of a smooth curve
    join: bool = False  # splines whose ends meet become one
    convert_nurbs: bool = False
    convert_catmull_rom: bool = True
    all_frames: bool = False  # of a Grease Pencil, and not only the current one


@dataclass(frozen=True)
class Result:
    """`before` and `after` are the same splines in Bézier form. Those `changed` are written."""

    stored: Strands  # as they were given, before any were converted or joined
    before: Strands
    after: Strands
    changed: Bools
    tolerance: Floats  # for each spline; it decides the resolution
    joints: int

    @property
    def swallowed(self) -> Ints:
        """The stored splines that are now part of another."""
        return np.setdiff1d(self.stored.index, self.after.index, assume_unique=True)

    def merged_into(self, stored: Strands) -> Strands:
        """All the stored splines, with the changed ones replaced. Not for joined results."""
        new = self.after.only(self.changed)
        return stored.replacing(new.index, replace(new, kinds=np.full(len(new.index), BEZIER)))


def reduce_strands(
    parts: Sequence[Strands],
    options: Options,
    choices: Choices,
    report: Report,
    progress: Progress = unreported,
) -> list[Result]:
    """A result for each part, with the figures in `report`. NURBS must be `is_convertible`."""
    inputs, joints = [as_bezier(part) for part in parts], [0] * len(parts)
    if choices.join:
        inputs, joints = zip(*(joined(part, options.tolerance) for part in inputs), strict=True)
    before, splines = _gathered(inputs)
    if choices.samples:
        splines = _sampled(splines, before.kinds == POLY, before.selected, options.corner_angle)
    options, guess = _less_held(options, before.selected, splines), guess_of(splines, options)
    if not options.tolerance:
        guess = guess.at_least(before.leeway)
    reduced = reduce_splines(splines, options, progress, guess)

    finished = _finished(inputs, before, splines, reduced, guess.tolerances, options, choices)
    results = [
        Result(stored, *rest, joints=count)
        for stored, count, *rest in zip(parts, joints, inputs, *finished, strict=True)
    ]
    is_chosen = before.any(before.selected)
    report.count(
        np.concatenate([part.counts[part.any(part.selected)] for part in parts]),
        reduced.counts[is_chosen],
        np.concatenate([result.after.deviation[result.changed] for result in results]),
    )
    report.unselected = int((is_chosen[before.owner] & ~before.selected).sum())
    report.explain(splines, reduced, options, guess)
    return results


def _gathered(parts: Sequence[Strands]) -> tuple[Strands, Splines]:
    """All the parts as one, padded to the same number of channels and of shape keys.

    Of their attributes the strands keep only the tilt, which the resolution depends on.
    """
    every = [part.splines() for part in parts]
    width = max(splines.channels.shape[1] for splines in every)
    keys = max(splines.keys.shape[1] for splines in every)

    def padded(splines: Splines) -> Splines:
        def wider(columns: Floats, value: float) -> Floats:
            missing = np.full((len(columns), width - columns.shape[1]), value, dtype=columns.dtype)
            return np.hstack([columns, missing])

        copies = np.repeat(splines.points[:, None], keys - splines.keys.shape[1], axis=1)
        return replace(
            splines,
            keys=np.concatenate([splines.keys, copies], axis=1),
            channels=wider(splines.channels, 0),
            unseen=wider(splines.unseen, np.inf),
            eased=wider(splines.eased, False),
        )

    every = [padded(splines) for splines in every]
    pairs = zip(parts, every, strict=True)
    bare = [replace(part, keys=own.keys, attributes=_tilt(own)) for part, own in pairs]
    return Strands.join(bare), Splines.side_by_side(every)


def _tilt(splines: Splines) -> Attributes:
    return Attributes({"tilt": splines.channels[:, 0]}, {"tilt": Role.ANGLE})


def _sampled(splines: Splines, is_poly: Bools, selected: Bools, corner_angle: float) -> Splines:
    """With polylines made smooth, except for edges between two points that are not selected."""
    smooth = through_samples(splines, is_poly & splines.in_scope, corner_angle)
    ends = selected[splines.preceding], selected, selected[splines.following]
    is_smooth = (np.stack(ends, axis=1) | selected[:, None])[..., None]
    return replace(
        smooth,
        points=np.where(is_smooth, smooth.points, splines.points),
        keys=np.where(is_smooth[:, None], smooth.keys, splines.keys),
    )


def _less_held(options: Options, selected: Bools, splines: Splines) -> Options:
    """The user's count is of all selected knots, and the reducer's of those that may go."""
    held = int((selected & splines.pinned).sum())
    if not (options.has_quota and held):
        return options
    count = options.count or round((options.ratio or 0) * int(selected.sum()))
    return replace(options, count=max(1, count - held), ratio=None)


def _finished(
    parts: Sequence[Strands],
    before: Strands,
    old: Splines,
    new: Splines,
    tolerance: Floats,
    options: Options,
    choices: Choices,
) -> tuple[list[Strands], list[Bools], list[Floats]]:
    """The `new` splines as strands again, with which of them changed and their tolerances."""
    changed = (new.changed | before.altered) & old.in_scope
    room = tolerance
    if options.has_quota or options.force:
        room = np.full(len(changed), new.deviation.max())
        tolerance = room.clip(FINEST * before.sizes, COARSEST * before.sizes) + 1e-300

    # A knot that slid copies an old neighbor that was not pinned, lest it be hidden or rigged too.
    source = old.offsets[new.owner] + new.source.astype(np.intp)
    source = np.where(new.slid & old.pinned[source], old.following[source], source)
    shape = {name: getattr(new, name) for name in ("points", "keys", "counts", "deviation")}
    after = before.picked(source, slice(None), attributes=_tilt(new), **shape)
    is_deformed = changed & before.is_deformed
    makes_edges = changed & ~is_deformed & ~before.subdivides_lines
    after = typed(before, after, new, source, room, makes_edges)
    resolution = before.resolution
    if choices.adjust_resolution and changed.any():
        resolution = np.where(changed, needed_resolution(before, after, tolerance), resolution)
        if is_deformed.any():
            # Modifiers move only the points of a Catmull-Rom spline, not those between them.
            is_hair = before.kinds == CATMULL_ROM
            moved = replace(before, resolution=np.where(is_hair, 1, before.resolution))
            resolution = np.maximum(resolution, is_deformed * as_dense(moved, after))
        if (resolution > before.resolution).any():
            resolution = alike_along_borders(new, resolution)

    results, starts = [], offsets(np.array([len(part.counts) for part in parts]))
    for part, first, last in zip(parts, starts, starts[1:], strict=False):
        which, knots = slice(first, last), slice(new.offsets[first], new.offsets[last])
        own = source[knots] - old.offsets[first]
        strands = part.picked(
            own,
            slice(None),
            points=after.points[knots],
            keys=after.keys[knots, : part.keys.shape[1]],
            types=after.types[knots],
            attributes=part.attributes.resampled(own, new.channels[knots]),
            held=part.held[own] & ~new.slid[knots],
            counts=new.counts[which],
            resolution=resolution[which],
            deviation=after.deviation[which],
        )
        results.append(strands)
    return results, np.split(changed, starts[1:-1]), np.split(tolerance, starts[1:-1])
