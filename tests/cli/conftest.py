from dataclasses import dataclass
from pathlib import Path

import pytest

from curvesmith.addon.cli import main


@dataclass
class Result:
    code: int
    out: str
    err: str


@pytest.fixture
def curvesmith(tmp_path, monkeypatch, capfd):
    """Runs a command line in an empty folder; what its workers print is caught too."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        capfd.readouterr()
        return Result(main([*line.split(), *more]), *capfd.readouterr())

    return run


@pytest.fixture
def refused(curvesmith):
    """Runs a command that must fail with one line and change no file, and returns that line."""

    def files():
        return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}

    def run(line, *more):
        before = files()
        result = curvesmith(line, *more)
        assert result.code != 0
        assert (result.out, result.err.count("\n")) == ("", 1)
        assert files() == before
        return result.err

    return run
