# pyright: reportMissingImports=false
"""Which tests reach each line of `core`, and so which to run for a mutant."""

import ast
import hashlib
import json
from collections import Counter, defaultdict
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from coverage import CoverageData

from .mutants import Mutant
from .sandbox import Run, Sandbox

# Every Python process reads this as it starts, so the commands that a test runs count for it.
_CONFIGURATION = """
[run]
data_file = {top}/coverage/data
include = {top}/curvesmith/core/*
context = ${{PYTEST_CURRENT_TEST-}}
parallel = true
patch = _exit
disable_warnings = no-data-collected
"""
_IMPORT = -1


@dataclass(frozen=True)
class Survey:
    digest: str  # of the files that it holds for
    tests: list[tuple[str, float]]  # those that pass, with their seconds
    # By file and line, the places in `tests` of those that run it, and `_IMPORT` if importing does.
    lines: dict[str, dict[str, list[int]]]

    @classmethod
    def of(cls, sandbox: Sandbox, cache: Path) -> Self:
        code = (sandbox.read(file) for file in sandbox.files if file.suffix == ".py")
        digest = hashlib.sha256("".join(code).encode()).hexdigest()
        if cache.exists() and (kept := cls(**json.loads(cache.read_bytes()))).digest == digest:
            return kept
        print("Running every test once, to see what each reaches.", flush=True)
        survey = cls(digest, *_measured(sandbox))
        cache.parent.mkdir(exist_ok=True)
        cache.write_text(json.dumps(asdict(survey)), encoding="utf-8")
        return survey

    def reaching(self, mutant: Mutant) -> Run:
        """For what runs on import, all tests that use its file, or else its folder."""
        file, folder = mutant.file.as_posix(), mutant.file.parent.as_posix()
        found = {at for line in mutant.lines for at in self.lines.get(file, {}).get(str(line), ())}
        if _IMPORT in found:
            found = self._using(file) or self._using(f"{folder}/")
        return dict(self.tests[at] for at in sorted(found))

    def _using(self, start: str) -> set[int]:
        files = (lines for file, lines in self.lines.items() if file.startswith(start))
        return {at for lines in files for tests in lines.values() for at in tests} - {_IMPORT}

    def runs_for(self, mutant: Mutant, seconds: float) -> list[Run]:
        """As many tests as fit in the time, the closest and quickest first.

        A further case of one test says less than another test does, so it counts as slower.
        """
        reaching, cases, cost = self.reaching(mutant), Counter(), {}
        for test in sorted(reaching, key=reaching.__getitem__):
            cases[function := test.partition("[")[0]] += 1
            cost[test] = reaching[test] * cases[function] * 3 ** _distance(test, mutant.file)
        by_distance: dict[int, dict[str, Run]] = defaultdict(lambda: defaultdict(dict))
        for test in sorted(cost, key=cost.__getitem__):
            if reaching[test] <= seconds:
                seconds -= reaching[test]
                file = test.partition("::")[0]  # its tests stay together, to share their fixtures
                by_distance[_distance(test, mutant.file)][file][test] = reaching[test]
        return [
            {test: time for run in files.values() for test, time in run.items()}
            for _, files in sorted(by_distance.items())
        ]


def _distance(test: str, file: Path) -> int:
    """0 for the tests of the file's own package, 1 for the rest of core's, and 2 for Blender's."""
    own = f"tests/core/{file.parts[1]}/", f"tests/core/test_{file.parts[1]}"
    return 2 - test.startswith(own) - test.startswith("tests/core/")


def _measured(sandbox: Sandbox) -> tuple[list[tuple[str, float]], dict]:
    top = sandbox.root.parent
    configuration, times = top / "coverage.ini", top / "seconds.json"
    configuration.write_text(_CONFIGURATION.format(top=top.as_posix()), encoding="utf-8")
    for failure in sandbox.pytest(f"--seconds={times}", COVERAGE_PROCESS_START=str(configuration)):
        print(f"Left out, as it fails already: {failure}")
    tests = list(json.loads(times.read_bytes()).items())
    meant = defaultdict(list, {"": [_IMPORT]})  # by a context: a test, a file of tests, or none
    for at, (test, _) in enumerate(tests):
        for context in test, f"{test} (call)", f"{test} (setup)", test.partition("::")[0]:
            meant[context].append(at)

    contexts = defaultdict(lambda: defaultdict(set))
    for path in (top / "coverage").iterdir():
        data = CoverageData(str(path))
        data.read()
        for file in data.measured_files():
            for line, found in data.contexts_by_lineno(file).items():
                contexts[Path(file).relative_to(sandbox.root)][line].update(found)
    reached = {}
    for file, lines in contexts.items():
        called = _in_functions(sandbox.read(file))
        reached[file.as_posix()] = {
            str(line): sorted({at for c in found for at in meant[c]})
            if line in called
            else [_IMPORT]
            for line, found in lines.items()
        }
    return tests, reached


def _in_functions(text: str) -> set[int]:
    """The lines that run only when something is called."""
    functions = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.FunctionDef)]
    return {n for f in functions for n in range(f.body[0].lineno, (f.end_lineno or 0) + 1)}
