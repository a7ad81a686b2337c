"""Knot reduction on objects: all are read, go to core at once, and only then are written."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import bpy

from ...core.arrays import Bools
from ...core.curves.conversion import is_convertible
from ...core.curves.reduce import Choices, Result, reduce_strands
from ...core.curves.strands import CATMULL_ROM, NURBS
from ...core.errors import CurvesmithError
from ...core.reduction import Options, Progress, Report, unreported
from .kinds import READERS
from .kinds.source import Source, Survey


@dataclass
class Outcome:
    report: Report
    sources: list[Source]
    results: list[tuple[Source, Result]] = field(default_factory=list)
    # Splines that were left alone because converting them was not asked for, by their kind.
    unconverted: dict[int, int] = field(default_factory=lambda: {NURBS: 0, CATMULL_ROM: 0})

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(source.note for source in self.sources if source.note))


def reduce_objects(
    objects: Iterable[Any],
    options: Options,
    progress: Progress = unreported,
    choices: Choices = Choices(),  # noqa: B008 (it is frozen)
) -> Outcome:
    """Reduce the objects' curves, of whatever kind. Other objects are passed over."""
    report = Report()
    return reduce_sources(_read(objects, choices, report), options, choices, report, progress)


def reduce_sources(
    sources: list[Source], options: Options, choices: Choices, report: Report, progress: Progress
) -> Outcome:
    outcome = Outcome(report, sources)
    chosen = [(source, _chosen(source, choices, outcome)) for source in sources]
    chosen = [(source, which) for source, which in chosen if which.any()]
    if not chosen:
        return outcome
    parts = [source.strands.only(which) for source, which in chosen]
    results = reduce_strands(parts, options, choices, report, progress)
    outcome.results = [(s, result) for (s, _), result in zip(chosen, results, strict=True)]
    for source, result in outcome.results:
        if result.changed.any():
            report.skipped += [f'"{source.name}": {w}' for w in source.write(result, choices)]
    return outcome


def _read(objects: Iterable[Any], choices: Choices, report: Report) -> list[Source]:
    context: Any = bpy.context
    context.view_layer.update()  # a script may just have moved or scaled the objects
    survey, seen, sources = Survey(), set(), []
    for obj in list(objects):
        if obj.type == "FONT":
            report.skipped.append(f'"{obj.name}" is text: use Object > Convert > Curve first')
        if obj.type not in READERS or obj.data in seen:
            continue
        seen.add(obj.data)
        try:
            if obj.data.library or obj.data.override_library:
                raise CurvesmithError("it is linked from another file; make it local first")
            sources += READERS[obj.type](obj, survey, choices)
        except CurvesmithError as reason:
            report.skipped.append(f'"{obj.name}" was skipped: {reason}')
    return sources


def _chosen(source: Source, choices: Choices, outcome: Outcome) -> Bools:
    """The splines that go to the reducer. The outcome says why any other does not."""
    strands, report = source.strands, outcome.report
    is_selected, chosen = strands.any(strands.selected), strands.counts > 0
    for kind, is_asked in (
        (NURBS, choices.convert_nurbs),
        (CATMULL_ROM, choices.convert_catmull_rom),
    ):
        if not is_asked:
            chosen &= strands.kinds != kind
            count = int((is_selected & (strands.kinds == kind)).sum())
            outcome.unconverted[kind] += count
            report.other_splines += count
    for is_fit, what in (
        (strands.is_finite(), "spline(s) with values that are not finite"),
        (is_convertible(strands), "NURBS spline(s) that are rigged, invalid or have custom knots"),
    ):
        if count := (chosen & is_selected & ~is_fit).sum():
            report.skipped.append(f'"{source.name}": {count} {what} were skipped')
        chosen &= is_fit
    return chosen
