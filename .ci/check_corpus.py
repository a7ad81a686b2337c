"""The guarantee and the counts on a corpus, through the operator, by the corpus's own referee.

python .ci/check_corpus.py FOLDER    # holds referee.py, and corpus/ with its README's table
"""

import re
import runpy
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent / "scripts"))

from benchmarks import clean, drawings, redraw
from benchmarks.reduction import METHODS, reduced, segment_count

import curvesmith

# How far above the corpus's "Reachable" count FIT may be.
MARGIN = 1.05

# What CLEAN has to give back of a spoiled drawing: at most this many times its segments, at least
# these shares of its corners, lines and mirrors, and at most this many false corners.
FINE, ROUGH = (1.05, 0.98, 0.95, 0.85, 2), (1.15, 0.9, 0.85, 0.6, 15)
KNOTS_AN_EGG = 8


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
    sets = clean.read_sets(corpus).items()
    redrawn = [_is_redrawn(*entry, automatic) for entry in sets for automatic in (False, True)]
    knots = clean.knots_an_egg(corpus)
    print(f"eggs: {knots:.1f} knots each, of at most {KNOTS_AN_EGG}")
    failed += redrawn.count(False) + (knots > KNOTS_AN_EGG)
    print(f"corpus: {len(cases) + len(redrawn) + 1 - failed} passed, {failed} failed")
    return int(failed > 0)


def _is_redrawn(name: str, spoiled: clean.Spoiled, is_automatic: bool) -> bool:
    total = clean.scored(spoiled, "CLEAN", is_automatic)
    print(f"{name}{', automatic' * is_automatic}: {redraw.summary(total)}")
    segments, *shares, false_corners = FINE if name == "flattened" else ROUGH
    found = zip(("corners", "lines", "mirrors"), shares, strict=True)
    return (
        total["segments"] <= segments * total["segments_drawn"]
        and all(total[count] >= share * total[f"{count}_drawn"] for count, share in found)
        and total["false_corners"] <= false_corners
        and not total["over"]
    )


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
