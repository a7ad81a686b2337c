"""An image's pixels as a viewer shows them, which is how they are traced."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...core.errors import CurvesmithError
from ...core.images.metadata import read_metadata, upright
from ...core.tracing import Tracing, traced
from ...core.tracing.picture import require_size
from ..images.pixels import buffer, size_of, temporary

# The orientation that a camera noted is kept on an image that was loaded just to be traced. Blender
# shows other images without heeding it, and their tracing has to lie over them.
_ORIENTATION = "orientation"


@contextmanager
def loaded(path: Path) -> Iterator[Any]:
    try:
        orientation = read_metadata(path.read_bytes()).orientation
        image: Any = bpy.data.images.load(str(path.resolve()))
    except (OSError, RuntimeError):
        raise CurvesmithError(f'"{path.name}" is missing, or cannot be read') from None
    with temporary(image):
        image[_ORIENTATION] = orientation
        yield image


def trace_pixels(image: Any, **settings: Any) -> Tracing:
    require_size(*size_of(image))
    pixels = buffer(image)[::-1]
    if image.is_float and not image.colorspace_settings.is_data:
        # Blender holds floats linear and premultiplied, but edges were blended as they are shown.
        linear = np.nan_to_num(pixels[..., :3] / np.maximum(pixels[..., 3:], 1e-6)).clip(0, 1)
        pixels[..., :3] = np.where(
            linear > 0.0031308, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear
        )
    tracing = traced(upright(pixels, image.get(_ORIENTATION, 1)), **settings)
    if not tracing.regions:
        raise CurvesmithError(f'"{image.name}" is transparent all over')
    return tracing
