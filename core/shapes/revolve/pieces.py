"""Which of a drawing's pieces make the outline to revolve.

Pieces whose ends meet are joined. Backgrounds, guides and marks are left out. Of what remains, the
largest outline counts, or the silhouette that it has with the parts that belong to it.
"""

from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import compress

import numpy as np

from ...arrays import Bools, Floats, offsets
from ...errors import CurvesmithError
from ...geometry import chains
from ...geometry.bezier import bernstein
from ...geometry.labels import components
from ...reduction import join_ends, splines_of
from ...svg.paths import as_chain
from .measures import (
    NEAR,
    ROUNDING,
    area_of,
    box_of,
    distances,
    headings,
    is_symmetric,
    require_finite,
    size_of,
)
from .notes import Note, counted
from .silhouette import silhouette

MAX_OUTLINES = 500  # more are a plan or a page of text, and would take minutes to sort
MEETING = NEAR / 10  # of the size: ends that were placed with a mouse, or rounded, meet within it
_STACKED = 0.1  # of the size: how far an icon's cap or foot may float from its body
_MINOR = 0.5  # of the main outline's box: what is smaller is a detail, and no rival


class Rank(IntEnum):
    """How likely a piece is to be the profile. Only outlines of the first rank present count."""

    PATH = 0
    OTHER = 1  # a circle in an SVG, or a curve that is selected but not active
    LINE = 2
    RECTANGLE = 3


@dataclass(frozen=True)
class Piece:
    chain: Floats  # of (x, up)
    element: int = 0  # the subpaths of one path, and the splines of one object, share a number
    rank: Rank = Rank.PATH
    is_active: bool = False  # it is taken if nothing else decides
    gaps: tuple[float, ...] = ()  # that were closed to join it


def outline_of(
    pieces: list[Piece], on_page: bool = False, meeting: float = MEETING
) -> tuple[Floats, list[Note]]:
    for piece in pieces:
        require_finite(piece.chain)
    pieces = _distinct(pieces)
    backgrounds = _backgrounds(pieces, on_page)
    pieces = list(compress(pieces, ~backgrounds))
    reach = meeting * _size(pieces)
    outlines = joined = _joined(pieces, reach)
    if len(joined) > MAX_OUTLINES:
        raise _too_many(joined)
    guides = _guides(joined, reach)
    if guides.any():  # one may have ended on a joint, and kept it open
        outlines = _joined(list(compress(joined, ~guides)), reach)
    best = min(map(_rank, outlines))
    # Lines that are no guides may be part of a silhouette.
    rivals = [o for o in outlines if o.rank == best or _rank(o) == best]
    used = _main_outlines(rivals)

    gaps = [gap for outline in used for gap in outline.gaps]
    notes = []
    if gaps:
        closing = ", across gaps of up to {}" * (max(gaps) > ROUNDING * _size(used))
        notes.append(Note(f"Joined {len(gaps) + len(used)} pieces{closing}", max(gaps)))
    if len(used) > 1:
        notes.append(Note(f"Took the silhouette of {len(used)} outlines"))
    left_out = ["the background"] * bool(backgrounds.any())
    counts = {"straight guide": int(guides.sum()), "other outline": len(outlines) - len(used)}
    left_out += [counted(count, noun) for noun, count in counts.items() if count]
    if left_out:
        notes.append(Note(f"Left out {' and '.join(left_out)}"))
    return silhouette([o.chain for o in used]) if len(used) > 1 else used[0].chain, notes


def _too_many(outlines: list[Piece]) -> CurvesmithError:
    return CurvesmithError(
        f"There are {len(outlines):,} outlines: keep only the profile, or join its pieces"
    )


def _size(pieces: list[Piece]) -> float:
    return float(np.ptp(_boxes(pieces).reshape(-1, 2), axis=0).max())


def _boxes(pieces: list[Piece]) -> Floats:
    """As `box_of` gives them, but from samples, and all at once."""
    cubics = [chains.cubics_of(piece.chain) for piece in pieces]
    points = bernstein(3, np.linspace(0, 1, 33)) @ np.concatenate(cubics)
    starts = offsets(np.array([len(each) for each in cubics]))[:-1]
    low = np.minimum.reduceat(points.min(axis=1), starts)
    return np.stack([low, np.maximum.reduceat(points.max(axis=1), starts)], axis=1)


def _is_bent(chain: Floats) -> bool:
    return bool(np.linalg.matrix_rank(chain - chain[0], 1e-4 * np.ptp(chain, axis=0).max()) > 1)


def _rank(outline: Piece) -> Rank:
    return outline.rank if _is_bent(outline.chain) else Rank.LINE


def _distinct(pieces: list[Piece]) -> list[Piece]:
    """Without dots, and without the repeats that a fill under a stroke or a CAD export leaves."""
    distinct: dict[bytes, Piece] = {}
    for piece in sorted(pieces, key=lambda piece: (piece.rank, not piece.is_active)):
        if np.ptp(piece.chain, axis=0).any():
            piece = replace(piece, chain=_one_way(piece.chain))
            single = piece.chain.astype(np.float32) + 0.0
            distinct.setdefault(min(single.tobytes(), single[::-1].tobytes()), piece)
    if not distinct:
        raise CurvesmithError("The profile needs two points or more, in different places")
    return list(distinct.values())


def _one_way(chain: Floats) -> Floats:
    """Blender's importer closes a line, which then runs there and back."""
    is_line = len(chain) == 7 and chains.is_loop(chain) and not _is_bent(chain)
    return chains.through(chain[[0, 3]]) if is_line else chain


def _backgrounds(pieces: list[Piece], on_page: bool) -> Bools:
    """Rectangles round the drawing: the page itself, or a frame that is no shape with a hole."""
    boxes, slack = _boxes(pieces), MEETING * _size(pieces)
    elements = np.array([piece.element for piece in pieces])
    is_path = np.array([piece.rank == Rank.PATH for piece in pieces])
    found = np.zeros(len(pieces), dtype=bool)
    areas = np.ptp(boxes, axis=1).prod(axis=1)
    for at in np.argsort(-areas, kind="stable")[:-1]:
        chain, (low, high), others = pieces[at].chain, boxes[at], ~found
        others[at] = False
        is_page = on_page and low.max() <= slack
        is_frame = elements[at] not in elements[others] and is_path[others].any()
        surrounds = (boxes[others] >= low - slack).all() and (boxes[others] <= high + slack).all()
        is_rectangle = chains.is_loop(chain) and area_of(chain) > 0.9999 * areas[at]
        if not (is_rectangle and (is_page or is_frame)):
            break
        # What is drawn may run over the page's edge. Lines alone are the rectangle's own guides.
        inside = _joined(list(compress(pieces, others)), slack)
        is_larger = areas[at] >= np.ptp(boxes[others].reshape(-1, 2), axis=0).prod()
        if not (surrounds or (is_page and is_larger)) or not any(_is_bent(o.chain) for o in inside):
            break
        found[at] = True
    return found


def _joined(pieces: list[Piece], reach: float) -> list[Piece]:
    splines = splines_of([(piece.chain, chains.is_loop(piece.chain)) for piece in pieces])
    found = join_ends(splines, distance=reach)
    parts = [
        replace(pieces[at], chain=pieces[at].chain[:: -1 if is_flipped else 1])
        for at, is_flipped in zip(found.parts.tolist(), found.flipped.tolist(), strict=True)
    ]
    ends = np.cumsum(found.sizes).tolist()
    walks = [parts[end - size : end] for end, size in zip(ends, found.sizes, strict=True)]
    return [_end_to_end(walk) for whole in walks for walk in _apart_from_center_line(whole, reach)]


def _apart_from_center_line(walk: list[Piece], reach: float) -> list[list[Piece]]:
    """An upright line from the profile's end, back along its left side, marks the axis."""
    ends = walk[0].chain[0], walk[-1].chain[-1]
    if len(walk) > 1 and np.linalg.norm(ends[0] - ends[1]) > reach:
        for line, rest in ((walk[0], walk[1:]), (walk[-1], walk[:-1])):
            (left, low), (right, high) = box_of(line.chain)
            (edge, bottom), (_, top) = box_of(_end_to_end(rest).chain)
            is_alongside = min(high, top) - max(low, bottom) > max(top - bottom, high - low) / 2
            if right - left <= reach and right <= edge + reach and is_alongside:
                return [rest, [line]]
    return [walk]


def _end_to_end(walk: list[Piece]) -> Piece:
    if len(walk) == 1:
        return walk[0]
    starts, ends = np.array([piece.chain[[0, -1]] for piece in walk]).swapaxes(0, 1)
    gaps = np.linalg.norm(starts - np.roll(ends, 1, axis=0), axis=1)
    first = int(gaps.argmax())  # that gap is left for `closed` to judge
    cubics = [chains.cubics_of(piece.chain) for piece in walk[first:] + walk[:first]]
    return Piece(
        as_chain(np.concatenate(cubics)),
        rank=min(piece.rank for piece in walk),
        is_active=any(piece.is_active for piece in walk),
        gaps=(*np.delete(gaps, first).tolist(), *(gap for piece in walk for gap in piece.gaps)),
    )


def closed(chain: Floats) -> tuple[Floats, list[Note]]:
    """A loop, if its ends meet. Those of a thin wall are as near, but point the same way."""
    gap, size = float(np.linalg.norm(chain[0] - chain[-1])), size_of(chain)
    is_gap = gap > ROUNDING * size
    if gap > MEETING * size or (is_gap and np.dot(*headings(chain)) > 0.9):
        return chain, []
    return np.vstack([chain[:-1], chain[0]]), [Note("Closed a gap of {}", gap)] * is_gap


def _guides(outlines: list[Piece], reach: float) -> Bools:
    """Straight lines with an end that touches nothing, beside something better."""
    is_line = np.array([not _is_bent(outline.chain) for outline in outlines])
    if not any(o.rank < Rank.LINE for o in compress(outlines, ~is_line)):
        return np.zeros_like(is_line)
    lines = np.flatnonzero(is_line)
    ends = np.array([outlines[at].chain[[0, -1]] for at in lines]).reshape(-1, 2)
    touches = np.zeros(len(ends), dtype=bool)
    for outline in compress(outlines, ~is_line):
        touches |= distances(ends, outline.chain) <= reach
    is_line[lines] = ~touches.reshape(-1, 2).all(axis=1)
    return is_line


def _main_outlines(outlines: list[Piece]) -> list[Piece]:
    """The largest, and with it those that add to its silhouette, if that is a whole figure's."""
    if len(outlines) == 1:
        return outlines
    boxes = _boxes(outlines)
    areas = np.ptp(boxes, axis=1).prod(axis=1)
    main = int(areas.argmax())
    if not _is_bent(outlines[main].chain):
        raise _too_many(outlines)
    used = np.arange(len(outlines)) == main
    own = area_of(silhouette([outlines[main].chain]))
    for group in _groups(boxes, main):
        together = silhouette([outline.chain for outline in compress(outlines, group)])
        if area_of(together) > (1 + NEAR) * own and is_symmetric(together):
            used = group
            break

    low, high = boxes[used, 0].min(axis=0), boxes[used, 1].max(axis=0)
    slack = NEAR * (high - low).max()
    is_inside = ((boxes >= low - slack) & (boxes <= high + slack)).all(axis=(1, 2))
    if (is_inside | (areas < _MINOR * (high - low).prod())).all():
        return list(compress(outlines, used))
    active = [outline for outline in outlines if outline.is_active]
    if 0 < len(active) < len(outlines):
        return _main_outlines(active)
    raise _too_many(outlines)


def _groups(boxes: Floats, main: int) -> list[Bools]:
    """What may be one figure with `main`: all that touch or are stacked, or only the stacked."""
    size, middles = np.ptp(boxes.reshape(-1, 2), axis=0).max(), boxes[..., 0].mean(axis=1)
    gaps = (boxes[:, None, 0] - boxes[:, 1]).max(axis=2)
    gaps = np.maximum(gaps, gaps.T)
    is_centered = np.abs(middles - middles[main]) < 2 * NEAR * size
    is_stacked = (gaps < _STACKED * size) & is_centered & is_centered[:, None]
    links = is_stacked | (gaps < MEETING * size), is_stacked
    labels = [components(len(boxes), *np.nonzero(linked)) for linked in links]
    return [label == label[main] for label in labels]
