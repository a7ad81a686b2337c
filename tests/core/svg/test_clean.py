"""CLEAN on small SVG files that FIT bows, skews or leaves jagged."""

import io
from pathlib import Path

import numpy as np
import pytest
import svgelements
from benchmarks import redraw, referee
from designs import outline

from curvesmith.core.reduction import Options
from curvesmith.core.svg.document import Document
from curvesmith.core.svg.reduction import reduce_document

CASES = Path(__file__).parents[2] / "fixtures" / "cases" / "svg"
PIXEL = 0.0254 / 96


def cleaned(name, pixels=None):
    """The file's text before and after."""
    text = (CASES / f"{name}.svg").read_text(encoding="utf-8")
    document = Document(text)
    reduce_document(document, Options(method="CLEAN", tolerance=pixels and pixels * PIXEL))
    return text, document.to_bytes().decode()


def outlines(text):
    page = svgelements.SVG.parse(io.StringIO(text), reify=False)
    return [100 * outline(e.values["d"]) for e in page.elements() if "d" in e.values]


@pytest.mark.parametrize("name", ["rounded-rect-bows", "polygon-16-bows", "circle-4-knots-to-3"])
def test_clean_art_keeps_its_bytes(name):
    before, after = cleaned(name)
    assert after == before


def test_a_heart_comes_out_symmetric():
    (heart,) = outlines(cleaned("heart-loses-symmetry")[1])
    assert len(heart) // 3 <= 14 and redraw.is_mirrored(heart, 0, 1e-9)


def test_specks_do_not_set_the_tolerance_of_a_circle():
    counts = [len(chain) // 3 for chain in outlines(cleaned("default-does-nothing-specks")[1])]
    assert counts == [4] * 6


def test_frames_do_not_set_the_tolerance_of_a_gear():
    before, after = (outlines(text)[2] for text in cleaned("default-ruins-small-gear"))
    assert len(after) < len(before) / 4
    assert referee.distance(before, after, 0.05) < 0.002 * np.linalg.norm(np.ptp(before, axis=0))


@pytest.mark.parametrize("pixels", [1.5, None])
def test_bumpy_walls_become_six_lines(pixels):
    (walls,) = outlines(cleaned("bumpy-walls-stay-curved", pixels)[1])
    assert len(walls) // 3 == len(redraw.lines(walls)) == 6


@pytest.mark.parametrize("pixels", [1, None])
def test_a_staircase_becomes_a_circle(pixels):
    (circle,) = outlines(cleaned("staircase-no-hint", pixels)[1])
    assert len(circle) // 3 == 4 and redraw.turns(circle).max() < 0.1


@pytest.mark.parametrize("name", ["finger-joints", "saw", "qr-code", "resistor-and-wave"])
def test_a_design_that_looks_rough_keeps_its_bytes(name):
    before, after = cleaned(f"../designs/{name}")
    assert after == before


@pytest.mark.parametrize("name", ["histogram", "line-chart", "island"])
def test_a_chart_or_a_map_is_the_same_picture(name):
    (before,), (after,) = map(outlines, cleaned(f"../designs/{name}"))
    assert referee.distance(before, after, 0.3) < 0.001 * np.linalg.norm(np.ptp(before, axis=0))
