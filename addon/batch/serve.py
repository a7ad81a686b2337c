"""The script that a worker process runs: it calls functions of `tasks` until its input ends.

It is run by path, by Python or by a Blender in its factory state, so it loads the package
itself, under the name by which the parent knows it: pickles refer to that name.
"""

import importlib
import importlib.util
import os
import pickle
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO


def load_package(name: str) -> None:
    source = Path(__file__).parents[2] / "__init__.py"
    specification = importlib.util.spec_from_file_location(name, source)
    assert specification and specification.loader
    sys.modules[name] = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(sys.modules[name])


def take_standard_output() -> BinaryIO:
    """Keep standard output for replies; whatever Blender prints goes to standard error."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return replies


@contextmanager
def seeing_one_core() -> Iterator[None]:
    """The bpy module has no --threads, but sizes its pool by the cores that it sees at start."""
    core = os.environ.get("CURVESMITH_START_CORE")
    if core is None or sys.platform != "linux":
        yield
        return
    cores = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, [cores[int(core) % len(cores)]])
    yield
    os.sched_setaffinity(0, cores)


def serve(package: str, greeting: str) -> None:
    replies = take_standard_output()
    load_package(package)
    with seeing_one_core():
        tasks: Any = importlib.import_module(f"{package}.addon.batch.tasks")
    user_error = importlib.import_module(f"{package}.core.errors").CurvesmithError
    replies.write(f"\n{greeting}\n".encode())
    replies.flush()

    while sys.stdin.buffer.peek(1):  # pyright: ignore[reportAttributeAccessIssue]
        task, arguments = pickle.load(sys.stdin.buffer)
        try:
            reply = getattr(tasks, task)(*arguments)
        except user_error as error:
            reply = error
        except Exception as error:  # Blender's own failures are RuntimeErrors
            traceback.print_exc()
            last_line = (str(error).strip() or type(error).__name__).splitlines()[-1]
            reply = user_error(last_line.removeprefix("Error: "))
        pickle.dump(reply, replies)
        replies.flush()
    tasks.finish()


if __name__ == "__main__":
    serve(*sys.argv[-2:])
