"""Pictures of known outlines, anti-aliased by counting smaller pixels."""

import numpy as np
from benchmarks import referee
from PIL import Image, ImageDraw

FINER = 16


def painted(size, *shapes, background="white"):
    """`shapes` are (chain in pixels, color), from the bottom up."""
    image = Image.new("RGBA", (FINER * size[0], FINER * size[1]), background)
    for chain, color in shapes:
        points = referee.polyline(in_space(chain), 0.25)[:, :2] * FINER
        ImageDraw.Draw(image).polygon([tuple(point) for point in points], fill=color)
    return image.reduce(FINER)


def in_space(chain):
    return np.pad(chain[:, :2], [(0, 0), (0, 1)])


def placed(chain, scale, x, y):
    return chain[:, :2] * scale + (x, y)
