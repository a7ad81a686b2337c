"""Blender's importer gets each shape of an SVG in its place and color."""

import bpy
import numpy as np
import pytest

from curvesmith.addon.worker.curve_files import import_svg, visible_figures
from curvesmith.core.svg.document import Document

SQUARE = '<path id="a" d="M0 0H2V2H0z"/>'


@pytest.fixture
def imported():
    """Each shape's color and box, in the units of the file, and the notes."""

    def run(body):
        size = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
        notes = import_svg(Document(f"<svg {size}>{body}</svg>"), "a")
        shapes = []
        for figure in visible_figures()[0]:
            points = figure.chains[0][0][:, 0, :2] * [1000, -1000]
            box = np.rint([points.min(axis=0), points.max(axis=0)]) + np.array([0, 100])
            shapes.append((figure.fill, *box.ravel().tolist()))
        return sorted(shapes, key=lambda shape: shape[1:]), notes

    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    yield run
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def test_every_copy_has_its_own_place_and_color(imported):
    assert imported(
        f'<defs>{SQUARE}</defs><symbol id="s" viewBox="-1 -1 4 4"><use href="#a"/></symbol>'
        '<use href="#a" x="1" width="50" fill="red"/>'
        '<g fill="lime"><use xlink:href="#a" transform="translate(10) rotate(90 1 2)"/></g>'
        '<use href="#s" x="20" width="40" height="40"/>'
        '<svg x="60" y="8" width="20" height="20" viewBox="0 0 2 2"><circle r="1"/></svg>'
    ) == (
        [
            ("#ff0000", 1, 0, 3, 2),
            ("#00ff00", 11, 1, 13, 3),
            ("#000000", 30, 10, 50, 30),
            ("#000000", 50, -2, 70, 18),
        ],
        [],
    )


def test_a_color_may_be_written_in_any_way(imported):
    same = ["rgb(100%,40%,0%)", "RGB(255, 102, 0)", "rgba(255 102 0 / .5)", "hsl(24deg, 100%, 50%)"]
    same += ["#F60", "#f608", "#ff660080", "currentColor"]
    fills = [*same, "url(#gradient)", "#12"]
    shapes, notes = imported(
        "".join(
            f'<rect x="{x}" width="1" height="1" color="#f60" fill="{fill}"/>'
            for x, fill in enumerate(fills)
        )
    )
    assert [shape[0] for shape in shapes[: len(same)]] == ["#ff6600"] * len(same)
    assert notes == ["2 fill(s) lost: Blender imports only plain colors"]


def test_hidden_layers_are_left_out_and_counted(imported):
    assert imported(
        f'<style>.off {{display: none}}</style><g class="off">{SQUARE}</g>'
        '<g visibility="hidden"><circle r="1"/></g><circle r="2" display="none"/>'
        '<use href="#a" x="5"/>'
    ) == ([("#000000", 5, 0, 7, 2)], ["3 hidden shape(s) left out"])
