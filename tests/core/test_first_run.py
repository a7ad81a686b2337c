"""scripts/run.py on a machine whose Python can have no bpy."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import pythons

SCRIPTS = Path(pythons.__file__).parent
# As on Ubuntu with only its own Python, before any environment has been made.
WITHOUT_BPY = """
import sys, environments, pythons, run
environments.DEFAULT = environments.Environment("absent", ("3.0",), ())
run.find_spec = lambda name: name == "numpy"
pythons.run_script(run.main)
"""


def first_run(folder, *arguments):
    variables = os.environ | {"PATH": str(folder), "PYTHONPATH": str(SCRIPTS), "PYTHONUTF8": "1"}
    command = [sys.executable, "-c", WITHOUT_BPY, *arguments]
    return subprocess.run(command, cwd=folder, env=variables, capture_output=True, encoding="utf-8")


@pytest.mark.skipif("." in SCRIPTS.parent.name, reason="it would set up an environment")
def test_what_needs_no_blender_works_and_says_what_to_install(tmp_path):
    result = first_run(tmp_path, "--help")
    assert (result.returncode, result.stderr) == (0, "")
    (tmp_path / "a.svg").write_text('<svg><path d="M0 0 1 1 2 2"/></svg>')
    result = first_run(tmp_path, "reduce", "a.svg", "--dry-run")
    assert "3 → 2 knots" in result.stdout
    assert "Python 3.0 is not installed" in result.stderr and "uv" in result.stderr


@pytest.mark.skipif(os.name != "posix", reason="the stand-in for uv is a shell script")
def test_uv_fetches_a_missing_python(tmp_path, monkeypatch):
    uv = tmp_path / "uv"
    uv.write_text('#!/bin/sh\n[ $2 = install ] && : > "$0.$3" || { [ -e "$0.$3" ] && echo got; }\n')
    uv.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(pythons.SetUpError):
        pythons.find_python(["3.0"], fetch=False)
    assert pythons.find_python(["3.0"]) == "got"


def test_ctrl_c_prints_no_traceback(capsys):
    def main():
        raise KeyboardInterrupt

    with pytest.raises(SystemExit, match="130"):
        pythons.run_script(main)
    assert capsys.readouterr().err == "Interrupted.\n"
