"""Install Curvesmith in each way that users can, and run every command from outside the checkout.

The wheel and `pip install git+file://…` hold the last commit, and the zip the working tree.

python scripts/check_packages.py --blender /opt/blender/blender
"""

import os
import struct
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from environments import DEFAULT, ROOT
from pythons import find_python
from real_blender import argument_parser, installed

COMMAND_SECONDS = 300  # far more than a command takes; it only stops a hung one

INPUTS = {
    "jobs.csv": b"shape;output;width\negg;hen.stl;44,5mm\napple;apple.glb;\ncurve;arch.ply;\n",
    "plane.bpt": b"1\n1 1\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n",
    "line.svg": b'<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0 L1 1 L2 2 L3 3"/></svg>',
    "grey.tga": struct.pack("<xxB9xHHBx", 3, 2, 2, 8) + bytes([0, 80, 160, 240]),
}
# A command line, what it must print, and the files that it must write.
CHECKS = (
    ("--help", "examples:", ()),
    ("shape egg --length 57mm --width 44mm --unit mm -o egg.stl", "44 × 44 × 57 mm", ("egg.stl",)),
    ("curve --family lupas --q 0.5 -o curve.blend", "a curve", ("curve.blend",)),
    ("mesh plane.bpt --resolution 4 -o plane.obj", "16 faces", ("plane.obj",)),
    ("revolve vase --height 12cm --unit mm -o vase.step", "× 120 mm", ("vase.step",)),
    ("fit egg.stl --unit mm -o fitted.obj", "fitted.obj: ", ("fitted.obj",)),
    ("batch jobs.csv --out out --jobs 2", "3 made", ("out/hen.stl", "out/apple.glb")),
    ("reduce line.svg -o line.blend", "4 → 2 knots", ("line.blend",)),
    ("reduce line.blend -o short.svg", "2 → 2 knots", ("short.svg",)),
    ("trace grey.tga -o grey.svg", "knots", ("grey.svg",)),
    ("enlarge grey.tga -o grey.png", "4 × 4 pixels", ("grey.png",)),
)


def check_commands(name: str, program: Sequence[str | Path], variables: dict[str, str]) -> None:
    with tempfile.TemporaryDirectory() as folder:

        def run(line: str) -> subprocess.CompletedProcess[str]:
            return subprocess.run(
                [*program, *line.split()],
                cwd=folder,
                env=variables | {"PYTHONUTF8": "1"},
                capture_output=True,
                encoding="utf-8",
                timeout=COMMAND_SECONDS,
            )

        for file, contents in INPUTS.items():
            Path(folder, file).write_bytes(contents)
        start_up = run("--version").stderr  # what Blender itself says, whatever the command
        for line, expected, files in CHECKS:
            result = run(line)
            written = all(Path(folder, file).is_file() for file in files)
            printed = expected in result.stdout and result.stderr == start_up
            if result.returncode or not printed or not written:
                sys.exit(f"{name}: '{line}' failed\n{result.stdout}{result.stderr}")
        result = run("shape egg --length -1 -o bad.stl")
        if result.returncode != 2 or result.stderr.count("\n") != start_up.count("\n") + 1:
            sys.exit(f"{name}: bad input was not refused in one line\n{result.stderr}")
    print(f"{name}: passed")


def check_pip_installs(folder: Path) -> None:
    """Both share one new environment, so that bpy is installed once, as the wheel's dependency."""
    subprocess.run([find_python(DEFAULT.pythons), "-m", "venv", folder / "venv"], check=True)
    programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    source = f"git+{ROOT.as_uri()}"

    def pip(*arguments: str | Path) -> None:
        command = [programs / "pip", "--quiet", "--disable-pip-version-check", *arguments]
        subprocess.run(command, cwd=folder, check=True)

    pip("wheel", "--no-deps", source)
    pip("install", *folder.glob("curvesmith-*.whl"))
    check_commands("wheel", [programs / "curvesmith"], dict(os.environ))
    pip("uninstall", "--yes", "curvesmith")
    pip("install", source)
    check_commands("git", [programs / "python", "-m", "curvesmith"], dict(os.environ))


def main() -> None:
    options = argument_parser(__doc__).parse_args()
    with installed(options.blender) as blender:
        check_commands("zip", [blender.executable, "--command", "curvesmith"], blender.environment)
    with tempfile.TemporaryDirectory() as folder:
        check_pip_installs(Path(folder))


if __name__ == "__main__":
    main()
