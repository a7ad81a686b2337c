"""Run the command line from a checkout, setting up what it needs.

python scripts/run.py shape egg --length 57mm --width 44mm -o egg.stl
"""

import subprocess
import sys

from environments import default_python

if __name__ == "__main__":
    sys.exit(subprocess.run([default_python(), "-m", "curvesmith", *sys.argv[1:]]).returncode)
