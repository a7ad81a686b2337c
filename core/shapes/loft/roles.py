"""Which curves are sections, which are guides, and which is a path."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import combinations

import numpy as np

from ...errors import CurvesmithError
from ...geometry import chains
from .contacts import Contact, contacts
from .curve import Curve

# A path may stop short of a section by this share of the section's size.
SHORT = 0.1

Meet = Callable[[Curve, Curve], list[Contact]]


@dataclass(frozen=True)
class Roles:
    sections: list[Curve]
    guides: list[Curve] = field(default_factory=list)
    path: Curve | None = None
    is_fill: bool = False  # three or four sides


def roles_of(curves: list[Curve], guides: list[Curve]) -> Roles:
    """Without `guides`, they are looked for among the curves."""
    if tip := next((guide for guide in guides if guide.is_point), None):
        raise CurvesmithError(f"{tip.name} is only a point")
    meet = cache(contacts)
    roles = Roles(curves, guides) if guides else _sorted_out(curves, meet)
    if len(roles.guides) == 1:
        (guide,), lines = roles.guides, [each for each in roles.sections if not each.is_point]
        if len(roles.sections) == 1 or not all(meet(section, guide) for section in lines):
            return Roles(roles.sections, path=guide)
    return _with_tips(
        replace(
            roles, guides=[half for g in roles.guides for half in _halves(g, roles.sections, meet)]
        )
    )


def station_of(section: Curve, path: Curve) -> tuple[float, bool]:
    """Where on the path a section is, and whether the path goes through its inside there."""
    offsets = path.outline - section.center
    heights, places = offsets @ section.normal, np.linspace(0, 1, len(offsets))
    crosses = np.flatnonzero((heights[:-1] * heights[1:] <= 0) & (heights[:-1] != heights[1:]))
    found = (
        places[crosses] + heights[crosses] / (heights[crosses] - heights[crosses + 1]) * places[1]
    )
    nearest = path.nearest(section.center, places[np.linalg.norm(offsets, axis=1).argmin()])
    found = np.append(found, nearest)
    gaps = np.linalg.norm(path.at(found) - section.center, axis=1)
    is_in = gaps <= max(section.size / 2, SHORT * path.size * section.is_point)
    is_in &= abs((path.at(found) - section.center) @ section.normal) <= SHORT * section.size
    is_in &= (abs(path.directions(found) @ section.normal) > 0.3) | (not section.normal.any())
    best = int(np.argmin(np.where(is_in, gaps, np.inf)[:-1])) if is_in[:-1].any() else -1
    return float(found[best]), bool(is_in[best])


def _sorted_out(curves: list[Curve], meet: Meet) -> Roles:
    lines, points = ([c for c in curves if c.is_point == kind] for kind in (False, True))
    touching = [(a, b) for a, b in combinations(lines, 2) if meet(a, b)]
    crossing = {
        frozenset(pair) for pair in touching if any(each.is_crossing for each in meet(*pair))
    }
    if not crossing:
        if not points and (sides := _sides(lines, touching, meet)):
            return sides
        for path in sorted(lines, key=lambda curve: -curve.length)[:3] if len(lines) > 1 else ():
            others = [curve for curve in curves if curve is not path]
            if all(
                station_of(each, path)[1] and (each.is_point or each.normal.any())
                for each in others
            ):
                return Roles(others, [path])
        return Roles(curves)

    # The sections are all that do not cross one of them. Every other curve should touch them all.
    touches = set(map(frozenset, touching))

    def merit(family: tuple[Curve, ...]) -> tuple[float, ...]:
        faults = sum(frozenset(pair) in crossing for pair in combinations(family, 2))
        guides = [curve for curve in lines if curve not in family]
        faults += sum(frozenset((a, b)) not in touches for a in family for b in guides)
        closed, length = np.mean([(curve.is_closed, curve.length) for curve in family], axis=0)
        is_rail = len(guides) == 1 and guides[0].length < length  # sections are the short ones
        return -faults, closed, not is_rail, len(family), -length

    crossers = [c for c in lines if any(c in pair for pair in crossing)]
    families = dict.fromkeys(
        tuple(b for b in lines if frozenset((a, b)) not in crossing) for a in crossers
    )
    best = max(families, key=merit)
    return Roles(
        [c for c in curves if c in best or c.is_point], [c for c in lines if c not in best]
    )


def _sides(lines: list[Curve], touching: list[tuple[Curve, Curve]], meet: Meet) -> Roles | None:
    """Three or four curves that meet end to end; or one between the ends of two rails."""
    if len(lines) not in (3, 4) or any(len(meet(*pair)) > 1 for pair in touching):
        return None
    beside = {c: [a if b is c else b for a, b in touching if c in (a, b)] for c in lines}
    between = [
        c
        for c in lines
        if len({meet(c, other)[0].here for other in beside[c]}) == len(beside[c]) == 2
    ]
    if not between or len(touching) not in (len(lines), 2 * (len(lines) == 3)):
        return None
    guides = beside[min(between, key=lambda curve: curve.length)]
    return Roles([c for c in lines if c not in guides], guides, is_fill=len(between) == len(lines))


def _halves(guide: Curve, sections: list[Curve], meet: Meet) -> list[Curve]:
    """A guide that goes over the top, crossing every section twice, is two guides."""
    crossings = [
        sorted(c.there for c in meet(each, guide)) for each in sections if not each.is_point
    ]
    if not all(len(places) == 2 for places in crossings):
        return [guide]
    # It turns back wherever it meets one section twice in a row.
    marks, owner = np.sort(np.ravel(crossings)), np.argsort(np.ravel(crossings)) // 2
    is_turn = (owner == np.roll(owner, -1)) & ((marks < marks[-1]) | guide.is_closed)
    cuts = ((marks + np.r_[marks[1:], marks[0] + 1]) / 2 % 1)[is_turn]
    if len(cuts) != 1 + guide.is_closed:
        return [guide]
    places = sorted(
        cubic + s
        for cubic, s in (guide.located(_pole(guide, cut, crossings, sections)) for cut in cuts)
    )
    count, chain = len(guide.chain) // 3, guide.chain
    if guide.is_closed:
        chain, places = np.vstack([chain, chain[1:]]), [*places, places[0] + count]
    ends = np.round(places if guide.is_closed else [0, *places, count], 6)
    return [
        replace(guide, chain=chains.between(chain, *ends[k : k + 2])) for k in range(len(ends) - 1)
    ]


def _pole(
    guide: Curve, place: float, crossings: list[list[float]], sections: list[Curve]
) -> np.ndarray:
    """Between the nearest crossings, where it is furthest from their section; a knot, if one is."""
    apart = abs((np.array(crossings) - place + 0.5) % 1 - 0.5).min(axis=1)
    section = [each for each in sections if not each.is_point][apart.argmin()]
    places = place + apart.min() * np.linspace(-1, 1, 201)
    places = np.r_[guide.knots[abs((guide.knots - place + 0.5) % 1 - 0.5) < apart.min()], places]
    heights = abs((guide.at(places) - section.center) @ section.normal)
    return np.array(places[np.argmax(heights > (1 - 1e-4) * heights.max())])


def _with_tips(roles: Roles) -> Roles:
    """Guides that all end in one point beyond the sections make a tip there."""
    if len(roles.guides) < 2 or any(guide.is_closed for guide in roles.guides):
        return roles
    tips, first = [], roles.guides[0]
    for point in first.chain[[0, -1]]:
        tip = Curve(f"the end of {first.name}", point[None])
        is_end = [any(not c.is_crossing for c in contacts(tip, guide)) for guide in roles.guides]
        reach = 0.01 * first.size
        is_new = all(
            np.linalg.norm(each.outline - point, axis=1).min() > reach for each in roles.sections
        )
        tips += [tip] * (all(is_end) and is_new)
    return replace(roles, sections=roles.sections + tips)
