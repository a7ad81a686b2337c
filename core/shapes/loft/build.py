"""A loft from top to bottom, with all that it guessed on the way."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...errors import CurvesmithError, PlacedError
from ...geometry.chains import checked_chain
from ..parameters import TOLERANCE
from ..revolve.notes import Note, counted, sentences
from ..surface.surface import MAX_COORDINATE, Surface
from . import nets
from .cleaning import cleaned
from .lofted import Lofted, is_flat
from .options import Options
from .piercing import faults_of
from .roles import Roles, roles_of

MAX_CURVES, MAX_KNOTS = 200, 200_000


class Loft(NamedTuple):
    surface: Lofted
    notes: list[Note]  # what was made, and then all that was guessed

    def report(self, length: Callable[[float], str]) -> str:
        return sentences(self.notes, length)


def loft(
    sections: Sequence[ArrayLike],
    guides: Sequence[ArrayLike] = (),
    *,
    caps: str = Options.caps,
    ends: str = Options.ends,
    smoothness: float = Options.smoothness,
    section_order: str = Options.section_order,
    twist: float = Options.twist,
    tolerance: float = 0,
) -> Surface:
    """The surface of bicubic patches through chains, in any order and running either way.

    A chain that ends where it starts is closed, and one of a single point is a tip. Without
    `guides`, they are looked for among the sections. One guide through their insides is a path.

    >>> square = polyline([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)], closed=True)
    >>> round(loft([square, [(0, 0, 3)]]).volume, 6)
    4.0

    Args:
        caps: "FILL" closes the ends that are closed and flat, and "NONE" leaves them open.
        ends: "RING" goes on from the last section to the first.
        smoothness: from 0, which is straight between sections, to 1.
        section_order: "LISTED" keeps the sections' order.
        twist: turns to add from the first closed section to the last.
        tolerance: all curves are cleaned within this. At 0, only dense or shaky ones are.
    """
    options = Options.of(
        TOLERANCE.check(tolerance),
        caps=caps,
        ends=ends,
        smoothness=smoothness,
        section_order=section_order,
        twist=twist,
    )
    named = [(f"Section {at + 1}", chain) for at, chain in enumerate(sections)]
    named += [(f"Guide {at + 1}", chain) for at, chain in enumerate(guides)]
    return build_loft(
        [(name, _checked(name, chain)) for name, chain in named], options, len(guides)
    ).surface


def build_loft(named: Sequence[tuple[str, Floats]], options: Options, guides: int = 0) -> Loft:
    """From chains in space. The last so many are known to be `guides`."""
    if len(named) > MAX_CURVES or sum(len(chain) // 3 for _, chain in named) > MAX_KNOTS:
        raise CurvesmithError(
            f"A loft takes up to {MAX_CURVES} curves, with {MAX_KNOTS:,} knots in all"
        )
    if len(named) - guides < 1 or len(named) < 2:
        raise CurvesmithError("A loft needs two curves or more: sections, or a section and a path")
    if far := next(
        (name for name, chain in named if not (abs(chain) < MAX_COORDINATE).all()), None
    ):
        raise CurvesmithError(f"{far} has points that are not finite, or beyond {MAX_COORDINATE:g}")
    curves, rough, closed, moved = cleaned(*zip(*named, strict=True), options.tolerance)  # type: ignore
    roles = roles_of(curves[: len(curves) - guides], curves[len(curves) - guides :])
    if roles.path:
        net = nets.along_path(roles.sections, roles.path, options)
    elif roles.guides:
        net = nets.through_guides(roles.sections, roles.guides, options)
    else:
        net = nets.through_sections(roles.sections, options)
    _check(net, roles, options)
    surface = Lofted.of(net.points, options.caps == "FILL")

    notes = [Note(f"Made {'a solid' if surface.net.closed else 'a surface'} {_how(roles)}")]
    is_tube = any(section.is_closed for section in net.sections) and not is_flat(net.points)
    if is_tube and options.caps == "FILL" and not surface.net.closed:
        notes.append(Note("An end has no cap, as it is not flat or is too intricate"))
    if closed:
        notes.append(Note(f"Closed {counted(closed, 'curve')} whose ends nearly met"))
    if rough:
        notes.append(Note(f"Cleaned {counted(rough, 'curve')} within {{}}", moved))
    if net.gap > 1e-4 * np.ptp(surface.points, axis=0).max():
        who = "sides miss each other" if roles.is_fill else "guides miss the sections"
        notes.append(Note(f"The {who} by up to {{}}, and were moved to meet", net.gap))
    return Loft(surface, notes)


def _checked(name: str, chain: Any) -> Floats:
    try:
        is_point = np.shape(chain) in ((2,), (3,), (1, 2), (1, 3))
    except ValueError:
        is_point = False
    try:
        points = checked_chain(np.tile(np.ravel(chain), (4, 1)) if is_point else chain).astype(
            float
        )
    except CurvesmithError as error:
        raise CurvesmithError(f"{name}: {error}") from None
    return np.pad(points, [(0, 0), (0, 3 - points.shape[1])])


def _check(net: nets.Rows, roles: Roles, options: Options) -> None:
    first, last = net.sections[0].name, net.sections[-1].name
    legs = np.cross(np.diff(net.points, axis=0)[:, 1:], np.diff(net.points, axis=1)[1:])
    if not np.linalg.norm(legs, axis=2).sum() > 1e-6 * np.ptp(net.points, axis=(0, 1)).max() ** 2:
        raise CurvesmithError(
            f"{first} and {roles.path.name if roles.path else last} span no surface"
        )
    is_tube = any(section.is_closed for section in net.sections)
    # In one plane it can only fold over itself, where some of it faces the other way.
    if (
        is_tube
        and is_flat(net.points)
        and np.linalg.norm(legs.sum(axis=(0, 1))) < 0.9 * np.linalg.norm(legs, axis=2).sum()
    ):
        raise CurvesmithError(
            f"{first} and {last} lie in one plane, and neither is inside the other"
        )
    if len(places := faults_of(net.points)):
        gaps = [np.linalg.norm(each.outline - places[0], axis=1).min() for each in net.sections]
        where = f"near {net.sections[int(np.argmin(gaps))].name}"
        if roles.path:
            where = f"where {roles.path.name} bends too tightly, or comes too near itself"
        where += ": try less Twist" * bool(options.twist)
        raise PlacedError(
            f"The surface would pass through itself {where}", places[:: 1 + len(places) // 200]
        )


def _how(roles: Roles) -> str:
    tips = sum(section.is_point for section in roles.sections)
    is_open = not any(section.is_closed for section in roles.sections)
    sections = counted(len(roles.sections) - tips, "open section" if is_open else "section")
    if roles.path:
        return f"by sweeping {sections} along {roles.path.name}".replace("{", "{{").replace(
            "}", "}}"
        )
    if roles.is_fill:
        return f"that fills {len(roles.sections) - tips + 2} sides"
    parts = [
        sections,
        *(counted(n, noun) for n, noun in ((tips, "tip"), (len(roles.guides), "guide")) if n),
    ]
    return "through " + " and ".join(parts).replace(" and ", ", ", len(parts) - 2)
