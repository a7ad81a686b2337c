"""Enlarging one image file into another, for the command line."""

from pathlib import Path
from typing import Any

import bpy

from ...core.errors import CurvesmithError
from ...core.images.alpha import premultiplied
from ...core.images.enlargement import Enlargement
from .pixels import buffer, enlarged, has_alpha, temporary

FORMATS = {
    ".bmp": "BMP",
    ".exr": "OPEN_EXR",
    ".hdr": "HDR",
    ".jpeg": "JPEG",
    ".jpg": "JPEG",
    ".png": "PNG",
    ".tga": "TARGA",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".webp": "WEBP",
}
FLOAT_FORMATS = ("OPEN_EXR", "HDR")
GRAY_FORMATS = ("JPEG", "PNG", "TIFF")
OPAQUE_FORMATS = ("BMP", "HDR", "JPEG")
# The bits a channel for float images, in the formats that offer a choice.
DEEPEST = {"OPEN_EXR": "32", "PNG": "16", "TIFF": "16"}
# Half an 8-bit step: color conversion leaves values this close to the ends of their range.
ROUNDING = 0.5 / 255


def enlarge_file(
    source: Path, target: Path, options: Enlargement, data: bool = False
) -> tuple[int, int]:
    """Write `target` in the format of its suffix, and return its width and height.

    With `data`, the pixels are not colors, and alpha is a fourth channel like the others.
    """
    file_format = FORMATS.get(target.suffix.lower())
    if file_format is None:
        raise CurvesmithError(f'Cannot write "{target.suffix}" images: use {", ".join(FORMATS)}')
    if not source.is_file():
        raise CurvesmithError(f"There is no file {source}")
    try:
        with temporary(bpy.data.images.load(str(source.resolve()))) as image:
            if data:
                image.colorspace_settings.is_data = True
                image.alpha_mode = "CHANNEL_PACKED"
            with temporary(enlarged(image, options)) as result:
                _check_fits(result, target.suffix.lower())
                _save(result, target, file_format, _color_mode(image, file_format))
                return result.size[0], result.size[1]
    except RuntimeError as error:  # how Blender reports a file that it cannot read or write
        raise CurvesmithError(" ".join(str(error).removeprefix("Error:").split())) from None


def _check_fits(image: Any, suffix: str) -> None:
    pixels = buffer(image)
    if FORMATS[suffix] in OPAQUE_FORMATS and pixels[..., 3].min() < 1:
        raise CurvesmithError(f"{suffix} cannot hold this image's alpha: use .png or .exr")
    in_range = pixels.min() >= -ROUNDING and pixels.max() <= 1 + ROUNDING
    if FORMATS[suffix] not in FLOAT_FORMATS and not in_range:
        raise CurvesmithError(f"{suffix} cannot hold values outside 0 to 1: use .exr")


def _color_mode(source: Any, file_format: str) -> str:
    if file_format in GRAY_FORMATS and source.depth == (32 if source.is_float else 8):
        return "BW"
    return "RGBA" if has_alpha(source) and file_format not in OPAQUE_FORMATS else "RGB"


def _prepare_for_png(image: Any) -> None:
    """Blender divides floats by alpha on their way into a PNG, even where they are not colors."""
    space = image.colorspace_settings
    if image.is_float and image.alpha_mode != "PREMUL" and (space.is_data or space.name == "sRGB"):
        space.is_data = True
        image.buffers_free()  # reload the stored values, with those under clear pixels
        image.pixels.foreach_set(premultiplied(buffer(image)).ravel())


def _save(image: Any, target: Path, file_format: str, color_mode: str) -> None:
    """Save as a render: `Image.save` has no say in depth, and spoils 16-bit color under alpha."""
    if file_format == "PNG":
        _prepare_for_png(image)
    with temporary(bpy.data.scenes.new("Save Image")) as scene:
        scene.view_settings.view_transform = "Standard"
        scene.render.dither_intensity = 0
        settings = scene.render.image_settings
        settings.file_format = file_format
        settings.color_mode = color_mode
        settings.quality = 100
        if file_format in DEEPEST:
            deep = image.is_float or file_format in FLOAT_FORMATS
            settings.color_depth = DEEPEST[file_format] if deep else "8"
        image.save_render(str(target.resolve()), scene=scene)
