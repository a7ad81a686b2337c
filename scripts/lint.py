"""Run ruff (lint and format) and pyright, on the given paths or on the whole project."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from environments import EXTRAS, LINT, ROOT, TEST_TOOLS


def main(paths: list[str]) -> int:
    python = LINT.python(*TEST_TOOLS, *EXTRAS["benchmark"])
    commands = [["ruff", "check", *paths], ["ruff", "format", "--check", *paths]]
    sources = [path for path in paths if Path(path).parts[:1] != ("tests",)]
    if sources or not paths:
        commands.append(["pyright", "--pythonpath", str(python), *sources])

    # pyright cannot follow an editable install, so show it the checkout under the package's name.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "curvesmith").symlink_to(ROOT, target_is_directory=True)
        variables = os.environ | {"PYTHONPATH": folder}
        runs = [subprocess.run([python, "-m", *c], cwd=ROOT, env=variables) for c in commands]
    return int(any(run.returncode for run in runs))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
