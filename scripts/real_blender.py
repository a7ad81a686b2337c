"""Run a Blender executable in a temporary profile with the zip validated, installed and enabled.

python scripts/real_blender.py --background --python scripts/integration.py
python scripts/real_blender.py --blender /opt/blender/blender --command curvesmith --help
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from build_zip import build_zip
from pythons import answer

SET_UP_SECONDS = 600  # far more than a step takes; it only stops a hung Blender


@dataclass(frozen=True)
class Blender:
    """An executable, and the variables that point it at its profile."""

    executable: str
    environment: dict[str, str]

    def run(self, *arguments: str | Path, **options: Any) -> subprocess.CompletedProcess[str]:
        """Run Blender; an exception in a `--python` script makes it exit non-zero."""
        command = [self.executable, "--python-exit-code", "1", *arguments]
        return subprocess.run(command, env=self.environment, text=True, **options)


def blender_on_path() -> str | None:
    """If it is new enough for extensions."""
    version = re.search(r"Blender (\d+)\.(\d+)", answer(["blender", "--version"]))
    return "blender" if version and tuple(map(int, version.groups())) >= (4, 2) else None


@contextmanager
def installed(executable: str) -> Iterator[Blender]:
    """Blender with a fresh build of the extension, leaving the user's own profile alone."""
    found = shutil.which(executable)
    if not found:
        sys.exit(f"There is no Blender at '{executable}'; name one with --blender PATH.")
    with tempfile.TemporaryDirectory(prefix="curvesmith-") as folder:
        profile = Path(folder, "profile")
        profile.mkdir()
        variables = os.environ | {"BLENDER_USER_RESOURCES": str(profile)}
        blender = Blender(str(Path(found).absolute()), variables)
        archive = build_zip(Path(folder))
        for step in (["validate"], ["install-file", "--repo", "user_default", "--enable"]):
            result = blender.run(
                *("--command", "extension", *step, archive),
                capture_output=True,
                timeout=SET_UP_SECONDS,
            )
            # Blender reports a failure to enable on its console, not in its exit code.
            if result.returncode or "Traceback" in result.stderr:
                sys.exit(f"extension {step[0]} failed:\n{result.stdout}{result.stderr}")
        yield blender


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    """A parser with `--blender`, for the scripts that need an executable."""
    parser = argparse.ArgumentParser(
        description=description,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--blender", default="blender", metavar="PATH", help="the executable")
    return parser


def main() -> int:
    options, arguments = argument_parser(__doc__).parse_known_args()
    with installed(options.blender) as blender:
        return blender.run(*arguments).returncode


if __name__ == "__main__":
    sys.exit(main())
