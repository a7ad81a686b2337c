"""Run the tests, setting up what they need: core without bpy, then the rest against real bpy.

python scripts/test.py                    # the Blender that pip picks for this Python
python scripts/test.py --blender all      # every supported Blender

Where there can be no bpy, it runs core's tests and, with a Blender on the PATH, a user's whole job.
"""

import argparse
import os
import subprocess
from typing import TYPE_CHECKING

from pythons import SetUpError, find_python, run_script

if TYPE_CHECKING:
    from environments import Environment

# Each worker holds a Blender, so their number is capped.
IN_PARALLEL = ("--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal")
# The workers fill the cores already, and threads that wait for each other would spin.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", **os.environ}


def run_tests(environment: "Environment", *arguments: str) -> str:
    """Run pytest in one environment, and say how it went."""
    from environments import DEFAULT, EXTRAS, ROOT, TEST_TOOLS

    if not environment.is_at_hand():
        try:
            find_python(environment.pythons)
        except SetUpError as error:
            return f"skipped: {error}"
    large = EXTRAS["test-step"] if environment is DEFAULT else ()
    python = environment.python(*TEST_TOOLS, *large)
    command = [python, "-m", "pytest", "-q", *IN_PARALLEL, *arguments]
    return "failed" if subprocess.run(command, cwd=ROOT, env=ONE_THREAD).returncode else "passed"


def main() -> int:
    # An old Python cannot even import these, so it has to hand over first.
    from environments import BLENDERS, DEFAULT, ROOT, WITHOUT_BPY
    from real_blender import blender_on_path, installed

    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--blender", nargs="+", choices=[*BLENDERS, "all"], default=[])
    names = parser.parse_args().blender

    if names:  # core runs beside each of these, because each brings its own numpy
        chosen = [BLENDERS[name] for name in (BLENDERS if "all" in names else names)]
        outcomes = {environment.name: run_tests(environment) for environment in chosen}
    else:
        outcomes = {"core without bpy": run_tests(WITHOUT_BPY, "tests/core")}
        outcomes[DEFAULT.name] = run_tests(DEFAULT, "--ignore=tests/core")
    if not names and outcomes[DEFAULT.name].startswith("skipped") and (found := blender_on_path()):
        with installed(found) as blender:
            result = blender.run("--background", "--python", ROOT / "scripts/integration.py")
        outcomes["the Blender on the PATH"] = "failed" if result.returncode else "passed"
    for name, outcome in outcomes.items():
        print(f"{name}: {outcome}")
    # Asking for a Blender and getting none fails.
    return int("failed" in outcomes.values() or "passed" not in outcomes.values())


if __name__ == "__main__":
    run_script(main)
