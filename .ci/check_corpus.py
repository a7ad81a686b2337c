"""The guarantee and the counts on a corpus, through the operator, by the corpus's own referee.

python .ci/check_corpus.py FOLDER    # holds referee.py, and corpus/ with its README's table
"""

import re
import runpy
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent / "scripts"))

from benchmarks import drawings
from benchmarks.reduction import METHODS, reduced, segment_count

import curvesmith

# How far above the corpus's "Reachable" count FIT may be.
MARGIN = 1.05


def main(folder: Path) -> int:
    curvesmith.register()
    within, corpus = runpy.run_path(str(folder / "referee.py"))["within"], folder / "corpus"
    cases = []
    for name, tolerance, best_peer, reachable in _table(corpus / "README.md"):
        drawing = drawings.drawing_of(drawings.read_file(corpus / f"{name}.json"))
        cases.append((name, drawing, tolerance, min(best_peer - 1, MARGIN * reachable)))
    if not cases:
        sys.exit("The corpus's README has no table of results")
    for entry in drawings.read_file(corpus / "awkward.json"):
        cases.append(
            (entry["name"], drawings.drawing_of([entry]), entry["tolerance"], entry["at_most"])
        )

    failed = 0
    for name, drawing, tolerance, most in cases:
        results = {method: reduced(drawing, method, tolerance) for method in METHODS}
        count = segment_count(results["FIT"])
        problems = ["too many segments"] * (count > most) + [
            f"{method} exceeds the tolerance"
            for method, result in results.items()
            if not all(
                within(a, b, tolerance) for (a, _), (b, _) in zip(drawing, result, strict=True)
            )
        ]
        print(f"{name} at {tolerance}: {count} of at most {int(most)}", *problems, sep="; ")
        failed += bool(problems)
    print(f"corpus: {len(cases) - failed} passed, {failed} failed")
    return int(failed > 0)


def _table(readme: Path) -> list[tuple[str, float, int, int]]:
    """Each row's set, tolerance, best peer's count and reachable count."""
    rows, name = [], ""
    for line in readme.read_text(encoding="utf-8").splitlines():
        cells = [cell.strip() for cell in line.split("|")[1:-1]]
        if len(cells) > 4 and re.fullmatch(r"[\d.]+", cells[2]):
            name = cells[0].split()[0] if cells[0] else name
            peers = [int(cell) for cell in cells[3:-1] if cell.isdigit()]
            rows.append((name, float(cells[2]), min(peers), int(cells[-1])))
    return rows


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
