"""Knot reduction of an SVG document's outlines, with distances in real lengths.

A share of the tolerance is kept back for rounding to decimals, and what rounding then takes is
added to the deviation. The file never grows: where fewer knots take more bytes than the rest of it
saves, the old path data stays.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats
from ..reduction import (
    Guess,
    Options,
    Report,
    Splines,
    default_tolerance,
    guess_of,
    reduce_splines,
    spoiled_knots,
)
from .advice import reasons_for_clean
from .document import Document, packed, read_document, unpacked
from .joining import GAP_SHARE, LOOSE_SHARE, Joining, joining
from .markup import Edit
from .page import Page, transformed
from .rounding import Rounded, rounded
from .writing import format_path

# The shares of the tolerance that are kept back for rounding. A fit's knots grow as the sixth root
# of its precision, so the usual one costs 1 % more knots. The coarse one costs 8 % beyond that, but
# saves a digit in every number of a file that would otherwise grow.
USUAL_ROUNDING, COARSE_ROUNDING = 0.05, 0.4
WORTH_COARSE = 0.05  # of the knots left: with fewer to win back, a second reduction cannot pay
ROUNDING_RETRIES = 3


@dataclass
class DocumentReport(Report):
    joints: int = 0  # places where loose ends were joined
    loose_ends: int = 0  # places where they could be, if that would make a difference
    reasons_for_clean: list[str] = field(default_factory=list)


class _Attempt(NamedTuple):
    report: DocumentReport
    edits: list[Edit]
    forgone: int  # knots that could go, but stay because the file would grow


def reduce_svg_file(
    source: Path, file_format: str, options: Options, join: bool
) -> tuple[DocumentReport, bytes]:
    """The report, and the contents of the new svg or svgz file."""
    document, old = read_document(source), source.read_bytes()
    old_text = document.text
    report = reduce_document(document, options, join)
    stays_packed = file_format == "svgz" and source.suffix.lower() == ".svgz"
    if document.text == old_text:
        return report, old if stays_packed else packed(unpacked(old), file_format)
    new = packed(document.to_bytes(), file_format)
    if stays_packed and len(new) > len(old):
        report.skipped.append("all paths skipped: reduced, they would compress less well")
        report.knots_after, report.deviation = report.knots_before, 0.0
        report.changed = report.joints = 0
        return report, old
    return report, new


def reduce_document(document: Document, options: Options, join: bool = False) -> DocumentReport:
    joined = joining(document, options.tolerance)
    if _growth(joined.edits) > 0:
        joined = Joining([])
    if not join:
        report = _reduce(document, options, 0, 0)
        report.loose_ends = joined.joints * (joined.joints > LOOSE_SHARE * report.knots_after)
        return report
    document.apply(joined.edits)
    report = _reduce(document, options, joined.gap, -_growth(joined.edits))
    lines = Counter(o.obstacle for o in document.outlines if o.element.tag == "line" and o.obstacle)
    report.skipped += [f"{count} line(s) not joined: {reason}" for reason, count in lines.items()]
    report.joints = joined.joints
    report.knots_before += joined.joints
    return report


def _reduce(document: Document, options: Options, gap: float, saved_bytes: int) -> DocumentReport:
    """Joining has already moved the outlines by `gap`, and saved `saved_bytes`."""
    outlines = [outline for outline in document.outlines if outline.element.tag != "line"]
    drawn = [o for o in outlines if any(len(subpath.cubics) for subpath in o.subpaths)]
    reasons = Counter(outline.obstacle for outline in outlines if outline.obstacle)
    skipped = [f"{count} path(s) skipped: {reason}" for reason, count in reasons.items()]
    if all(outline.obstacle for outline in drawn):
        return DocumentReport(skipped=skipped)

    # Skipped outlines take part, pinned, so that their neighbors keep the borders that they share.
    page = Page.of(drawn)
    guess = guess_of(page.splines, options)
    best = _attempt(document, page, options, guess, USUAL_ROUNDING, gap, saved_bytes)
    bearable = 0 if options.has_quota else WORTH_COARSE * best.report.knots_after
    if options.policy.has_target and best.forgone > bearable:
        coarse = _attempt(document, page, options, guess, COARSE_ROUNDING, gap, saved_bytes)
        best = min(best, coarse, key=lambda attempt: attempt.report.knots_after)
    document.apply(best.edits)
    return replace(best.report, skipped=skipped + best.report.skipped)


def _attempt(
    document: Document,
    page: Page,
    options: Options,
    guess: Guess,
    share: float,
    gap: float,
    saved_bytes: int,
) -> _Attempt:
    """With this share of the tolerance kept back for rounding."""
    before, drawn, report = page.splines, page.outlines, DocumentReport()
    counted = np.array([not outline.obstacle for outline in drawn])[page.outline]
    tolerances = guess.tolerances
    aims = (1 - share) * tolerances - np.minimum(gap, GAP_SHARE * tolerances)
    options = _for_own_knots(options, page, counted)
    after = reduce_splines(before, options, guess=replace(guess, tolerances=aims))
    report.explain(before, after, options, guess)

    if options.has_quota or options.force:
        usual = default_tolerance(before)
        tolerances = np.full_like(tolerances, np.clip(after.deviation.max(), usual / 100, usual))
    result = _rounded(page, after, tolerances, share, options)
    edits = {
        number: document.rewriting(drawn[number], format_path(subpaths))
        for number, subpaths in page.redrawn(after, result.local).items()
    }
    written = after.changed & _affordable(page, after, result, edits, saved_bytes)
    kept = set(page.outline[written].tolist())

    if too_long := len(edits) - len(kept):
        report.skipped.append(
            f"{too_long} path(s) skipped: reduced, they would make the file larger; "
            "a larger tolerance may help"
        )
    counts = np.where(written, after.counts, before.counts)
    own = ((knots - page.stand_ins)[counted] for knots in (before.counts, counts))
    report.count(*own, deviations=(after.deviation + result.moved)[written])
    report.deviation += gap
    shown = after.replacing(np.flatnonzero(~written), before.take(np.flatnonzero(~written)))
    report.reasons_for_clean = reasons_for_clean(before, shown, options)
    forgone = int((counts - after.counts).sum())
    return _Attempt(report, [edit for number in kept for edit in edits[number]], forgone)


def _for_own_knots(options: Options, page: Page, counted: Bools) -> Options:
    """A count or ratio is of the file's knots, while the reducer leaves pinned ones out of it."""
    if not options.has_quota:
        return options
    splines = page.splines
    pinned = splines.each(np.add, splines.pinned * 1)
    own, own_pinned = (int((n - page.stand_ins)[counted].sum()) for n in (splines.counts, pinned))
    wanted = options.count or round((options.ratio or 0) * own)
    return replace(options, count=max(1, wanted - own_pinned), ratio=None)


def _rounded(
    page: Page, after: Splines, tolerances: Floats, share: float, options: Options
) -> Rounded:
    """With more decimals where rounding would make outlines cross."""
    before, budgets = page.splines, share * tolerances
    held = np.zeros(after.points.shape[:2], dtype=bool)
    # An arc's shape is very sensitive to its ends. Pinned knots are the same before and after.
    held[np.flatnonzero(after.pinned)[page.on_arc[before.pinned]], 1] = True
    if not options.policy.approximates:
        old, new = (s.points[..., 0] + 1j * s.points[..., 1] for s in (before, after))
        held, budgets = held | np.isin(new, old), budgets / 100
    for _ in range(ROUNDING_RETRIES):
        result = rounded(page, after, budgets, held)
        points = after.points.copy()
        points[..., :2] = transformed(result.local, page.matrices[after.owner])
        spoiled = spoiled_knots(
            before, replace(after, points=points), tolerances, options.policy.guards_strokes
        )
        if not len(spoiled):
            return result
        budgets = np.where(
            np.isin(np.arange(len(budgets)), before.owner[spoiled]), budgets / 30, budgets
        )
    return rounded(page, after, budgets, held)


def _affordable(
    page: Page, after: Splines, result: Rounded, edits: dict[int, list[Edit]], saved_bytes: int
) -> Bools:
    """The splines of the groups that can be written, those with the cheapest knots first."""
    groups, count = result.groups, len(page.outlines)
    group_of = dict(zip(page.outline.tolist(), groups.tolist(), strict=True))
    growth = np.zeros(count)
    for number, own in edits.items():
        growth[group_of[number]] += _growth(own)
    knots = np.bincount(groups, page.splines.counts - after.counts, count)
    order = np.argsort(growth / np.maximum(knots, 0.5))
    return np.isin(groups, order[np.cumsum(growth[order]) <= saved_bytes])


def _growth(edits: list[Edit]) -> int:
    return sum(edit.growth for edit in edits)
