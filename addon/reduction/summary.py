"""An outcome in words, for the status bar and the redo panel."""

from dataclasses import dataclass

from ...core.curves.joining import meeting_ends
from ...core.curves.reduce import Choices
from ...core.curves.strands import CATMULL_ROM, NURBS
from ...core.reduction import Options, described
from ..units import in_scene_units
from .objects import Outcome

_CONVERTERS = {NURBS: "NURBS", CATMULL_ROM: "Catmull-Rom"}

# Loose ends are to blame if less than this share of the knots went.
_HARDLY_ANY = 0.05


@dataclass(frozen=True)
class Summary:
    figures: dict[str, str]  # by their labels
    hints: list[str]
    warnings: list[str]

    @classmethod
    def of(cls, outcome: Outcome, options: Options, choices: Choices) -> "Summary":
        report, warnings = outcome.report, list(dict.fromkeys(outcome.report.skipped))
        if report.over_quota:
            warnings.insert(0, f"No more can go: {options.policy.count_hint}")
        return cls(_figures(outcome, options), _hints(outcome, options, choices), warnings)

    def __str__(self) -> str:
        """The status bar shows the last report only, so everything goes in one."""
        names = {"Knots": "Knots:", "Deviation": "largest deviation"}
        figures = [f"{names.get(name, name.lower())} {text}" for name, text in self.figures.items()]
        return ". ".join(filter(None, [", ".join(figures), *self.hints, *self.warnings]))


def _figures(outcome: Outcome, options: Options) -> dict[str, str]:
    report = outcome.report
    if not report.splines:
        return {}
    figures = {
        "Knots": f"{report.knots_before} to {report.knots_after}",
        "Deviation": _length(report.deviation),
    }
    if report.tolerance_range and not options.tolerance:
        figures["Tolerance"] = " to ".join(dict.fromkeys(map(_length, report.tolerance_range)))
    if joints := sum(result.joints for _, result in outcome.results):
        figures["Joints"] = str(joints)
    return figures


def _hints(outcome: Outcome, options: Options, choices: Choices) -> list[str]:
    report = outcome.report
    hints = described(report.taken_for, _length, "set Treat As to Rough")
    hints += [
        f"{count} {name} spline{'s' * (count > 1)} left alone: turn on Convert {name}"
        for kind, name in _CONVERTERS.items()
        if (count := outcome.unconverted[kind])
    ]
    hints += outcome.notes
    if not report.splines or report.knots_after < (1 - _HARDLY_ANY) * report.knots_before:
        return hints
    parts = [result.after for _, result in outcome.results]
    if meeting_ends(parts):
        if not choices.join and any(meeting_ends([part]) for part in parts):
            return [*hints, "Some splines meet end to end: turn on Join Ends"]
        if len(parts) > 1:
            advice = "join them (Ctrl J), and use Join Ends"
            return [*hints, f"Some objects meet end to end: {advice}"]
    # A count that was not reached has a warning of its own, and no tolerance to raise.
    is_idle = not (report.changed or options.has_quota)
    is_idle &= not any(finding.held_back for finding in report.taken_for)  # that has its own
    if is_idle and options.policy.idle_hint:
        hints.append(options.policy.idle_hint)
    return hints


def _length(value: float) -> str:
    return in_scene_units(value, "LENGTH", 3)
