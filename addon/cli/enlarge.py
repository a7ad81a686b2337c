"""`curvesmith enlarge`: a larger copy of an image file."""

import argparse
from pathlib import Path
from typing import Any

from ...core.files import whole_file
from ...core.images.enlargement import LIMITS, METHODS, Enlargement
from ..worker.pool import Workers
from .parsing import add_command, existing, number, one_of, refuse_to_overwrite

EXAMPLES = """
curvesmith enlarge mask.png -o mask-2x.png
curvesmith enlarge height.exr --factor 4 --tile --data -o height-4x.exr
"""
NUMBERS = {
    "factor": "how many times wider and taller",
    "q": "lower is softer across borders",
    "weight": "higher is crisper across borders",
}


def add_commands(commands: Any) -> None:
    parser = add_command(commands, "enlarge", "enlarge an image with q-curves", EXAMPLES)
    add = parser.add_argument
    add("source", type=Path, metavar="IN", help="any image that Blender reads")
    add("-o", "--output", type=Path, required=True, metavar="OUT", help="the image to write")
    for name, meaning in NUMBERS.items():
        default, (low, high) = getattr(Enlargement, name), LIMITS[name]
        text = f"{meaning}, from {low:g} to {high:g} [{default:g}]"
        add(f"--{name}", type=number, default=default, metavar="NUMBER", help=text)
    add(
        "--method",
        type=one_of(METHODS, "method"),
        default=Enlargement.method,
        help=f"inside regions: {', '.join(METHODS)} [{Enlargement.method}]".lower(),
    )
    add("--tile", action="store_true", help="the texture repeats, so opposite edges meet")
    add("--data", action="store_true", help="not colors: alpha is a channel like the others")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> bool:
    source, target = options.source, options.output
    enlargement = Enlargement(
        options.factor, options.method, options.q, options.weight, options.tile
    )
    refuse_to_overwrite([existing(source)], [target])
    with Workers(options.verbose) as workers, whole_file(target) as partial:
        arguments = source.absolute(), partial, target.suffix[1:], enlargement, options.data
        (width, height), notes = workers.call("enlarge", *arguments)
    print(f"{target}: {width} × {height} pixels", *notes, sep="\n  ")
    return True
