"""Image enlargement beside Pillow's filters and Blender's own resize.

Each of the pictures that ship inside scikit-image is shrunk by averaging and enlarged again, and
the result is compared with the original. The defaults were chosen on the tuning pictures.
"""

import resource
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from PIL import Image

from curvesmith.addon.images.pixels import enlarged
from curvesmith.core.arrays import Floats
from curvesmith.core.images import enlarge_image
from curvesmith.core.images.enlargement import Enlargement

from .timing import best_time

TUNING = "astronaut.png brick.png camera.png chelsea.png coins.png text.png"
HELD_OUT = (
    "cell.png clock_motion.png coffee.png grass.png gravel.png hubble_deep_field.jpg ihc.png "
    "microaneurysms.png moon.png motorcycle_left.png page.png retina.jpg rocket.jpg"
)
COLUMNS = (("tuning", TUNING, 2), *(("held out", HELD_OUT, factor) for factor in (2, 3, 4, 8)))

Method = Callable[[Floats, int], Floats]


def pillow(resample: Image.Resampling, pixels: Floats, factor: int) -> Floats:
    size = (pixels.shape[1] * factor, pixels.shape[0] * factor)
    channels = [Image.fromarray(pixels[..., channel]) for channel in range(pixels.shape[2])]
    return np.dstack([np.asarray(channel.resize(size, resample)) for channel in channels])


def blender(pixels: Floats, factor: int) -> Floats:
    height, width, channels = pixels.shape
    rgba = np.ones((height, width, 4), np.float32)
    rgba[..., :channels] = pixels
    image: Any = bpy.data.images.new("Peer", width, height, float_buffer=True, is_data=True)
    image.pixels.foreach_set(rgba.ravel())
    image.scale(width * factor, height * factor)
    result = np.empty((height * factor, width * factor, 4), np.float32)
    image.pixels.foreach_get(result.ravel())
    bpy.data.images.remove(image)
    return result[..., :channels]


METHODS: dict[str, Method] = {
    "Curvesmith": enlarge_image,
    "Curvesmith, LINEAR": partial(enlarge_image, method="LINEAR"),
    "Pillow bilinear": partial(pillow, Image.Resampling.BILINEAR),
    "Pillow bicubic": partial(pillow, Image.Resampling.BICUBIC),
    "Pillow Lanczos": partial(pillow, Image.Resampling.LANCZOS),
    "Blender's resize": blender,
}


def load(name: str) -> Floats:
    with (files("skimage") / "data" / name).open("rb") as file:
        return np.atleast_3d(np.asarray(Image.open(file), np.float32) / 255)[..., :3]


def psnr(method: Method, picture: Floats, factor: int) -> float:
    height, width = (side // factor for side in picture.shape[:2])
    original = picture[: height * factor, : width * factor]
    small = original.reshape(height, factor, width, factor, -1).mean(axis=(1, 3))
    return -10 * np.log10(np.mean((method(small, factor).clip(0, 1) - original) ** 2))


def halo(method: Method) -> float:
    """How far a black and white mask leaves its range, in percent."""
    result = method(load("horse.png")[..., :1].round(), 4)
    return 100 * max(0, -result.min(), result.max() - 1)


def print_peak_memory() -> None:
    """Read, enlarge and pack a float image, in a process of its own."""
    image: Any = bpy.data.images.new("Source", 2048, 2048, alpha=True, float_buffer=True)
    noise = np.random.default_rng(0).random(2048 * 2048 * 4, np.float32)
    image.alpha_mode = "PREMUL"  # with colour above alpha, the case that needs the most
    image.pixels.foreach_set(noise)
    enlarged(image, Enlargement(factor=2))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gigabytes = peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    print(f"2048² to 4096² float RGBA: {gigabytes:.2f} GB at most, with Blender (target 2)")


def run() -> None:
    # First, because a child process inherits the peak of its parent.
    code = "from benchmarks.images import print_peak_memory; print_peak_memory()"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[1], check=True)

    print("Mean PSNR in dB (target at ×2: 1 above bilinear, 0.15 above bicubic)")
    titles = "".join(f"{f'{title} ×{factor}':>13}" for title, _, factor in COLUMNS)
    print(f"{'':20}{titles}{'halo':>8}{'1024² ×2':>10}")
    timed = np.tile(load("astronaut.png"), (2, 2, 1))
    for label, method in METHODS.items():
        scores = (
            np.mean([psnr(method, load(name), factor) for name in names.split()])
            for _, names, factor in COLUMNS
        )
        row = "".join(f"{score:13.2f}" for score in scores)
        seconds = best_time(partial(method, timed, 2), repeats=2)
        print(f"{label:20}{row}{halo(method):7.1f}%{seconds:9.2f}s")
