"""Make small random changes to `core`, one at a time, and list those that no test notices.

python scripts/mutate.py --seed 7
python scripts/mutate.py core/svg core/curves --count 40
python scripts/mutate.py --seed 7 --only 12 31 --seconds 300

All of it happens in a copy. First the whole suite runs once, to learn which tests reach each line;
that is kept until a file changes. A survivor is a gap in the tests, or a change that does nothing.
"""

import argparse
import random
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from environments import EXTRAS, ROOT, TEST_TOOLS, default_python


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paths", nargs="*", type=Path, default=[Path("core")], help="within core")
    parser.add_argument("--without", nargs="+", type=Path, default=[], metavar="PATH")
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", type=int, metavar="NUMBER", help="these of the draw")
    parser.add_argument("--seconds", type=float, default=30, help="of tests for each, at most")
    return parser.parse_args()


def main() -> int:
    options = parse_arguments()
    if not all(map(find_spec, ("bpy", "coverage", "pytest"))):
        python = default_python(*TEST_TOOLS, *EXTRAS["test-step"], "coverage>=7.13")
        return subprocess.run([python, __file__, *sys.argv[1:]]).returncode

    from mutation.mutants import mutants_of
    from mutation.sandbox import Sandbox
    from mutation.survey import Survey

    with Sandbox.of(ROOT) as sandbox:
        mutants = [
            mutant
            for file in sandbox.files
            if any(map(file.is_relative_to, options.paths))
            and not any(map(file.is_relative_to, options.without))
            and file.suffix == ".py"
            for mutant in mutants_of(file, sandbox.read(file))
        ]
        if not mutants:
            sys.exit("There is nothing to change there. Give paths from the repository's root.")
        drawn = random.Random(options.seed).sample(mutants, min(options.count, len(mutants)))
        chosen = [(n, m) for n, m in enumerate(drawn, 1) if n in (options.only or [n])]
        survey, survivors = Survey.of(sandbox, ROOT / ".venv/survey.json"), []
        for number, mutant in chosen:
            runs = survey.runs_for(mutant, options.seconds)
            failure = sandbox.first_failure(mutant, runs)
            ran, reach = sum(map(len, runs)), len(survey.reaching(mutant))
            outcome = failure or f"SURVIVED {ran} of the {reach} tests that reach it"
            entry = f"{number:3} {mutant}\n      {outcome}"
            print(entry, flush=True)
            if not failure:
                survivors.append(entry)
    print("\nSurvivors:", *survivors, sep="\n")
    print(f"{len(chosen) - len(survivors)} of {len(chosen)} failed a test.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
