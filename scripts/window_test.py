"""Test the installed zip in real Blender's window, on a virtual screen, with simulated events.

python scripts/window_test.py --blender /opt/blender/blender
python scripts/window_test.py reduction
"""

import tempfile
from pathlib import Path

from real_blender import argument_parser
from window.launch import run_in_window


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="keep screenshots here, that of a failure too"
    )
    parser.add_argument("checks", nargs="*", help="run only the checks with this in their name")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="curvesmith-") as temporary:
        folder = Path(options.keep or temporary).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        run_in_window(options.blender, "checks", folder, *options.checks)


if __name__ == "__main__":
    main()
