"""A tracing as an SVG file, whose page is the picture's."""

from ..arrays import Floats
from ..geometry.chains import cubics_of
from ..reduction import reduce_knots
from ..svg.paths import Subpath
from ..svg.writing import format_path
from .trace import Tracing, hex_code

DECIMALS = 2  # of a pixel
# Viewers let the page shine through where two fills meet, so a line this wide lies under each seam.
SEAM_WIDTH = 1


def format_svg(tracing: Tracing) -> str:
    width, height = tracing.size
    page = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    seams, fills = [], []
    for number, region in enumerate(tracing.regions):
        color, opacity = hex_code(region.color), region.color[3]
        if opacity == 1 and (under := [chain for at, chain in tracing.shared if at == number]):
            seams.append(f'    <path stroke="{color}" d="{_path_data(under, closed=False)}"/>')
        paint = f'fill="{color}"' + f' fill-opacity="{opacity:g}"' * (opacity < 1)
        fills.append(f'  <path {paint} d="{_path_data(_merged(region.chains), closed=True)}"/>')
    if seams:
        style = f'fill="none" stroke-width="{SEAM_WIDTH}" stroke-linejoin="round"'
        seams = [f'  <g id="seams" {style}>', *seams, "  </g>"]
    return "\n".join(
        [f'<svg xmlns="http://www.w3.org/2000/svg" {page}>', *seams, *fills, "</svg>\n"]
    )


def _merged(chains: list[Floats]) -> list[Floats]:
    """Without the knots that only mark a junction. A viewer, unlike a mesh, has no use for them."""
    return [merged.points for merged in reduce_knots(chains, closed=True, method="EXACT")]


def _path_data(chains: list[Floats], closed: bool) -> str:
    return format_path([Subpath(complex(*c[0]), cubics_of(c), closed) for c in chains], DECIMALS)
