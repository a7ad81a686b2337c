"""Running a batch: threads take jobs from one stream, and each keeps one worker busy.

Jobs are planned as they are taken and forgotten as they end, so memory does not grow with them.
"""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from ...core.batch.jobs import Batch, Job
from ...core.errors import CurvesmithError
from ...core.files import partial_path
from ..worker.pool import Workers, results
from .lock import locked
from .record import Record

MAX_THREADS = 1024  # more than any machine has cores; threads start only as they are needed

# What became of a job: "error" and its cause, or facts about its file.
Outcome = dict[str, Any]


@dataclass(frozen=True)
class Crew:
    """Who makes the files: `make` is called from `threads` threads, with `chunk` jobs at a time."""

    make: Callable[[list[Job]], Iterable[Outcome]]
    threads: int
    chunk: int = 1


def make_file(workers: Workers, job: Job, folder: Path) -> Outcome:
    try:
        return workers.call("export_job", job.model, folder, job.output)
    except CurvesmithError as error:
        with suppress(OSError):  # a worker that died could not remove it
            partial_path(folder / job.output, is_locked=True).unlink()
        return {"error": str(error)}


@contextmanager
def local_crew(folder: Path, count: int, verbose: bool) -> Iterator[Crew]:
    with Workers(verbose, one_thread=True) as workers:
        yield Crew(lambda jobs: [make_file(workers, job, folder) for job in jobs], count)


def run_batch(
    batch: Batch,
    hire: AbstractContextManager[Crew],
    report: Callable[[Job, str, Outcome], None],
    force: bool = False,
) -> None:
    """Make every job's file. `report` hears of each: "done", "kept" from before, or "failed"."""
    lock, stopped = threading.RLock(), threading.Event()
    record = Record(batch.out)

    def finish(job: Job, status: str, outcome: Outcome) -> None:
        with lock:
            if not stopped.is_set():
                record.add(job, status, outcome)
                report(job, status, outcome)

    def still_to_make() -> Iterator[Job]:
        for job in batch:
            if stopped.is_set():
                return
            if job.error:
                finish(job, "failed", {"error": job.error})
            elif not force and (earlier := record.find(job)):
                finish(job, "kept", earlier)
            else:
                yield job

    def work(crew: Crew, stream: Iterator[Job]) -> None:
        while True:
            with lock:
                chunk = list(islice(stream, crew.chunk))
            if not chunk:
                return
            for job, outcome in zip(chunk, crew.make(chunk), strict=True):
                finish(job, "failed" if "error" in outcome else "done", outcome)

    # The crew is dismissed before the threads are awaited, which frees any that wait on it.
    with ThreadPoolExecutor(MAX_THREADS) as threads, hire as crew, locked(batch.out), record:
        try:
            stream = still_to_make()
            results([threads.submit(work, crew, stream) for _ in range(crew.threads)])
        finally:
            stopped.set()
            with lock:  # let a line that is being recorded finish
                pass
