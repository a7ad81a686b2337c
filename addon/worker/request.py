"""What the parent asks of a worker that reduces a file, and words that both use."""

from dataclasses import dataclass
from pathlib import Path

from ...core.curves.reduce import Choices
from ...core.reduction import Options

JOINED = "loose ends joined in {:,} place(s)"
JOIN_HINT = "loose lines meet in {:,} place(s); --join joins them first"


@dataclass(frozen=True)
class Request:
    source: Path
    target: Path | None  # none for a dry run
    file_format: str
    options: Options  # in meters, whatever the scene's unit scale
    choices: Choices
    all_kinds: bool  # Curves and Grease Pencil objects too
    in_place: bool
