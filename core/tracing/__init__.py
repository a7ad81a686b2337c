"""Tracing: from a picture of flat colors to the curves that it was drawn with.

An anti-aliased pixel is a mix of the colors that cover it, so it says where their border runs to a
small share of its width. `trace` runs these stages in order:

picture   The pixels as premultiplied floats, at no more than the detail that they have. `paper`
          evens out the light on a photographed drawing.
colors    Its `palette`, from the pixels that are no mix, and `labels`, the main color of each.
          The `background` is left out.
borders   The lines between unlike pixels, each once, placed by the coverage on both sides.
corners   The corners and junctions, which the pixels have rounded off.
regions   The borders after Clean, put together as each color's outlines.

For an SVG file, `stacking` lays them on each other. For Blender, `easing` mends some corners.

Lengths are in pixels, with x to the right and y down from the picture's top left corner.
"""

from .colors import MAX_COLORS
from .regions import Region
from .trace import Tracing, trace_image, traced

__all__ = ["MAX_COLORS", "Region", "Tracing", "trace_image", "traced"]
