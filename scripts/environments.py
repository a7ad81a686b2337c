"""Virtual environments under `.venv`, made on first use, with the checkout installed in place."""

import os
import shutil
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

from pythons import SUPPORTED, SetUpError, find_python, with_bpy

ROOT = Path(__file__).resolve().parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
TEST_TOOLS = (*EXTRAS["cluster"], *EXTRAS["test"])


@dataclass(frozen=True)
class Environment:
    name: str
    pythons: tuple[str, ...]
    requirements: tuple[str, ...]

    @property
    def _interpreter(self) -> Path:
        return (
            ROOT / ".venv" / self.name / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        )

    def is_at_hand(self) -> bool:
        """Whether it exists, or the Python to make it does."""
        try:
            return self._interpreter.exists() or bool(find_python(self.pythons, fetch=False))
        except SetUpError:
            return False

    def python(self, *extras: str) -> Path:
        """The environment's interpreter, after installing whatever it still lacks."""
        python, folder = self._interpreter, self._interpreter.parents[1]
        if not python.exists():
            _create(folder, find_python(self.pythons))

        stamp = folder / "installed.txt"
        installed = stamp.read_text(encoding="utf-8").splitlines() if stamp.exists() else []
        wanted = [*self.requirements, *extras]
        if not {str(ROOT), *wanted} <= set(installed):
            print(f"Setting up .venv/{self.name}; this happens once.", file=sys.stderr)
            install = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
            for packages in (wanted, ["--no-deps", "--editable", ROOT]):
                if subprocess.run([*install, *packages]).returncode:
                    raise SetUpError(f"pip could not fill .venv/{self.name}, for the reason above")
            stamp.write_text("\n".join([str(ROOT), *wanted]), encoding="utf-8")
        return python


def _create(folder: Path, python: str) -> None:
    """Half an environment would be taken for a whole one, so none is left."""
    is_whole = False
    try:
        is_whole = not subprocess.run(
            [python, "-m", "venv", folder], capture_output=True
        ).returncode
    finally:
        if not is_whole:
            shutil.rmtree(folder, ignore_errors=True)
    if not is_whole:
        raise SetUpError(
            f"{python} cannot make {folder}; on Debian and Ubuntu, 'sudo apt install python3-venv'"
        )


DEFAULT = Environment("default", with_bpy(), tuple(PROJECT["dependencies"]))
WITHOUT_BPY = Environment("core", SUPPORTED, ("numpy",))
BLENDERS = {
    "4.2": Environment("blender-4.2", ("3.11",), ("bpy==4.2.*", "numpy<2")),
    "4.5": Environment("blender-4.5", ("3.11",), ("bpy==4.5.*", "numpy<2")),
    "5.2": Environment("blender-5.2", ("3.13",), ("bpy==5.2.*",)),
    "newest": Environment("blender-newest", ("3.13",), ("bpy",)),
}
LINT = Environment(
    "lint",
    WITHOUT_BPY.pythons,
    ("fake-bpy-module", "numpy", "pyright[nodejs]==1.1.414", "ruff~=0.17.0"),
)


def default_python(*extras: str) -> Path:
    """The default environment's interpreter; exits with the reason if there can be none."""
    try:
        return DEFAULT.python(*extras)
    except SetUpError as error:
        sys.exit(f"This needs Blender's Python module, but {error}.")


def call(module: str, function: str, *paths: Path, extra: str = "test") -> bool:
    """Call a function of one of these scripts in a process of its own, with bpy and all tools."""
    code = f"import pathlib, sys, {module} as m; m.{function}(*map(pathlib.Path, sys.argv[1:]))"
    python = default_python(*TEST_TOOLS, *EXTRAS[extra])
    command = [python, "-c", code, *(path.resolve() for path in paths)]
    return subprocess.run(command, cwd=ROOT / "scripts").returncode == 0
