"""Test the installed zip in real Blender's window, on a virtual screen, with simulated events.

python scripts/window_test.py --blender /opt/blender/blender
python scripts/window_test.py reduction
python scripts/window_test.py --walk 3 4 5
"""

import tempfile
from pathlib import Path

from real_blender import argument_parser
from window.launch import run_in_window

WALK_SEEDS = [1, 2]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="keep screenshots here, that of a failure too"
    )
    parser.add_argument("checks", nargs="*", help="run only the checks with this in their name")
    parser.add_argument(
        "--walk", type=int, nargs="+", metavar="SEED", help="run only the random walk, with these"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="curvesmith-") as temporary:
        folder = Path(options.keep or temporary).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        if options.checks or not options.walk:
            run_in_window(options.blender, "checks", folder, *options.checks)
        if options.walk or not options.checks:
            seeds = options.walk or WALK_SEEDS
            run_in_window(options.blender, "walk", folder, *seeds, is_seen=False)


if __name__ == "__main__":
    main()
