"""The JSON Lines record of a batch, which is also how a run knows where an earlier one stopped.

A line is added as each job ends. A job counts as done if its line matches both the job and the
size and time of the file. When the run ends, the lines that it has superseded are dropped.
"""

import json
import shutil
from pathlib import Path
from typing import Any, Self

from ...core.batch.jobs import Job
from ...core.errors import CurvesmithError
from ...core.files import whole_file

RECORD_NAME = "curvesmith-record.jsonl"


class Record:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._path = folder / RECORD_NAME
        self._earlier: dict[str, bytes] = {}

    def __enter__(self) -> Self:
        try:
            self._file = self._path.open("a+b", buffering=0)
        except OSError as error:
            raise CurvesmithError(f"cannot write to {self._folder}: {error.strerror}") from None
        with self._path.open("rb") as file:
            for line in file:
                if output := _finished_output(line):
                    self._earlier[output] = line
                if not line.endswith(b"\n"):  # torn by a kill
                    self._file.write(b"\n")
                    break
        self._start = self._path.stat().st_size
        return self

    def find(self, job: Job) -> dict[str, Any] | None:
        """What an earlier run noted of this very job, if its file is still as that run left it."""
        line = self._earlier.get(job.output)
        if not line or (entry := json.loads(line))["fingerprint"] != job.fingerprint:
            return None
        stamp = self._stamp(job)
        return entry if stamp and stamp.items() <= entry.items() else None

    def add(self, job: Job, status: str, details: dict[str, Any]) -> None:
        entry = {"output": job.output, "status": status, "source": job.place}
        if job.model:
            entry |= {"shape": job.model.shape, "parameters": job.model.values}
        if status != "failed":
            entry |= {"fingerprint": job.fingerprint, **self._stamp(job)}
        entry |= {key: value for key, value in details.items() if key not in entry}
        self._earlier.pop(job.output, None)
        self._file.write(json.dumps(entry).encode() + b"\n")

    def _stamp(self, job: Job) -> dict[str, int]:
        try:
            status = (self._folder / job.output).stat()
        except OSError:
            return {}
        return {"bytes": status.st_size, "modified_ns": status.st_mtime_ns}

    def __exit__(self, *_: object) -> None:
        self._file.close()
        if self._start:
            with (
                whole_file(self._path, is_locked=True) as partial,
                partial.open("wb") as new,
                self._path.open("rb") as old,
            ):
                new.writelines(self._earlier.values())
                old.seek(self._start)
                shutil.copyfileobj(old, new)


def _finished_output(line: bytes) -> str | None:
    """The file that a line says was made; None for a failure or a damaged line."""
    try:
        entry = json.loads(line)
        return str(entry["output"]) if "fingerprint" in entry and line.endswith(b"\n") else None
    except (ValueError, KeyError, TypeError):
        return None
