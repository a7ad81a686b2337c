"""Knot reduction of an SVG document's outlines, with distances in real lengths.

Numbers are written with as many decimals as the input had, and more where the tolerance needs
them. Their rounding is taken out of the tolerance beforehand, and added to the deviation.
"""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from ..reduction import (
    LARGEST,
    Options,
    Report,
    chains_of,
    default_tolerance,
    reduce_splines,
    splines_of,
)
from .document import Document, Element
from .paths import ROUNDING_STEPS, Arc, Subpath, as_chain, as_cubics, format_path, parse_path

ROUNDING_SHARE = 0.005  # of the tolerance: too little to cost a knot
MAX_DECIMALS = 14  # float64 has no more to give


@dataclass(frozen=True)
class _Stretch:
    """A chain of cubics, and where it belongs: a whole subpath, or a part between its arcs."""

    outline: Element
    subpath: Subpath
    index: int
    cubics: Floats

    @property
    def closed(self) -> bool:
        return self.subpath.closed and len(self.subpath.pieces) == 1

    def replace_with(self, chain: Floats) -> None:
        self.subpath.pieces[self.index] = as_cubics(chain[:, :2])
        if self.closed:  # its first knot may have gone
            self.subpath.start = complex(*chain[0, :2])


def reduce_document(document: Document, options: Options) -> Report:
    paths, skipped = _read(document)
    stretches = [
        _Stretch(outline, subpath, index, piece)
        for outline, subpaths in paths.items()
        for subpath in subpaths
        for index, piece in enumerate(subpath.pieces)
        if not isinstance(piece, Arc)
    ]
    if not stretches:
        return Report(skipped=skipped)

    before = replace(
        splines_of([(as_chain(stretch.cubics), stretch.closed) for stretch in stretches]),
        metric=np.array([stretch.outline.scale * np.eye(3) for stretch in stretches]),
        fill=np.array([stretch.outline.start if stretch.closed else -1 for stretch in stretches]),
    )
    tolerance = options.tolerance or default_tolerance(before)
    rounding = ROUNDING_SHARE * tolerance
    aim = options if options.has_quota else replace(options, tolerance=tolerance - rounding)
    after = reduce_splines(before, aim)

    changed: dict[Element, float] = {}  # the deviation of each
    results = chains_of(after), after.counts < before.counts, after.deviation.tolist()
    for stretch, chain, is_shorter, deviation in zip(stretches, *results, strict=True):
        if is_shorter:
            stretch.replace_with(chain)
            changed[stretch.outline] = max(deviation, changed.get(stretch.outline, 0))
    for outline in changed:
        decimals = _decimals(outline, rounding)
        document.set_path_data(outline, format_path(paths[outline], decimals))
        changed[outline] += ROUNDING_STEPS * 10.0**-decimals * outline.scale

    report = Report(skipped=skipped)
    report.count(before, after, options)
    report.deviation = max(changed.values(), default=0.0)  # with the rounding to decimals
    return report


def _read(document: Document) -> tuple[dict[Element, list[Subpath]], list[str]]:
    """The outlines that may change, and why the others may not."""
    paths, reasons = {}, Counter[str]()
    for outline in document.outlines:
        try:
            if outline.obstacle:
                raise CurvesmithError(outline.obstacle)
            subpaths = parse_path(outline.path_data)
            pieces = [p for s in subpaths for p in s.pieces if not isinstance(p, Arc)]
            if not 1 / LARGEST < outline.scale < LARGEST or not all(
                (abs(piece) < LARGEST).all() for piece in pieces
            ):
                raise CurvesmithError("its scale or coordinates are out of range")
            paths[outline] = subpaths
        except CurvesmithError as error:
            reasons[str(error)] += 1
    return paths, [f"{count} path(s) skipped: {reason}" for reason, count in reasons.items()]


def _decimals(outline: Element, rounding: float) -> int:
    given = max(map(len, re.findall(r"\.(\d+)", outline.path_data)), default=0)
    step = max(rounding / (ROUNDING_STEPS * outline.scale), 1 / LARGEST)
    return max(min(given, MAX_DECIMALS), math.ceil(-math.log10(step)))
