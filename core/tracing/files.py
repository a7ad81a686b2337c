"""A tracing as an SVG file, whose page is the picture's."""

from ..arrays import Floats
from ..geometry.chains import cubics_of
from ..reduction import reduce_knots
from ..svg.paths import Subpath
from ..svg.writing import format_path
from .stacking import layers_of
from .trace import Tracing, hex_code

DECIMALS = 2  # of a pixel
# Viewers let the page shine through where two fills meet, so a line this wide lies under each seam.
SEAM_WIDTH = 1


def format_svg(tracing: Tracing) -> str:
    width, height = tracing.size
    page = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    lines, regions = [f'<svg xmlns="http://www.w3.org/2000/svg" {page}>'], tracing.regions
    for seams, outlines in layers_of(tracing):
        if seams:
            lines.append(f'  <g fill="none" stroke-width="{SEAM_WIDTH}" stroke-linejoin="round">')
            for number, chains in seams.items():
                data = _path_data(chains, closed=False)
                lines.append(f'    <path stroke="{hex_code(regions[number].color)}" d="{data}"/>')
            lines.append("  </g>")
        for number, chains in outlines.items():
            *color, opacity = regions[number].color
            paint = f'fill="{hex_code(color)}"' + f' fill-opacity="{opacity:g}"' * (opacity < 1)
            lines.append(f'  <path {paint} d="{_path_data(_merged(chains), closed=True)}"/>')
    return "\n".join([*lines, "</svg>\n"])


def _merged(chains: list[Floats]) -> list[Floats]:
    """Without the knots that only mark a junction. A viewer, unlike a mesh, has no use for them."""
    return [merged.points for merged in reduce_knots(chains, closed=True, method="EXACT")]


def _path_data(chains: list[Floats], closed: bool) -> str:
    return format_path([Subpath(complex(*c[0]), cubics_of(c), closed) for c in chains], DECIMALS)
