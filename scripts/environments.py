"""Virtual environments under `.venv`, made on first use, with the checkout installed in place."""

import os
import shutil
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
TEST_TOOLS = (*EXTRAS["cluster"], *EXTRAS["test"])


class MissingPythonError(Exception):
    """None of the Python versions that an environment needs is installed."""


@dataclass(frozen=True)
class Environment:
    name: str
    pythons: tuple[str, ...]
    requirements: tuple[str, ...]

    def python(self, *extras: str) -> Path:
        """The environment's interpreter, after installing whatever it still lacks."""
        folder = ROOT / ".venv" / self.name
        python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        if not python.exists():
            subprocess.run([find_python(self.pythons), "-m", "venv", folder], check=True)

        stamp = folder / "installed.txt"
        installed = stamp.read_text(encoding="utf-8").splitlines() if stamp.exists() else []
        wanted = [*self.requirements, *extras]
        if not {str(ROOT), *wanted} <= set(installed):
            print(f"Setting up .venv/{self.name}; this happens once.", file=sys.stderr)
            install = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
            subprocess.run([*install, *wanted], check=True)
            subprocess.run([*install, "--no-deps", "--editable", ROOT], check=True)
            stamp.write_text("\n".join([str(ROOT), *wanted]), encoding="utf-8")
        return python


def find_python(versions: tuple[str, ...]) -> str:
    """An interpreter of one of these versions: this one, or from PATH, pyenv or `py`."""
    if f"{sys.version_info.major}.{sys.version_info.minor}" in versions:
        return sys.executable
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for version in versions:
        commands = [[f"python{version}"], ["py", f"-{version}"]]
        commands += [[str(path)] for path in pyenv.glob(f"versions/{version}.*/bin/python")]
        for command in commands:
            if shutil.which(command[0]):
                # Ask it: a pyenv shim is on PATH even when it cannot run.
                ask = [*command, "-c", "import sys; print(sys.executable)"]
                answer = subprocess.run(ask, capture_output=True, text=True)
                if answer.returncode == 0:
                    return answer.stdout.strip()
    raise MissingPythonError(f"Python {' or '.join(versions)} is not installed")


DEFAULT = Environment("default", ("3.11", "3.13"), tuple(PROJECT["dependencies"]))
WITHOUT_BPY = Environment("core", ("3.14", "3.13", "3.12", "3.11"), ("numpy",))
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
    except MissingPythonError as error:
        sys.exit(f"{error}, and Blender's Python module exists for no other.")


def call(module: str, function: str, *paths: Path) -> bool:
    """Call a function of one of these scripts in a process of its own, with bpy and all tools."""
    code = f"import pathlib, sys, {module} as m; m.{function}(*map(pathlib.Path, sys.argv[1:]))"
    command = [default_python(*TEST_TOOLS), "-c", code, *(path.resolve() for path in paths)]
    return subprocess.run(command, cwd=ROOT / "scripts").returncode == 0
