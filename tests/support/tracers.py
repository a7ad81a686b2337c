"""What real tracing programs make of an outline."""

import numpy as np
import potrace
from benchmarks import referee, spoiling
from PIL import Image, ImageDraw
from scipy.ndimage import gaussian_filter
from skimage.measure import approximate_polygon, find_contours

PIXEL = 1 / 170


def photographed(chain):
    """How much of each pixel the outline covers, a little blurred; indexed by x and y."""
    line = referee.polyline(chain, PIXEL / 4)[:, :2] / PIXEL
    width, height = line.max(axis=0).astype(int) + 8
    image = Image.new("L", (8 * width, 8 * height))
    ImageDraw.Draw(image).polygon([tuple(point) for point in 8 * line], fill=255)
    return gaussian_filter(np.array(image.reduce(8)).T / 255, 0.45)


def contour(chain):
    return find_contours(photographed(chain), 0.5)[0][:-1] + 0.5


def polygon(chain):
    border = spoiling.pixels(chain, PIXEL)[::3, :2] / PIXEL
    return approximate_polygon(border, 1)[:-1]


def potraced(chain):
    image = Image.fromarray(np.uint8(255 * (photographed(chain).T < 0.5)))
    (curve,) = potrace.Bitmap(image).trace()
    points = [curve.start_point]
    for part in curve.segments:
        if part.is_corner:
            points += [points[-1], part.c, part.c, part.c, part.end_point, part.end_point]
        else:
            points += [part.c1, part.c2, part.end_point]
    return np.array([(point.x, point.y, 0) for point in points]) * PIXEL
