"""Finding a Python of the right version, and ending a script politely. Runs on old Pythons too."""

from __future__ import annotations

import os
import platform
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

INTERRUPTED = 130
THIS = f"{sys.version_info.major}.{sys.version_info.minor}"
SUPPORTED = ("3.14", "3.13", "3.12", "3.11")


class SetUpError(Exception):
    """Something that an environment needs is missing, and the message says what to install."""


def with_bpy() -> tuple[str, ...]:
    """The Pythons for which Blender publishes its module on this kind of machine."""
    if platform.machine() == "aarch64":
        return ()
    is_intel_mac = (sys.platform, platform.machine()) == ("darwin", "x86_64")
    return ("3.11",) if is_intel_mac else ("3.11", "3.13")


def find_python(versions: Sequence[str], fetch: bool = True) -> str:
    """One of these versions: this one, or from PATH, pyenv, `py` or uv, which may `fetch` it."""
    if THIS in versions:
        return sys.executable
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for version in versions:
        commands = [[f"python{version}"], ["py", f"-{version}"]]
        commands += [[str(path)] for path in pyenv.glob(f"versions/{version}.*/bin/python")]
        # Ask it: a pyenv shim is on PATH even when it cannot run.
        questions = [[*command, "-c", "import sys; print(sys.executable)"] for command in commands]
        for question in (*questions, ["uv", "python", "find", version]):
            if found := answer(question):
                return found
    if not versions:
        raise SetUpError("Blender has no Python module for this kind of machine")
    if fetch and (uv := shutil.which("uv")):
        print(f"Getting Python {versions[0]} with uv; this happens once.", file=sys.stderr)
        if subprocess.run([uv, "python", "install", versions[0]]).returncode == 0:
            return find_python(versions, fetch=False)
    raise SetUpError(
        f"Python {' or '.join(versions)} is not installed; get it from python.org, "
        "or install uv ('pipx install uv'), with which these scripts fetch it"
    )


def answer(command: Sequence[str]) -> str:
    """What a program prints, or nothing if it is missing or fails."""
    if not (program := shutil.which(command[0])):
        return ""
    result = subprocess.run([program, *command[1:]], capture_output=True, errors="replace")
    return "" if result.returncode else result.stdout.strip()


def hand_over(command: Sequence[str | Path], variables: dict[str, str] | None = None) -> NoReturn:
    """End as this command ends, and leave Ctrl+C to it."""
    environment = {**os.environ, **(variables or {})}
    if os.name == "posix":
        os.execve(command[0], list(command), environment)
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.run(command, env=environment).returncode)


def run_script(main: Callable[[], int]) -> NoReturn:
    """On a Python that is new enough, and with no traceback for Ctrl+C or a missing tool."""
    try:
        if (sys.version_info.major, sys.version_info.minor) < (3, 11):
            hand_over([find_python(SUPPORTED), *sys.argv])
        sys.exit(main())
    except SetUpError as error:
        sys.exit(f"{error}.")
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(INTERRUPTED)
