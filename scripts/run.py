"""Run the command line from a checkout, setting up what it needs.

python scripts/run.py shape egg --length 57mm --width 44mm -o egg.stl

It uses the first that there is of: a Python that has bpy or can have it, a Blender on the PATH, a
Python that uv can fetch. With none, the commands that need no Blender still work.
"""

import os
import sys
from importlib.util import find_spec

from pythons import SetUpError, hand_over, run_script


def main() -> int:
    # An old Python cannot even import these, so it has to hand over first.
    from environments import DEFAULT, ROOT, WITHOUT_BPY
    from real_blender import blender_on_path, installed

    arguments = sys.argv[1:]

    def run_here() -> None:
        if find_spec("numpy") and "." not in ROOT.name:  # a dot cannot be in a package's name
            folders = filter(None, [str(ROOT.parent), os.environ.get("PYTHONPATH")])
            command = [sys.executable, "-P", "-m", ROOT.name, *arguments]
            hand_over(command, {"PYTHONPATH": os.pathsep.join(folders)})

    asks_for_help = not arguments or bool({"-h", "--help", "--version"} & set(arguments))
    if asks_for_help or find_spec("bpy"):
        run_here()
    if not DEFAULT.is_at_hand() and (executable := blender_on_path()):
        with installed(executable) as blender:
            return blender.run("--command", "curvesmith", *arguments).returncode
    try:
        python = DEFAULT.python()
    except SetUpError as error:
        print(f"Running without Blender: {error}.", file=sys.stderr)
        run_here()
        python = WITHOUT_BPY.python()
    return hand_over([python, "-m", "curvesmith", *arguments])


if __name__ == "__main__":
    run_script(main)
