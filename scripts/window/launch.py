"""Start Blender's window on a virtual screen, and run one of this package's scripts in it."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from real_blender import installed

SCRIPTS = Path(__file__).resolve().parents[1]
SCREEN = (1400, 1100)  # tall enough for every panel without scrolling
UNSEEN_SCREEN = (480, 400)
TIMEOUT_SECONDS = 3000  # it only stops a hung Blender; each wait inside has its own limit
FINISHED = "All steps finished"

# Blender prints these and carries on: an exception in a draw function or a handler, and a layout
# that names a property, an operator or a list that does not exist.
FAULTS = re.compile(
    r"Traceback|rna_ui\w+:|uiItem\w+:|[Tt]emplate_?[Ll]ist\w*:|unknown operator|to decorate"
)


def run_in_window(
    executable: str, module: str, folder: Path, *arguments: object, is_seen: bool = True
) -> None:
    """Run `window.<module>.steps(*arguments)`, and exit with Blender's output unless all went well.

    The screen is kept in `folder`, where screenshots go too. Unless it `is_seen`, it is small and
    Mesa paints no pixel, which is twice as quick; every draw function still runs.
    """
    if not shutil.which("xvfb-run"):
        sys.exit("The window is opened on a virtual screen: install Xvfb (xvfb-run).")
    width, height = SCREEN if is_seen else UNSEEN_SCREEN
    # Stay off the real screen, and off the user's own quit.blend.
    variables = {"WAYLAND_DISPLAY": "", "TMPDIR": str(folder)}
    if not is_seen:
        variables["GALLIUM_NOOP"] = "1"
    start = (
        f"import sys; sys.path.insert(0, {str(SCRIPTS)!r}); from window import driver, {module}; "
        f"driver.play({module}.steps(*{arguments!r}), {str(folder)!r}, {FINISHED!r})"
    )
    with installed(executable) as blender:
        command = [
            *("xvfb-run", "-a", "-s", f"-screen 0 {width}x{height}x24 -fbdir {folder}"),
            *("timeout", str(TIMEOUT_SECONDS), blender.executable, "--enable-event-simulate"),
            *("--window-geometry", "0", "0", str(width), str(height)),
            *("--python-exit-code", "1", "--python-expr", start),
        ]
        result = subprocess.run(
            command,
            env=blender.environment | variables,
            cwd=SCRIPTS,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
    if result.returncode or FINISHED not in result.stdout or FAULTS.search(result.stdout):
        sys.exit(f"{result.stdout}\nThe run in Blender's window failed.")
    print(*re.findall(r"^ok .*", result.stdout, re.MULTILINE), sep="\n")
