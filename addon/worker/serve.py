"""The script that a worker process runs: it calls functions of `tasks` until its input ends.

It is run by path, by Python or by a Blender in its factory state. It imports the package under the
name by which the parent knows it, because pickles refer to that name.
"""

import importlib
import os
import pickle
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO


def add_repository(module: str) -> None:
    """Factory settings lack the extension's repository. These preferences are never saved."""
    import bpy

    preferences: Any = bpy.context.preferences
    repositories = preferences.extensions.repos
    for repository in [r for r in repositories if r.module == module]:
        repositories.remove(repository)
    repositories.new(name=module, module=module, custom_directory=str(Path(__file__).parents[3]))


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
    with seeing_one_core():
        if package.startswith("bl_ext."):
            add_repository(package.split(".")[1])
        importlib.import_module(package).register()
    tasks: Any = importlib.import_module(f"{package}.addon.worker.tasks")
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
