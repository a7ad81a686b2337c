"""Outlines as splines on the page, in meters, and the way back.

On the page, outlines that touch do so whatever their transforms. Two things get pinned knots, so
that the reducer sees them and leaves them alone: the cubics that stand in for an arc, and the
chord with which a fill closes an open subpath.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..geometry.chains import cubics_of
from ..geometry.cubics import bulge
from ..reduction import Splines, chains_of, splines_of
from .document import Outline
from .paths import ARC_PARTS, CLOSING_ERROR, Subpath, as_chain
from .styles import MARKERS


@dataclass(frozen=True)
class Page:
    """There is a spline for each subpath that has a segment."""

    outlines: list[Outline]
    subpaths: list[Subpath]
    outline: Ints  # of each spline
    matrices: Floats  # of each spline
    splines: Splines
    on_arc: Bools  # knots at the ends of arcs, and inside them

    @classmethod
    def of(cls, outlines: list[Outline], closing_fills: bool = True) -> Self:
        """At least one of the outlines must have a segment."""
        owners, subpaths, chains, pins, stiff, arcs = [], [], [], [], [], []
        first = 0
        for number, outline in enumerate(outlines):
            is_filled, needs_start = outline.may_have("fill"), outline.needs_start
            needs_direction = outline.is_guide or outline.may_have(*MARKERS)
            for subpath in (s for s in outline.subpaths if len(s.cubics)):
                chain, closed = as_chain(subpath.cubics), subpath.closed
                ends = [first] if closed else [first, first + len(subpath.cubics)]
                if closing_fills and is_filled and not closed and not is_line(subpath):
                    if abs(chain[0] - chain[-1]).max() > CLOSING_ERROR * abs(chain).max():
                        chain = np.r_[chain, np.linspace(chain[-1], chain[0], 4)[1:]]
                    else:
                        ends = [first]
                    closed = True
                    pins += ends
                count = len(chain) // 3 + (not closed)
                arcs += [
                    first + (i + k) % count for i in subpath.arcs for k in range(ARC_PARTS + 1)
                ]
                pins += [first] if subpath.arcs or (needs_start and closed) else []
                pins += range(first, first + count) if outline.obstacle else []
                stiff += ends if needs_direction else []
                owners.append(number)
                subpaths.append(subpath)
                chains.append((chain, closed))
                first += count

        def marked(knots: list[int]) -> Bools:
            return np.bincount(np.array(knots, dtype=np.intp), minlength=first) > 0

        local, owner = splines_of(chains), np.array(owners)
        matrices = np.array([outlines[number].matrix for number in owners])
        points = local.points.copy()
        points[..., :2] = transformed(points[..., :2], matrices[local.owner])
        splines = replace(
            local,
            points=points,
            pinned=marked(pins + arcs),
            stiff=marked(stiff),
            fill=np.where(local.closed, owner, -1),
        )
        return cls(outlines, subpaths, owner, matrices, splines, marked(arcs))

    @property
    def stand_ins(self) -> Ints:
        """How many of each spline's knots lie inside arcs, and are none of the file's."""
        return np.array([(ARC_PARTS - 1) * len(subpath.arcs) for subpath in self.subpaths])

    def redrawn(self, after: Splines, local: Floats) -> dict[int, list[Subpath]]:
        """All subpaths of each outline in which one has changed to these (knots, 3, 2) points."""
        chains, new = chains_of(replace(after, points=np.pad(local, [(0, 0), (0, 0), (0, 1)]))), {}
        for spline in np.flatnonzero(after.changed).tolist():
            old, cubics = self.subpaths[spline], cubics_of(chains[spline][:, :2])
            if after.closed[spline] and self.splines.counts[spline] > len(old.cubics):
                cubics = cubics[:-1]  # the fill's chord
            sources = after.source[after.offsets[spline] : after.offsets[spline + 1]]
            arcs = {int(abs(sources - index).argmin()): words for index, words in old.arcs.items()}
            new[id(old)] = Subpath(complex(*cubics[0, 0]), cubics, old.closed, arcs)
        return {
            number: [new.get(id(old), old) for old in self.outlines[number].subpaths]
            for number in np.unique(self.outline[after.changed]).tolist()
        }


def is_line(subpath: Subpath) -> bool:
    cubics = subpath.cubics
    return len(cubics) == 1 and bool(bulge(cubics[0]) <= CLOSING_ERROR * abs(cubics).max())


def transformed(points: Floats, matrices: Floats) -> Floats:
    """(count, any, 2) points, each row through its own 3 × 3 matrix."""
    return points @ matrices[:, :2, :2].swapaxes(1, 2) + matrices[:, None, :2, 2]
