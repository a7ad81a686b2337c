"""Draw the manual's pictures into docs/images, setting up what that needs.

python scripts/pictures.py                   # all of them
python scripts/pictures.py shapes knots      # some

`panels`, `lofts` and `still_life` need Xvfb, ImageMagick, and a Blender executable: `blender`, or
the variable BLENDER.
"""

import sys

from environments import ROOT, call

PICTURES = (
    "shapes",
    "fitting",
    "step",
    "qcurves",
    "knots",
    "kinds",
    "enlargement",
    "crate",
    "panels",
    "still_life",
    "lofts",
)


def main(names: list[str]) -> int:
    if not set(names) <= set(PICTURES):
        sys.exit(f"{__doc__}\nThe pictures are {', '.join(PICTURES)}.")
    folder = ROOT / "docs" / "images"
    return sum(not call(f"illustrations.{name}", "draw", folder) for name in names or PICTURES)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
