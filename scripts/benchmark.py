"""Measure Curvesmith beside its peers, in one run, setting up what that needs.

python scripts/benchmark.py                              # everything
python scripts/benchmark.py reduction --corpus FOLDER    # one feature, with more splines
"""

import argparse
import sys
from pathlib import Path

from environments import call

WITH_CORPUS = ("fitting", "lofting", "reduction", "clean", "kinds", "tracing")
FEATURES = ("shapes", *WITH_CORPUS, "batch", "images")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("features", nargs="*", metavar="FEATURE", help=", ".join(FEATURES))
    parser.add_argument("--corpus", type=Path, help="a folder of JSON files of splines to reduce")
    arguments = parser.parse_args()
    if unknown := set(arguments.features) - set(FEATURES):
        parser.error(f"no benchmark is called {', '.join(unknown)}")
    if arguments.corpus and not any(arguments.corpus.glob("*.json")):
        parser.error(f"{arguments.corpus} holds no .json files")

    failures = 0
    for feature in arguments.features or FEATURES:
        print(f"\n== {feature}", flush=True)
        corpus = [arguments.corpus] if arguments.corpus and feature in WITH_CORPUS else []
        failures += not call(f"benchmarks.{feature}", "run", *corpus, extra="benchmark")
    return failures


if __name__ == "__main__":
    sys.exit(main())
