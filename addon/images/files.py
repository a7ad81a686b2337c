"""Enlarging one image file into another, for the command line."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy

from ...core.arrays import Floats
from ...core.errors import CurvesmithError
from ...core.images.alpha import premultiplied
from ...core.images.enlargement import Enlargement
from ...core.images.metadata import Metadata, read_metadata, upright, with_metadata
from ...core.images.tiff import float_file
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
    source: Path,
    target: Path,
    options: Enlargement,
    data: bool = False,
    note: Callable[[str], None] = print,
) -> tuple[int, int]:
    """Write `target` in the format of its suffix, and return its width and height.

    With `data`, the pixels are not colors, and alpha is a fourth channel like the others.
    `note` is told what the format cannot keep.
    """
    file_format = FORMATS.get(target.suffix.lower())
    if file_format is None:
        raise CurvesmithError(f'Cannot write "{target.suffix}" images: use {", ".join(FORMATS)}')
    metadata = read_metadata(source.read_bytes())
    data = data or bool(metadata.signed_range)  # colors are never negative
    has_floats = metadata.is_float or bool(metadata.signed_range)
    is_tiff = FORMATS.get(source.suffix.lower()) == "TIFF"
    try:
        with temporary(bpy.data.images.load(str(source.resolve()))) as image:
            if data:
                image.colorspace_settings.is_data = True
                image.alpha_mode = "CHANNEL_PACKED"
            with temporary(enlarged(image, options, lambda p: _as_meant(p, metadata))) as result:
                color_mode, size = _color_mode(image, file_format), tuple(result.size)
                if has_floats and file_format == "TIFF" and (data or is_tiff):
                    channels = 1 if color_mode == "BW" else len(color_mode)
                    target.write_bytes(float_file(buffer(result)[::-1, :, :channels], not data))
                else:
                    _check_fits(result, target.suffix.lower())
                    _save(result, target, file_format, color_mode)
                    if has_floats and data and file_format != "OPEN_EXR":
                        note(f"{target.suffix} rounds its floats; .exr and .tif keep them")
                zoom = sum(size) / sum(image.size)
    except RuntimeError as error:  # how Blender reports a file that it cannot read or write
        raise CurvesmithError(" ".join(str(error).removeprefix("Error:").split())) from None
    _carry_over(metadata, target, zoom, color_mode, note)
    return size[0], size[1]


def _as_meant(pixels: Floats, metadata: Metadata) -> Floats:
    """Upright, and with signed whole numbers at their own values. Blender's rows go upwards."""
    pixels = upright(pixels[::-1], metadata.orientation)[::-1]
    if metadata.signed_range:
        pixels[..., :3] = (pixels[..., :3] * metadata.signed_range).round()
    return pixels


def _carry_over(
    metadata: Metadata, target: Path, zoom: float, color_mode: str, note: Callable[[str], None]
) -> None:
    """Keep the profile, and the size in print."""
    dpi = metadata.dpi and (zoom * metadata.dpi[0], zoom * metadata.dpi[1])
    dpi = dpi and ((dpi[1], dpi[0]) if metadata.orientation > 4 else dpi)
    space = b"GRAY" if color_mode == "BW" else b"RGB "
    fits = metadata.profile[16:20] == space and not metadata.is_float
    if metadata.profile and not fits:
        note("its color profile is lost, because the pixels were converted")
    if (fits or dpi) and (new := with_metadata(target.read_bytes(), metadata.profile * fits, dpi)):
        target.write_bytes(new)
    elif lost := " and ".join(["color profile"] * fits + ["density"] * bool(dpi)):
        note(f"{target.suffix} is written without its {lost}: use .png, .tif or .jpg for that")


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
