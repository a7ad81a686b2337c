"""Run the tests, setting up what they need: core without bpy, then the rest against real bpy.

python scripts/test.py                    # the Blender that pip picks for this Python
python scripts/test.py --blender all      # every supported Blender
"""

import argparse
import subprocess
import sys

from environments import (
    BLENDERS,
    DEFAULT,
    ROOT,
    TEST_TOOLS,
    WITHOUT_BPY,
    Environment,
    MissingPythonError,
)


def run_tests(environment: Environment, *arguments: str) -> str:
    """Run pytest in one environment, and say how it went."""
    try:
        python = environment.python(*TEST_TOOLS)
    except MissingPythonError as error:
        return f"skipped: {error}"
    result = subprocess.run([python, "-m", "pytest", "-q", *arguments], cwd=ROOT)
    return "failed" if result.returncode else "passed"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--blender", nargs="+", choices=[*BLENDERS, "all"], default=[])
    names = parser.parse_args().blender
    chosen = [BLENDERS[name] for name in (BLENDERS if "all" in names else names)] or [DEFAULT]

    core = run_tests(WITHOUT_BPY, "tests/core")
    # Core runs again beside each Blender, because each brings its own numpy.
    blenders = {environment.name: run_tests(environment) for environment in chosen}
    for name, outcome in {"core without bpy": core, **blenders}.items():
        print(f"{name}: {outcome}")
    outcomes = list(blenders.values())
    return 0 if core == "passed" and "passed" in outcomes and "failed" not in outcomes else 1


if __name__ == "__main__":
    sys.exit(main())
