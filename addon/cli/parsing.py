"""The argument parser, and the options that commands share."""

import argparse
import glob
import importlib.metadata
import os
import re
import textwrap
import tomllib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from ...core.errors import CurvesmithError
from ...core.export.outputs import Claims, format_of
from ...core.names import choose, nearest, quoted
from ...core.quantities import METRES, Notation, unit_named

EXAMPLES = """
curvesmith shape egg --length 57mm --width 44mm --unit mm -o egg.stl
curvesmith revolve profile.svg --height 120mm --unit mm -o vase.stl
curvesmith loft sections.blend -o hull.step
curvesmith curve --family lupas --q 0.5 --bevel 5cm -o curve.glb
curvesmith mesh teapot.bpt --resolution 16 -o teapot.obj
curvesmith fit scan.obj -o pear.step
curvesmith batch jobs.csv --out meshes --jobs 4
curvesmith batch --shape egg --sweep length=50mm:60mm:11 --out eggs
curvesmith reduce logo.svg --tolerance 0.1mm -o logo.blend
curvesmith enlarge mask.png --factor 2 -o mask-2x.png
"""


class Parser(argparse.ArgumentParser):
    """Raises a one-line error where argparse would print the usage and exit."""

    def __init__(self, examples: str, notes: str = "", **options: Any) -> None:
        super().__init__(
            epilog=f"{notes}\n\nexamples:{textwrap.indent(examples, '  ')}".lstrip(),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # an abbreviation would break when a flag is added
            **options,
        )

    def error(self, message: str) -> NoReturn:
        if re.search(r"arguments: .*'$", message):  # cmd split it at the spaces
            message += "; put a value with spaces in double quotes"
        raise CurvesmithError(f"{message}; see '{self.prog} --help'")

    def parse_known_args(self, *arguments: Any, **keywords: Any) -> Any:
        options, unknown = super().parse_known_args(*arguments, **keywords)
        if unknown and unknown[0].startswith("-"):
            flag = unknown[0].partition("=")[0]
            known = nearest(flag, self._option_string_actions)
            self.error(f"unknown option {quoted(flag)}; the nearest is '{known}'")
        return options, unknown


def parse(argv: Sequence[str], modules: Iterable[Any]) -> argparse.Namespace:
    """Each module adds its commands, whose `run(options)` says whether all went well."""
    parser = Parser(
        EXAMPLES,
        "Each command has its own --help.",
        prog="curvesmith",
        description="Bézier patch shapes, q-curves and knot reduction, without a window.",
    )
    parser.add_argument("--version", action="version", version=f"curvesmith {_version()}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in modules:
        module.add_commands(commands)

    words = _with_negative_values_joined(argv or ["--help"])
    if not words[0].startswith("-"):
        words[0] = choose(words[0], commands.choices, "command")
    return parser.parse_args(words)


def _with_negative_values_joined(argv: Sequence[str]) -> list[str]:
    """argparse takes a value such as -5mm or -1e-3 for a flag, unless it follows an '='."""
    words: list[str] = []
    for word in argv:
        if re.match(r"-[\d.]", word) and words and re.fullmatch(r"--[\w-]+", words[-1]):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _version() -> str:
    manifest = Path(__file__).parents[2] / "blender_manifest.toml"
    if manifest.exists():
        return tomllib.loads(manifest.read_text(encoding="utf-8"))["version"]
    return importlib.metadata.version("curvesmith")


def add_command(commands: Any, name: str, summary: str, examples: str, notes: str = "") -> Parser:
    description = f"{summary[0].upper()}{summary[1:]}."
    parser = commands.add_parser(
        name, help=summary, description=description, examples=examples, notes=notes
    )
    parser.add_argument("--verbose", action="store_true", help="show Blender's own messages")
    return parser


def add_unit(parser: Parser, meaning: str) -> None:
    parser.add_argument(
        "--unit",
        type=explained(unit_named),
        help=f"{meaning}: {', '.join(METRES)} [m]",
    )


def expanded(paths: Iterable[Path]) -> list[Path]:
    """The files, which must exist. Windows' shells leave wildcards to the program."""
    found = []
    for path in paths:
        is_pattern = re.search(r"[*?]", str(path)) and not os.path.lexists(path)
        pattern = str(path).replace("[", "[[]")
        matches = glob.glob(pattern, recursive=True) if is_pattern else ()  # noqa: PTH207
        found += sorted(filter(Path.is_file, map(Path, matches))) or [existing(path)]
    return found


def explained(read: Any) -> Any:
    """An argparse `type` whose own message is shown; argparse replaces a ValueError's."""

    def read_argument(text: str) -> Any:
        try:
            return read(text)
        except CurvesmithError as error:
            raise argparse.ArgumentTypeError(error) from None

    return read_argument


def one_of(names: Iterable[str], noun: str) -> Any:
    """An argparse `type` for these names in any letter case."""
    by_plain_name = {name.lower(): name for name in names}
    return explained(lambda text: by_plain_name[choose(text, by_plain_name, noun)])


number = explained(Notation().number)
integer = explained(Notation().integer)


def existing(path: Path) -> Path:
    if not path.is_file():
        raise CurvesmithError(f"there is no file {path}")
    return path


def outputs_for(
    sources: list[Path],
    output: str,
    file_format: str | None,
    formats: tuple[str, ...],
    hint: str = "",
) -> list[Path]:
    """One file, or one in a folder for each source, all checked before anything is written."""
    out = Path(output)
    if out.is_dir() or not out.suffix or output.endswith(("/", os.sep)):
        targets = [out / f"{s.stem}.{file_format or s.suffix[1:]}" for s in sources]
    elif len(sources) > 1:
        raise CurvesmithError(f"several inputs need a folder for their output, not {out}")
    else:
        targets = [out]
    claims = Claims(out)
    for source, target in zip(sources, targets, strict=True):
        format_of(target, formats)
        claims.claim(target.name, str(source))
    refuse_to_overwrite(sources, targets, hint)
    return targets


def refuse_to_overwrite(sources: list[Path], targets: list[Path], hint: str = "") -> None:
    """Compares files, not names, which links and letter case can make differ."""

    def identity(path: Path) -> tuple[int, int]:
        return path.stat().st_dev, path.stat().st_ino

    inputs = set(map(identity, sources))
    for target in targets:
        if target.exists() and identity(target) in inputs:
            raise CurvesmithError(f"the output would overwrite the input, {target}{hint}")
