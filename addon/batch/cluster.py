"""The same jobs on a Dask cluster, whose machines need `curvesmith[cluster]` and nothing shared.

Files come back through Dask and are written here. A Dask worker runs Blender in processes of its
own, because bpy hangs at exit once it has been used from a thread.
"""

import logging
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from ...core.batch.jobs import Job
from ...core.errors import CurvesmithError
from ...core.files import whole_file
from ..worker.pool import IS_EXTENSION, UnavailableError, Workers
from .runs import MAX_THREADS, Crew, Outcome, make_file

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 2  # a result that takes longer makes us check that the cluster has workers
MAX_CHUNK = 16  # a Dask task costs a few milliseconds, as much as several small jobs
TASKS_PER_THREAD = 2  # one being made, one on its way
MIN_CLUSTER_THREADS = 8  # assumed of a cluster whose workers have yet to arrive


@cache
def _workers() -> Workers:
    """Those of one Dask worker. They end with it, when their input closes."""
    return Workers(one_thread=True)


def make_contents(jobs: list[Job]) -> list[tuple[Outcome, bytes]]:
    """The task that Dask runs: each job's outcome and the contents of its file."""
    with tempfile.TemporaryDirectory(prefix="curvesmith-") as name:
        outcomes = [make_file(_workers(), job, Path(name)) for job in jobs]
        return [
            (outcome, b"" if "error" in outcome else Path(name, job.output).read_bytes())
            for job, outcome in zip(jobs, outcomes, strict=True)
        ]


def _save(outcome: Outcome, contents: bytes, target: Path) -> Outcome:
    if "error" not in outcome:
        try:
            with whole_file(target, is_locked=True) as partial:
                partial.write_bytes(contents)
        except CurvesmithError as error:
            return {"error": str(error)}
    return outcome


@contextmanager
def cluster_crew(
    folder: Path, address: str, job_count: int, verbose: bool, say: Callable[[str], None]
) -> Iterator[Crew]:
    if IS_EXTENSION:  # whose name, under bl_ext, the cluster could not import
        raise UnavailableError(
            "--scheduler needs the pip package, curvesmith[cluster], not the extension"
        )
    try:
        from distributed import Client, KilledWorker
        from distributed.comm.addressing import get_address_host_port
    except ImportError:
        raise UnavailableError(
            "--scheduler needs Dask; install Curvesmith with pip and its extra, curvesmith[cluster]"
        ) from None
    if not verbose:  # Dask logs a traceback for each failure that is reported below
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL + 1)
    try:
        get_address_host_port(address)  # a Client hangs at exit on an address that it cannot read
        client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UnavailableError(f"no Dask scheduler answers at {address}: {error}") from None

    warned = threading.Lock()  # held while the cluster is known to have no worker

    def awaited(future: Any) -> Any:
        while True:
            with suppress(TimeoutError):
                return future.result(timeout=PATIENCE_SECONDS)
            if not client.nthreads() and warned.acquire(blocking=False):
                say(f"the cluster has no worker; waiting for one ('dask worker {address}')")

    def make(jobs: list[Job]) -> Iterator[Outcome]:
        try:
            results = awaited(client.submit(make_contents, jobs, pure=False))
            with suppress(RuntimeError):  # if it was not held
                warned.release()
        except KilledWorker:
            results = [({"error": "the Dask workers that took it died"}, b"")] * len(jobs)
        except CancelledError:
            raise UnavailableError(f"lost the Dask scheduler at {address}") from None
        except Exception as error:  # whatever a machine of the cluster raised
            raise UnavailableError(f"the cluster cannot run jobs: {error}") from None
        for job, (outcome, contents) in zip(jobs, results, strict=True):
            yield _save(outcome, contents, folder / job.output)

    with client:
        cluster_threads = max(sum(client.nthreads().values()), MIN_CLUSTER_THREADS)
        threads = min(TASKS_PER_THREAD * cluster_threads, MAX_THREADS)
        yield Crew(make, threads, chunk=max(1, min(job_count // threads, MAX_CHUNK)))
