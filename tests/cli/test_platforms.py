"""What differs on Windows and macOS, as far as it can be simulated on any system."""

import io
import os
import subprocess
import sys
import threading
import tomllib
from concurrent.futures import Future
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from curvesmith.addon.batch import lock
from curvesmith.addon.cli import main
from curvesmith.addon.worker import pool
from curvesmith.core import CurvesmithError

ROOT = Path(__file__).parents[2]
SVG = '<svg><path d="M0 0 1 1 2 2"/></svg>'


def test_wildcards_are_expanded_where_the_shell_does_not(curvesmith, refused):
    Path("art [1]").mkdir()
    for name in ("a.svg", "b.svg", "c.txt"):
        Path("art [1]", name).write_text(SVG)
    assert curvesmith("reduce -o out", "art [1]/*.svg").code == 0
    assert sorted(path.name for path in Path("out").iterdir()) == ["a.svg", "b.svg"]
    assert "no file *.svg" in refused("reduce *.svg -o out")


def test_single_quotes_that_cmd_passes_on_are_explained(refused):
    assert "double quotes" in refused("curve -o a.stl --points '0,0 1,2 3,0'")


def test_a_narrow_pipe_gets_plain_signs(tmp_path, monkeypatch):
    (tmp_path / "a.svg").write_text(SVG)
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", pipe)
    assert main(["reduce", str(tmp_path / "a.svg"), "--dry-run"]) == 0
    assert b"3 -> 2 knots" in pipe.buffer.getvalue()


def test_nothing_slow_loads_before_ctrl_c_is_caught():
    code = "import sys, curvesmith.__main__; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0


def test_the_main_thread_never_waits_without_a_time_limit(curvesmith, monkeypatch):
    """On Windows, Ctrl+C interrupts neither such a wait nor a read from a pipe."""
    limits, readers = [], set()
    wait, call = threading.Event.wait, pool.Worker.call

    def watched_wait(event, timeout=None):
        if sys._getframe(1).f_globals["__name__"] == Future.__module__:
            limits.append(timeout)
        return wait(event, timeout)

    def watched_call(*arguments):
        readers.add(threading.current_thread())
        return call(*arguments)

    monkeypatch.setattr(threading.Event, "wait", watched_wait)
    monkeypatch.setattr(pool.Worker, "call", watched_call)
    assert (
        curvesmith("shape egg -o a.stl").code == curvesmith("batch --sweep length=1 -o o").code == 0
    )
    assert set(limits) == {pool.WAKE_SECONDS}
    assert readers and threading.main_thread() not in readers


def test_on_windows_a_worker_has_a_process_group_of_its_own(monkeypatch):
    given = {}
    monkeypatch.setattr(subprocess, "Popen", lambda _, **options: given.update(options))
    monkeypatch.setattr(sys, "platform", "win32")
    pool.Worker([], {}, False)
    assert given["creationflags"] == 0x200  # CREATE_NEW_PROCESS_GROUP


@pytest.mark.parametrize("platform", sorted({sys.platform, "win32"}))
def test_a_second_run_in_one_folder_is_refused(tmp_path, monkeypatch, platform):
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setattr(os, "O_TEMPORARY", getattr(os, "O_TEMPORARY", 0), raising=False)
    with (
        lock.locked(tmp_path),
        pytest.raises(CurvesmithError, match="another run"),
        lock.locked(tmp_path),
    ):
        pass


@pytest.mark.parametrize(
    ("system", "machine", "python", "has_bpy"),
    [
        ("darwin", "x86_64", "3.13", False),
        ("darwin", "x86_64", "3.11", True),
        ("darwin", "arm64", "3.13", True),
        ("linux", "x86_64", "3.13", True),
        ("win32", "AMD64", "3.13", True),
    ],
)
def test_bpy_is_required_only_where_it_has_a_wheel(system, machine, python, has_bpy):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    where = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    needed = [r for r in map(Requirement, project["dependencies"]) if r.name == "bpy"]
    assert any(requirement.marker.evaluate(where) for requirement in needed) == has_bpy
