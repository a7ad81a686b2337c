"""The command line: `curvesmith`, `python -m curvesmith` and `blender --command curvesmith`.

Nothing here imports bpy. Input is checked first, and Blender then starts in a worker process.
"""

import codecs
import io
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..registry import Registry

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130  # exit codes, as argparse and shells have them
SPELLED_OUT = str.maketrans({"→": "->", "×": "x", "…": "...", "°": " degrees"})


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, by default that of `sys.argv`, and return its exit code."""
    codecs.register_error("curvesmith", _in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="curvesmith")
    try:
        with _terminated_as_by_ctrl_c():
            return _run(argv)
    except KeyboardInterrupt:
        print("curvesmith: interrupted", file=sys.stderr)
        return INTERRUPTED


@contextmanager
def _terminated_as_by_ctrl_c() -> Iterator[None]:
    """Schedulers send SIGTERM. Only the main thread can hear it."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before or signal.SIG_DFL)


def _in_ascii(error: Any) -> tuple[str, int]:
    """For characters that a pipe's encoding lacks: our own signs spelled out, others escaped."""
    text = error.object[error.start : error.end].translate(SPELLED_OUT)
    return text.encode("ascii", "backslashreplace").decode(), error.end


def _run(argv: Sequence[str] | None) -> int:
    # Imported late, so that enabling the extension does not load the whole command line, and so
    # that Ctrl+C is caught while numpy loads.
    from ...core.errors import CurvesmithError
    from ..worker.pool import UnavailableError
    from . import batch, enlarge, export, fit, reduce, trace
    from .parsing import parse

    try:
        modules = export, fit, batch, reduce, trace, enlarge
        options = parse(sys.argv[1:] if argv is None else argv, modules)
        return 0 if options.run(options) else FAILED
    except SystemExit:  # after --help or --version
        return 0
    except BrokenPipeError:  # as when piped into `head`
        return FAILED
    except (CurvesmithError, UnavailableError, OSError) as error:
        print("curvesmith:", *str(error).splitlines(), file=sys.stderr)
        return BAD_INPUT if isinstance(error, CurvesmithError) else FAILED


def _main_in_blender(argv: Sequence[str]) -> int:
    # Blender's own handler lets a script run on after Ctrl+C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    return main(argv)


def register(registry: "Registry") -> None:
    import bpy

    handle = bpy.utils.register_cli_command("curvesmith", _main_in_blender)
    registry.callback(bpy.utils.unregister_cli_command, handle)
