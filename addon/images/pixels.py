"""Reading an image into an array, and making a packed image from one.

Blender converts pixels as it loads them: floats to linear and premultiplied, bytes to straight
alpha. It does not convert them back when it packs them, so a naive copy changes color once the
file is reopened. Hence pixels travel here as a file would hold them, with their meaning attached.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Floats
from ...core.errors import CurvesmithError
from ...core.images.alpha import unpremultiplied
from ...core.images.enlargement import MAX_PIXELS, Enlargement, enlarge_image

# Floats are packed as uncompressed OpenEXR, 16 bytes a pixel, and a packed file ends at 2 GiB.
MAX_FLOAT_PIXELS = 130_000_000

# The alpha modes in which alpha is opacity, and their names in core.
OPACITY = {"STRAIGHT": "STRAIGHT", "PREMUL": "PREMULTIPLIED"}

FILE_SUFFIX = re.compile(r"\.(avif|bmp|dds|exr|hdr|jpe?g|png|psd|tga|tiff?|webp)$", re.IGNORECASE)

NOT_ONE_PICTURE = {
    "SEQUENCE": "an image sequence: open one frame as a single image",
    "MOVIE": "a movie: save one frame as an image",
    "TILED": "a set of UDIM tiles: open each tile as a single image",
    "VIEWER": "a render or viewer result: save it as an image and open that",
}


@dataclass(frozen=True)
class Picture:
    """(height, width, 4) pixels, and the settings under which they look right."""

    pixels: Floats
    color_space: str
    alpha_mode: str


def enlarged(
    image: Any, options: Enlargement, prepare: Callable[[Floats], Floats] = np.asarray
) -> Any:
    """A new, packed image of the prepared pixels. The source is not changed."""
    enlarged_size(image, options)
    picture = _read(image)
    alpha = None if image.colorspace_settings.is_data else OPACITY.get(picture.alpha_mode)
    pixels = enlarge_image(prepare(picture.pixels), **asdict(options), alpha=alpha)
    return _write(replace(picture, pixels=pixels), _name(image.name, options.factor), image)


def enlarged_size(image: Any, options: Enlargement) -> tuple[int, int]:
    """The result's width and height. Raises if there can be no result."""
    return options.size(*size_of(image), MAX_FLOAT_PIXELS if image.is_float else MAX_PIXELS)


def size_of(image: Any) -> tuple[int, int]:
    """Its width and height. Raises unless it is one picture with pixels."""
    if image.source == "MOVIE" and image.filepath.lower().endswith(".gif"):
        raise CurvesmithError(
            f'Blender does not open a GIF as an image: save "{image.name}" as PNG'
        )
    if image.source in NOT_ONE_PICTURE:
        raise CurvesmithError(f'"{image.name}" is {NOT_ONE_PICTURE[image.source]}')
    width, height = image.size  # this loads the image, which its type then depends on
    if image.type == "MULTILAYER":
        raise CurvesmithError(f'"{image.name}" has several layers: save one as an image')
    if not width or not height:
        raise CurvesmithError(f'"{image.name}" has no pixels: its file is missing or unreadable')
    return width, height


def buffer(image: Any) -> Floats:
    """The pixels that Blender holds, as (height, width, 4)."""
    width, height = image.size
    pixels = np.empty((height, width, image.channels), np.float32)
    image.pixels.foreach_get(pixels.ravel())
    if image.channels == 4:
        return pixels
    rgba = np.ones((height, width, 4), np.float32)
    rgba[..., :3] = pixels
    return rgba


def has_alpha(image: Any) -> bool:
    return image.depth in ((64, 128) if image.is_float else (16, 32))


@contextmanager
def temporary(block: Any) -> Iterator[Any]:
    """Remove a data-block after use."""
    try:
        yield block
    finally:
        bpy.data.batch_remove([block])


def _read(image: Any) -> Picture:
    held = Picture(buffer(image), image.colorspace_settings.name, image.alpha_mode)
    if image.colorspace_settings.is_data:
        return held
    if not image.is_float:
        if held.alpha_mode != "PREMUL":
            return held
        return _read_file(image) or replace(held, alpha_mode="STRAIGHT")

    linear = _linear_space()
    if held.color_space != linear and (stored := _read_file(image)):
        return stored
    if held.alpha_mode != "STRAIGHT":
        return replace(held, color_space=linear)
    straight = unpremultiplied(held.pixels)
    if straight is None:
        return Picture(held.pixels, linear, "PREMUL")
    return Picture(straight, linear, "STRAIGHT")


def _read_file(image: Any) -> Picture | None:
    """The unconverted pixels of the image's file, if it has one and has not been painted on."""
    if image.source != "FILE" or image.is_dirty:
        return None
    with temporary(image.copy()) as copy:
        copy.colorspace_settings.is_data = True
        if tuple(copy.size) != tuple(image.size):
            return None
        return Picture(buffer(copy), image.colorspace_settings.name, image.alpha_mode)


def _linear_space() -> str:
    """The name of the color space that Blender holds floats in."""
    with temporary(bpy.data.images.new("Linear", 1, 1, float_buffer=True)) as probe:
        return probe.colorspace_settings.name


def _write(picture: Picture, name: str, like: Any) -> Any:
    height, width, _ = picture.pixels.shape
    alpha = has_alpha(like) or bool(picture.pixels[..., 3].min() < 1)
    image: Any = bpy.data.images.new(
        name, width, height, alpha=alpha, float_buffer=like.is_float, is_data=True
    )
    image.pixels.foreach_set(picture.pixels.ravel())
    image.pack()
    # Blender now loads the packed file under these settings, as it will whenever it is reopened.
    image.alpha_mode = picture.alpha_mode
    image.colorspace_settings.name = picture.color_space
    for setting in ("use_half_precision", "use_view_as_render", "display_aspect"):
        setattr(image, setting, getattr(like, setting))
    image.use_fake_user = True  # no material uses it yet, and it would be dropped on saving
    return image


def _name(source: str, factor: float) -> str:
    """wood.png becomes wood_2x: the suffix would be wrong for a packed image."""
    return f"{FILE_SUFFIX.sub('', source)}_{factor:.3g}x"
