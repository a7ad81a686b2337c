# pyright: reportMissingImports=false
"""The pytest plugin in the sandbox: it labels coverage by test, or runs given tests in order."""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from hypothesis import Phase, settings

MOST_BYTES = 6 << 30  # a mutant may ask for any amount of memory

_seconds: Counter[str] = Counter()
_not_passed: set[str] = set()


def pytest_addoption(parser: Any) -> None:
    parser.addoption("--order", type=Path, help="a JSON list of the tests to run")
    parser.addoption("--seconds", type=Path, help="where to write how long each passing test took")


def pytest_sessionstart(session: Any) -> None:
    # That a test fails is enough: shrinking its example would take longer than all the rest.
    settings.register_profile("unshrunk", settings(), phases=[Phase.explicit, Phase.generate])
    settings.load_profile("unshrunk")
    if session.config.option.order and sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))


def pytest_collection_modifyitems(config: Any, items: list[Any]) -> None:
    if order := config.option.order:
        by_name = {item.nodeid: item for item in items}
        names = json.loads(order.read_text(encoding="utf-8"))
        items[:] = [by_name[name] for name in names if name in by_name] or items


def pytest_runtest_logstart(nodeid: str) -> None:
    # A fixture may be set up once for many tests, so what it runs counts for the whole file.
    _label(nodeid.partition("::")[0])


def pytest_runtest_call(item: Any) -> None:
    _label(item.nodeid)


def pytest_runtest_logreport(report: Any) -> None:
    _seconds[report.nodeid] += report.duration  # type: ignore
    if not report.passed:
        _not_passed.add(report.nodeid)


def pytest_sessionfinish(session: Any) -> None:
    if path := session.config.option.seconds:
        passed = {test: seconds for test, seconds in _seconds.items() if test not in _not_passed}
        path.write_text(json.dumps(passed), encoding="utf-8")


def _label(context: str) -> None:
    if (coverage := sys.modules.get("coverage")) and (current := coverage.Coverage.current()):
        current.switch_context(context)
