"""Sections that are the same border: which one leads, and how the others are copied from it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...arrays import Bools, Floats, Ints, expand
from ...geometry.cubics import flatness
from ...geometry.vectors import norm
from ..model.splines import Splines
from .borders import placements


@dataclass(frozen=True)
class Roles:
    """Each section's leader, which may be itself. Its knot i is the leader's `shift + way * i`."""

    leader: Ints
    way: Ints
    shift: Ints
    transfer: Floats  # (sections, 4, 4): from the leader's coordinates to its own
    factor: Floats  # by how much that can lengthen a distance

    @classmethod
    def of(cls, sections: Splines) -> Self:
        # A border is known by the lowest number among its segments.
        named = np.where(sections.border >= 0, sections.border, np.inf)
        anchor = np.lexsort((named, sections.owner))[sections.offsets[:-1]]
        border, rank = sections.border[anchor], anchor - sections.offsets[:-1]
        names = np.where(border >= 0, border // 2, -1 - np.arange(len(border)))
        _, first, name = np.unique(
            np.stack([names, sections.counts]), axis=1, return_index=True, return_inverse=True
        )
        leader = first[name.ravel()]
        way = np.where(border == border[leader], 1, -1)

        matrices = placements(sections)
        transfer = np.linalg.solve(matrices, matrices[leader])
        transfer[(matrices == matrices[leader]).all(axis=(1, 2))] = np.eye(4)
        measured = sections.metric @ transfer[:, :3, :3] @ np.linalg.inv(sections.metric[leader])
        factor = np.where(leader == np.arange(len(leader)), 1, np.linalg.norm(measured, 2, (1, 2)))
        return cls(leader, way, rank[leader] + (way < 0) - way * rank, transfer, factor)

    @property
    def follows(self) -> Bools:
        return self.leader != np.arange(len(self.leader))

    def partners(self, sections: Splines) -> tuple[Ints, Ints]:
        """The leader's knot for each knot, and its segment for each segment."""
        section, rank = expand(sections.counts)
        rank = (self.shift[section] + self.way[section] * rank) % sections.counts[section]
        there = sections.offsets[self.leader[section]] + rank
        return there, np.where(self.way[section] > 0, there, there[sections.following])

    def copied(self, leaders: Splines, sections: Splines) -> Splines:
        """Each section's leader, reduced or not, in the section's direction and coordinates."""
        owner = leaders.owner
        source = (self.way[owner] * (leaders.source - self.shift[owner])) % sections.counts[owner]
        order = np.lexsort((source, owner))
        points = np.where(self.way[owner, None, None] < 0, leaders.points[:, ::-1], leaders.points)
        points = (
            points @ self.transfer[owner, :3, :3].swapaxes(1, 2) + self.transfer[owner, None, :3, 3]
        )
        return replace(
            sections.picked(sections.offsets[owner], np.arange(len(self.leader))),
            points=points[order].astype(sections.points.dtype),
            source=source[order],
            slid=leaders.slid[order],
            counts=leaders.counts,
            deviation=leaders.deviation,
        )

    def gaps(self, sections: Splines) -> Floats:
        """A bound on how much further from each section a copy is than the leader's result."""
        own, copy = sections.cubics, self.copied(sections.take(self.leader), sections).cubics
        gaps = norm((own - copy).swapaxes(0, 1))
        by_chords = np.maximum(gaps[0], gaps[3]) + flatness(own) + flatness(copy)
        gap = sections.each(np.maximum, np.minimum(gaps.max(axis=0), by_chords))
        is_moved = (self.transfer != np.eye(4)).any(axis=(1, 2)) | (gap > 0)
        # The gap counts once along the border, and once more for putting its ends back. Rounding
        # is doubled for new handles, which may reach beyond every point of the input.
        return 2 * (gap + 2 * sections.rounding * is_moved) * self.follows


def with_all_channels(sections: Splines, roles: Roles, there: Ints) -> Splines:
    """With extra channels, so that a leader also keeps the knots that its followers' need."""
    channels, owner = sections.channels, sections.owner
    varies = (channels != channels[sections.following]) & np.isfinite(sections.unseen)[owner]
    differs = (channels != channels[there]).any(axis=1)
    is_stricter = (sections.unseen < sections.unseen[roles.leader]) | (
        sections.eased > sections.eased[roles.leader]
    )
    matters = sections.any(differs) | is_stricter.any(axis=1)
    which = np.flatnonzero(sections.any(varies.any(axis=1)) & matters)
    which = which[np.argsort(roles.leader[which], kind="stable")]
    leader = roles.leader[which]
    layer = 1 + np.arange(len(which)) - np.searchsorted(leader, leader)
    knots = sections.knots_of(which)

    def layered(values: Floats, to: Ints, layer: Ints, origin: Ints) -> Floats:
        layers = np.repeat(values[:, None], layer.max(initial=0) + 1, axis=1)
        layers[to, layer] = values[origin]
        return layers.reshape(len(values), -1)

    return replace(
        sections,
        channels=layered(channels, there[knots], np.repeat(layer, sections.counts[which]), knots),
        unseen=layered(sections.unseen, leader, layer, which),
        eased=layered(sections.eased, leader, layer, which),
    )
