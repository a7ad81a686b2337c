"""From stored values to surfaces. Panels and gizmos ask at every redraw, so each step is cached."""

import json
import zlib
from functools import lru_cache
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.shapes import Surface, placement
from ...core.shapes.editing import apply_edits, transformed
from ...core.shapes.files.patch_files import parse_patches
from ...core.shapes.loft import Lofted
from ...core.shapes.revolve import lathe
from ...core.shapes.revolve.wall import Wall
from ...core.shapes.solids import solid
from ...core.shapes.solids.form import EIGHT_PATCHES

shape = lru_cache(maxsize=64)(solid.shape)
imported = lru_cache(maxsize=16)(parse_patches)
lofted = lru_cache(maxsize=16)(Lofted.from_text)
finished = lru_cache(maxsize=4)(solid.Solid.finished)


@lru_cache(maxsize=16)
def unfinished(profile: bytes, **values: Any) -> Surface:
    return solid.unfinished(np.frombuffer(profile).reshape(-1, 2), **values)


@lru_cache(maxsize=16)
def outside(profile: bytes, wall: Wall, width: float, height: float) -> Floats:
    return wall.sized(np.frombuffer(profile).reshape(-1, 2), width, height)


@lru_cache(maxsize=16)
def molded(mold: str, **sizes: float) -> Surface:
    return solid.molded(np.array(json.loads(mold)), **sizes)


@lru_cache(maxsize=16)
def check_profile(profile: bytes) -> None:
    lathe.check(lathe.in_halves(np.frombuffer(profile).reshape(-1, 2)))


@lru_cache(maxsize=4)
def edited(base: Surface, offsets: bytes, smooth: bool, symmetric: bool) -> Surface:
    array = np.frombuffer(offsets, dtype=np.float32).reshape(-1, 3).astype(float)
    return apply_edits(base, array, smooth=smooth, symmetric=symmetric)


@lru_cache(maxsize=4)
def placed(surface: Surface, applied: tuple[float, ...]) -> Surface:
    matrix = np.reshape(applied, (4, 4))
    return surface if placement.is_identity(matrix) else transformed(surface, matrix)


@lru_cache(maxsize=4)
def measures(surface: Surface) -> tuple[float | None, float]:
    return surface.volume, surface.area


def describe_faces(surface: Surface, values: dict[str, Any]) -> dict[str, Any]:
    """What tells the faces of a revolved, cut or lofted shape from others with the same counts."""
    topology = values.get("topology", "GRID")
    is_light = isinstance(surface, solid.Solid) and topology == "RINGS"
    if not isinstance(surface, solid.Solid | Lofted) or (
        surface.net is EIGHT_PATCHES and not is_light
    ):
        return {}
    rows = surface.rings().rows(values["resolution"]) if is_light else ()  # type: ignore
    net, pattern = surface.net, f"{topology} {values['resolution']}"
    pattern += "".join(f" {len(band)}" for band in rows)
    parts = (net.indices.astype(np.int32), net.creased, net.flipped)
    checksum = zlib.crc32(b"".join([pattern.encode(), *(part.tobytes() for part in parts)]))
    is_even = topology == "GRID"  # every patch has as many faces
    return {"net": checksum, "patches": len(net.indices) if is_even else 1} | (
        {"rows": rows} if is_light else {}
    )
