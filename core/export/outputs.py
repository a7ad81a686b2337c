"""The formats of output files, and names for them that are safe on every system."""

import re
import unicodedata
from pathlib import Path, PurePath, PurePosixPath

from ..errors import CurvesmithError
from ..files import MESH_FORMATS
from ..names import choose, is_close, quoted
from ..shapes.files import step
from ..shapes.parameters import MAX_RESOLUTION
from .models import Model

FORMATS = (*MESH_FORMATS, *step.EXTENSIONS, "svg")
CURVE_FORMATS = ("obj", "usd", "usda", "usdc", "usdz", "blend", "svg")
UNITLESS_FORMATS = ("stl", "obj", "ply")
# Endings that are refused as formats that we lack, as are all of up to three letters.
OTHER_FORMATS = ("step", "iges", "gcode", "vrml", "json", "jpeg", "tiff", "svgz")
# An ending close to one of these is a slip. STEP is left out: egg.stem is a name.
_OFTEN_MISTYPED = (*MESH_FORMATS, "svg")
MAX_TUBE_FACES = 8 * MAX_RESOLUTION**2  # as many as the finest shape has

MAX_NAME_BYTES = 240  # file systems allow 255, and a file has a longer name while it is written
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f\ud800-\udfff]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\s*(\.|$)", re.IGNORECASE)  # on Windows


def format_of(path: PurePath, formats: tuple[str, ...] = FORMATS) -> str:
    if not path.suffix:
        raise CurvesmithError(f"{quoted(path.name)} needs an extension: {', '.join(formats)}")
    return choose(path.suffix[1:], formats, "file format")


def check_format(path: PurePath, model: Model) -> None:
    if format_of(path) == "svg" and (model.shape != "curve" or model.value("bevel")):
        raise CurvesmithError("SVG holds only curves with no bevel; use .stl, .obj or .glb")
    if format_of(path) in step.EXTENSIONS and model.shape == "curve":
        raise CurvesmithError("STEP holds shapes and patches, not curves; use .stl, .obj or .svg")
    if model.shape == "curve" and (model.value("bevel") or format_of(path) not in CURVE_FORMATS):
        rings = model.curve().degree * model.value("resolution")
        if (faces := rings * (4 + 2 * model.value("bevel_resolution"))) > MAX_TUBE_FACES:
            raise CurvesmithError(
                f"the tube would have {faces:,} faces, and the limit is {MAX_TUBE_FACES:,}; "
                "lower its resolution or bevel_resolution"
            )


def as_name(text: str) -> str:
    """Any text, made fit to be part of a file name."""
    return re.sub(r"[^\w.+-]", "", re.split(r"[/\\]", text.replace('"', "in"))[-1])


def output_name(text: str, default_format: str, tag: str = "") -> str:
    """A relative path that stays inside its folder, with `tag` before its extension."""
    path = PurePosixPath(text.replace("\\", "/"))
    if path.is_absolute() or ".." in path.parts or re.match("[A-Za-z]:", text):
        raise CurvesmithError(f"the output {quoted(text)} would leave the output folder")
    if not path.name or text.endswith(("/", "\\")):
        raise CurvesmithError(f"the output {quoted(text)} names a folder, not a file")
    if _is_extension(path.suffix[1:].lower()):
        format_of(path)
        path = path.with_name(path.stem + tag + path.suffix)
    else:
        path = path.with_name(f"{path.name}{tag}.{default_format}")

    for part in path.parts:
        if _FORBIDDEN.search(part) or _DEVICE.match(part) or part != part.strip(". "):
            raise CurvesmithError(f"{quoted(part)} is not a name that every system can use")
        if len(part.encode()) > MAX_NAME_BYTES:
            raise CurvesmithError(f"{quoted(part)} is longer than {MAX_NAME_BYTES} bytes")
    return str(path)


def _is_extension(ending: str) -> bool:
    """A mistyped one counts, as in egg.stll; egg-57.5mm and G.gallus have none."""
    is_format = len(ending) <= 3 or ending in OTHER_FORMATS or is_close(ending, _OFTEN_MISTYPED)
    return is_format and bool(re.fullmatch("[a-z]+", ending))


class Claims:
    """The output names in use. Those that Windows or macOS takes for one name count as one."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self._owners: dict[str, str] = {}

    def claim(self, name: str, owner: str) -> None:
        real = name
        if "/" in name:  # a folder on the way may be a link
            path = self._folder / name
            path = path.parent.resolve() / path.name
            if not path.is_relative_to(self._folder):
                raise CurvesmithError(f"the output {quoted(name)} would leave the output folder")
            real = path.relative_to(self._folder).as_posix()
        key = unicodedata.normalize("NFC", real).casefold()
        if key in self._owners:
            raise CurvesmithError(f"{quoted(name)} is already the output of {self._owners[key]}")
        self._owners[key] = owner
