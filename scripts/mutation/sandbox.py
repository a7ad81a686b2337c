"""A copy of the repository, in which one file at a time is changed and tested."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from .mutants import Mutant

Run = dict[str, float]  # tests for one process, in order, each with the seconds that it takes

# A run hangs if it outlasts pytest's start and this many times what its tests took before.
START_SECONDS, PATIENCE = 30, 4


@dataclass(frozen=True)
class Sandbox:
    root: Path
    files: list[Path]  # relative to it

    @classmethod
    @contextmanager
    def of(cls, repository: Path) -> Iterator[Self]:
        listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        names = subprocess.check_output(listing, cwd=repository, encoding="utf-8").split("\0")
        files = [Path(name) for name in sorted(names) if (repository / name).is_file()]
        with tempfile.TemporaryDirectory(prefix="curvesmith-", ignore_cleanup_errors=True) as top:
            root = Path(top).resolve() / "curvesmith"
            for file in files:
                (root / file).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(repository / file, root / file)
            yield cls(root, files)

    def read(self, file: Path) -> str:
        return (self.root / file).read_text(encoding="utf-8")

    def first_failure(self, mutant: Mutant, runs: Sequence[Run]) -> str:
        """The test that notices a mutant, or "" if none does."""
        self._write(mutant.file, mutant.text)
        try:
            return next(filter(None, map(self._failure, runs)), "")
        finally:
            self._write(mutant.file, mutant.original)

    def pytest(self, *arguments: str, seconds: float | None = None, **variables: str) -> list[str]:
        """What failed. Everything that a test writes lands beside the copy, and goes with it."""
        top, log = self.root.parent, self.root.parent / "pytest.log"
        paths = os.pathsep.join(map(str, [top, self.root / "scripts"]))
        variables |= {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1", "TMPDIR": str(top)}
        command = [sys.executable, "-m", "pytest", "-q", "--tb=no", "-p", "mutation.plugin"]
        with log.open("wb") as output:
            process = subprocess.Popen(
                [*command, *arguments],
                cwd=self.root,
                env=os.environ | variables,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
            try:
                code = process.wait(seconds)
            except subprocess.TimeoutExpired:
                return ["a test that hangs"]
            finally:
                _end(process)
        lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
        failed = [line for line in lines if line.startswith(("FAILED ", "ERROR "))]
        return failed or ([f"pytest, which ends with status {code}"] if code else [])

    def _failure(self, run: Run) -> str:
        order = self.root.parent / "order.json"
        order.write_text(json.dumps(list(run)), encoding="utf-8")
        files = dict.fromkeys(test.partition("::")[0] for test in run)
        seconds = START_SECONDS + PATIENCE * sum(run.values())
        return "".join(self.pytest("-x", f"--order={order}", *files, seconds=seconds)[:1])

    def _write(self, file: Path, text: str) -> None:
        path = self.root / file
        path.write_text(text, encoding="utf-8")
        # Python would trust old bytecode for a file of the same size and second.
        for compiled in path.parent.glob(f"__pycache__/{path.stem}.*"):
            compiled.unlink()


def _end(process: subprocess.Popen[bytes]) -> None:
    """With the workers that it started, if it still runs."""
    if process.poll() is not None:
        return
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
    else:
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
