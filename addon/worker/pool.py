"""Long-lived Blender processes that do the command line's work.

Every command runs Blender this way, even for one file. A crash then costs one job, Blender's
chatter can be dropped, and neither the user's preferences nor an open scene play any part.
"""

import importlib.util
import itertools
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from ...core.errors import CurvesmithError

PACKAGE = __name__.removesuffix(".addon.worker.pool")
IS_EXTENSION = PACKAGE.startswith("bl_ext.")
GREETING = "curvesmith-worker-ready"
START_ATTEMPTS = 3  # one death while starting may be chance; three in a row is the installation
EXIT_SECONDS = 10  # for Blender to remove its temporary files
WAKE_SECONDS = 0.1
NEW_PROCESS_GROUP = 0x200  # subprocess has this name only on Windows


class UnavailableError(Exception):
    """No job can be run, so it is no use trying the next one."""


def results(futures: Sequence[Future[Any]]) -> list[Any]:
    """Wait for all, or for one to fail, in short spells: on Windows, Ctrl+C ends no wait."""
    while True:
        done, pending = wait(futures, WAKE_SECONDS, FIRST_EXCEPTION)
        for future in done:
            future.result()
        if not pending:
            return [future.result() for future in futures]


def worker_command(one_thread: bool) -> list[str]:
    """The Blender that is running us, if one is; else this Python with its bpy module."""
    script = str(Path(__file__).with_name("serve.py"))
    bpy = sys.modules.get("bpy")
    if bpy and bpy.app.binary_path:
        options = ["--background", "--factory-startup", "--disable-autoexec"]
        options += [] if IS_EXTENSION else ["--python-use-system-env"]
        options += ["--threads", "1"] if one_thread else []
        return [bpy.app.binary_path, *options, "--python", script, "--", PACKAGE, GREETING]
    if not bpy and not importlib.util.find_spec("bpy"):
        version = f"{sys.version_info.major}.{sys.version_info.minor}"
        raise UnavailableError(
            f"Blender's Python module, bpy, is missing from this Python {version}; it exists for "
            "3.11 and 3.13 (on Intel Macs only 3.11, on ARM Linux neither). "
            "Or install the zip in Blender and run 'blender --command curvesmith'"
        )
    # -P keeps the script's folder, whose modules are not top-level ones, off the import path.
    return [sys.executable, "-P", script, PACKAGE, GREETING]


def _import_path() -> dict[str, str]:
    """The variable that lets a worker find a copy of the package that was never installed."""
    root = Path(__file__).parents[2]
    if root.name != PACKAGE or root.parent.name == "site-packages":
        return {}
    folders = [str(root.parent), os.environ.get("PYTHONPATH")]
    return {"PYTHONPATH": os.pathsep.join(filter(None, folders))}


class Worker:
    """One process, running `serve.py`."""

    def __init__(self, command: list[str], variables: dict[str, str], verbose: bool) -> None:
        self._process: Any = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if verbose else subprocess.DEVNULL,
            env=os.environ | _import_path() | variables,
            # Ctrl+C is for the parent, which then ends its workers.
            start_new_session=True,
            creationflags=NEW_PROCESS_GROUP if sys.platform == "win32" else 0,
        )

    def wait_until_ready(self) -> bool:
        """Read past Blender's banner. False if the process ends first."""
        return any(line.strip() == GREETING.encode() for line in self._process.stdout)

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def call(self, task: str, arguments: tuple[Any, ...]) -> Any:
        try:
            pickle.dump((task, arguments), self._process.stdin)
            self._process.stdin.flush()
            reply = pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            code = self.close()
            cause = f"signal {-code}" if code < 0 else f"exit code {code}"
            raise CurvesmithError(f"the Blender worker died ({cause})") from None
        if isinstance(reply, CurvesmithError):
            raise reply
        return reply

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> int:
        with suppress(OSError):
            self._process.stdin.close()
        try:
            self._process.wait(EXIT_SECONDS)
        except subprocess.TimeoutExpired:
            self.kill()
        self._process.stdout.close()
        return self._process.returncode


class Workers:
    """Starts as many workers as there are threads calling at once, and replaces the dead.

    A batch's workers have `one_thread` each: between small jobs Blender's idle threads spin, which
    costs about as much as the work itself.
    """

    def __init__(self, verbose: bool = False, one_thread: bool = False) -> None:
        self._command = worker_command(one_thread)
        self._verbose, self._one_thread = verbose, one_thread
        self._started: list[Worker] = []
        self._idle: list[Worker] = []
        self._stopped = False
        self._cores = itertools.count(os.getpid())  # spreads their start-up over the cores

    def call(self, task: str, *arguments: Any) -> Any:
        """The result of the function of `tasks` with this name, run in a worker."""
        if threading.current_thread() is not threading.main_thread():
            return self._call(task, arguments)
        with ThreadPoolExecutor(1) as thread:  # the main one must stay free to hear Ctrl+C
            try:
                return results([thread.submit(self._call, task, arguments)])[0]
            except KeyboardInterrupt:
                self.kill()
                raise

    def _call(self, task: str, arguments: tuple[Any, ...]) -> Any:
        worker = self._take()
        try:
            return worker.call(task, arguments)
        finally:
            self._idle.append(worker)

    def _take(self) -> Worker:
        with suppress(IndexError):  # none is idle; asking first would race with other threads
            while not (worker := self._idle.pop()).is_alive():
                worker.close()
            return worker
        for _ in range(START_ATTEMPTS):
            if self._stopped:
                break
            core = str(next(self._cores))
            variables = {"OMP_NUM_THREADS": "1", "CURVESMITH_START_CORE": core}
            worker = Worker(self._command, variables if self._one_thread else {}, self._verbose)
            self._started.append(worker)
            if worker.wait_until_ready():
                return worker
        raise UnavailableError("Blender did not start; --verbose shows why")

    def kill(self) -> None:
        """End all work at once, from any thread."""
        self._stopped = True
        for worker in self._started:
            worker.kill()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        if error_type is KeyboardInterrupt:
            self.kill()
        for worker in self._started:
            worker.close()
