"""The control net through sections, through sections and guides, or along a path."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...errors import CurvesmithError
from ..placement import placed
from . import frames, spline
from .compatible import Compatible, compatible
from .contacts import contacts
from .curve import Curve
from .lining_up import Lined, lined_up, order_of
from .options import Options
from .roles import station_of
from .spline import Spline, from_probes, probed


class Rows(NamedTuple):
    points: Floats  # (v, u, xyz)
    sections: list[Curve]  # in order
    gap: float = 0  # the most that a guide misses a section by


def through_sections(sections: list[Curve], options: Options) -> Rows:
    is_ring = options.ends == "RING"
    if is_ring and len(sections) < 3:
        raise CurvesmithError("A ring needs three sections or more")
    if options.section_order == "AUTO":
        sections = [sections[at] for at in order_of(sections, is_ring)]
    _check(sections, is_ring)
    rows = _lapped(compatible(lined_up(sections, is_ring, options.twist)).rows, is_ring)
    steps = np.linalg.norm(np.diff(rows, axis=0), axis=2).mean(axis=1)
    _check_apart(sections, steps / np.ptp(rows, axis=(0, 1)).max())
    return Rows(
        spline.across(np.r_[0, steps.cumsum()], rows, is_ring, options.smoothness).chain, sections
    )


def along_path(sections: list[Curve], path: Curve, options: Options) -> Rows:
    """The first and the last section go on to the path's ends."""
    if (path.turns > np.radians(170)).any():
        raise CurvesmithError(f"{path.name} turns back on itself")
    places = np.array([station_of(section, path)[0] for section in sections])
    for mark in (*path.knots, *path.kinks):
        places[abs(places - mark) < (0.01 if mark in (0, 1) else 1e-3)] = mark
    places %= 1 if path.is_closed else 2
    sections, places = [sections[at] for at in np.argsort(places)], np.sort(places)
    _check(sections, path.is_closed)
    _check_apart(sections, np.diff(places))
    # A section that changes as it turns is no cubic, and needs more spans.
    needed = np.interp(np.arange(2 * len(places) - 1) / 2, np.arange(len(places)), places)
    t = frames.stations_along(path, needed)
    matrices = frames.along_path(path, t)
    own = _at_knots(matrices)[abs(t - places[:, None]).argmin(axis=1)]

    # In their frames the sections are a straight stack, and are lined up as any other.
    heights = places[:, None] * (0, 0, path.length)
    stack = [
        replace(section, chain=placed(section.chain, np.linalg.inv(matrix)) + height)
        for section, matrix, height in zip(sections, own, heights, strict=True)
    ]
    rows = compatible(lined_up(stack, False, options.twist)).rows
    local = _extended(places, rows - heights[:, None], path.is_closed, options.smoothness)
    v = t[:-1, None] + np.diff(t)[:, None] * spline.PROBES
    v = local.x[0] + (v - local.x[0]) % 1 if path.is_closed else v
    return Rows(from_probes(frames.placed_in(matrices, local.at(v))), sections)


def through_guides(sections: list[Curve], guides: list[Curve], options: Options) -> Rows:
    is_ring = all(guide.is_closed for guide in guides)
    on_sections, on_guides, gap = _crossings(sections, guides)
    order = np.argsort(on_guides[:, 0])
    sections, on_sections, on_guides = (
        [sections[at] for at in order],
        on_sections[order],
        on_guides[order],
    )
    _check(sections, is_ring)
    for end, inner in ((0, 1), (-1, -2)) if len(sections) > 1 else ():
        sections[end], on_sections[end] = _folded(
            sections[end], on_sections[end], on_sections[inner]
        )
    lined = lined_up(sections, is_ring, 0, on_sections)
    at = next(at for at, section in enumerate(sections) if not section.is_point)
    is_reversed = lined[at].curve is not sections[at]
    u = lined[at].common(abs(is_reversed - on_sections[at]))
    u = (u + 1e-9) % 1 - 1e-9 if sections[at].is_closed else u
    guides, u, on_guides = (
        [guides[k] for k in np.argsort(u)],
        np.sort(u),
        on_guides[:, np.argsort(u)],
    )
    rows = compatible(lined, u if sections[at].is_closed else np.r_[u, 0, 1])
    columns = 3 * abs(rows.u[::3] - u[:, None]).argmin(axis=1)

    rails, x = _rails(guides, on_guides, sections)
    v = probed(rails.u)
    if len(guides) == 2 and (sections[at].is_closed or len(sections) == 1):
        base = _between_rails(rows.rows, x, rails, is_ring, options)
    elif len(sections) == 1:
        shifts = rails.rows.mean(axis=0) - Spline(rails.u[::3], rails.rows.mean(axis=0)).at(x)
        base = rows.rows + shifts[:, None]
    else:
        base = from_probes(
            spline.across(
                _lap(x, is_ring), _lapped(rows.rows, is_ring), is_ring, options.smoothness
            ).at(v)
        )

    # The sections win where a guide misses them.
    misses = rails.rows.swapaxes(0, 1) - base[:, columns]
    gaps = misses[3 * abs(rails.u[::3] - x[:, None]).argmin(axis=1)]
    misses -= from_probes(_extended(x, gaps, is_ring).at(v))
    return Rows(base + _shares(rows, u, columns, sections[at].is_closed) @ misses, sections, gap)


def _crossings(sections: list[Curve], guides: list[Curve]) -> tuple[Floats, Floats, float]:
    """(sections, guides): the places on the sections and on the guides; and the widest gap."""
    found = np.empty((len(sections), len(guides), 4))
    for i, k in np.ndindex(found.shape[:2]):
        if not (meetings := contacts(sections[i], guides[k])):
            raise CurvesmithError(
                f"{guides[k].name} misses {sections[i].name}: a guide has to cross every section"
            )
        found[i, k] = meetings[0]
    return found[..., 0], found[..., 1], float(found[..., 2].max())


def _folded(section: Curve, places: Floats, beside: Floats) -> tuple[Curve, Floats]:
    """A stem, at whose top both sides of a hull meet, is a section that runs down and up again."""
    order = np.argsort(beside)
    top = places[order[0]]
    is_stem = len(places) > 1 and top in (0, 1) and places[order[-1]] == top
    if section.is_point or section.is_closed or not is_stem:
        return section, places
    chain, down = section.chain[:: -1 if top else 1], abs(places - top) / 2
    is_back = np.argsort(order) > down[order].argmax()
    folded = replace(section, chain=np.vstack([chain, chain[-2::-1]]), is_folded=True)
    return folded, abs(is_back - down)


def _rails(guides: list[Curve], places: Floats, sections: list[Curve]) -> tuple[Compatible, Floats]:
    """The guides from the first section to the last, or whole if there is one; the sections' v."""
    if mixed := next((g for g in guides if g.is_closed != guides[0].is_closed), None):
        raise CurvesmithError(
            f"Of the guides {guides[0].name} and {mixed.name}, only one is closed"
        )
    is_ring, rows = guides[0].is_closed, []
    for guide, t in zip(guides, places.T, strict=True):
        ways = [
            (c, s[0] % 1 + (s - s[0]) % 1 if is_ring else s)
            for c, s in ((guide, t), (guide.reversed(), 1 - t))
        ]
        if not (fitting := [way for way in ways if (np.diff(way[1]) > 1e-5).all()]):
            raise CurvesmithError(f"{guide.name} does not cross the sections one after another")
        first, start = rows[0] if rows else fitting[0]
        rows.append(
            max(fitting, key=lambda way: way[0].directions(way[1][0]) @ first.directions(start[0]))
        )
    x = np.mean([t - t[0] * is_ring for _, t in rows], axis=0)
    ends = np.setdiff1d([0.0, 1], x) if len(sections) == 1 and not is_ring else x[:0]
    lined = [Lined(guide, np.sort(np.r_[x, ends]), np.sort(np.r_[t, ends])) for guide, t in rows]
    return compatible(lined, lined[0].u), x


def _between_rails(
    rows: Floats, x: Floats, rails: Compatible, is_ring: bool, options: Options
) -> Floats:
    """The sections turn and grow with the rails. A tip has no shape to pass on."""
    matrices, has_size = frames.along_rails(rails.rows), np.ptp(rows, axis=1).any(axis=1)
    own = _at_knots(matrices)[abs(rails.u[::3] - x[has_size, None]).argmin(axis=1)]
    local = _extended(
        x[has_size],
        frames.placed_in(np.linalg.pinv(own), rows[has_size]),
        is_ring,
        options.smoothness,
    )
    return from_probes(frames.placed_in(matrices, local.at(probed(rails.u))))


def _shares(rows: Compatible, u: Floats, columns: Floats, is_closed: bool) -> Floats:
    """(3m + 1, guides): how much of each guide's miss each column takes. All of it at the guide."""
    values, is_sharp = np.identity(len(u)), rows.is_kink[columns // 3]
    if is_closed:
        u, values, is_sharp = _lap(u, True), _lapped(values, True), _lapped(is_sharp, True)
    else:
        index = np.r_[[0] * bool(u[0] > 1e-6), range(len(u)), [-1] * bool(u[-1] < 1 - 1e-6)].astype(
            int
        )
        u, values, is_sharp = np.union1d(u.round(6), [0, 1]), values[index], is_sharp[index]
    return from_probes(spline.through(u, values, is_closed, is_sharp).at(probed(rows.u)))


def _extended(x: Floats, rows: Floats, is_ring: bool, smoothness: float = 1) -> Spline:
    """Across rows in frames of their own, which repeat after 1 or are constant out to 0 and 1."""
    if is_ring:
        x, rows = _lap(x, True), _lapped(rows, True)
    else:
        before, after = int(x[0] > 1e-6), int(x[-1] < 1 - 1e-6)
        x = np.r_[[0.0] * before, x, [1.0] * after]
        rows = np.concatenate([rows[:before], rows, rows[-1:][:after]])
    return spline.across(
        x, rows, is_ring, smoothness, speed=len(x) * np.ptp(rows, axis=(0, 1)).max()
    )


def _at_knots(matrices: Floats) -> Floats:
    return np.concatenate([matrices[:, 0], matrices[-1:, 3]])


def _lap(x: Floats, is_ring: bool) -> Floats:
    return np.append(x, x[0] + 1) if is_ring else x


def _lapped(rows: Floats, is_ring: bool) -> Floats:
    return np.concatenate([rows, rows[: int(is_ring)]])


def _check(sections: list[Curve], is_ring: bool) -> None:
    lines = [section for section in sections if not section.is_point]
    if not lines:
        raise CurvesmithError("The sections are only points")
    if tip := next(
        (each for each in (sections if is_ring else sections[1:-1]) if each.is_point), None
    ):
        raise CurvesmithError(f"{tip.name} is a point between sections, and only an end can be one")
    if len({section.is_closed for section in lines}) > 1:
        first, second = (next(s for s in lines if s.is_closed == kind) for kind in (False, True))
        raise CurvesmithError(
            f"{first.name} is open and {second.name} is closed: "
            "close it, or make it cross every section, or move the sections onto it as a path"
        )


def _check_apart(sections: list[Curve], steps: Floats) -> None:
    if len(same := np.flatnonzero(steps < 1e-5)):
        first, second = (sections[(same[0] + k) % len(sections)].name for k in (0, 1))
        raise CurvesmithError(f"{first} and {second} are in the same place")
