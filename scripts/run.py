"""Run the command line from a checkout, setting up what it needs.

python scripts/run.py shape egg --length 57mm --width 44mm -o egg.stl
"""

import subprocess
import sys

from environments import DEFAULT, MissingPythonError

if __name__ == "__main__":
    try:
        python = DEFAULT.python()
    except MissingPythonError as error:
        sys.exit(f"{error}, and Blender's Python module exists for no other.")
    sys.exit(subprocess.run([python, "-m", "curvesmith", *sys.argv[1:]]).returncode)
