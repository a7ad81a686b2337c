"""The library as a script writer uses it."""

import gzip
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest

import curvesmith
from curvesmith.core import QCurve, files, polyline, q_basis, reduce_knots, reduce_svg, shape

ROOT = Path(__file__).parents[2]
SVG = '<svg xmlns="http://www.w3.org/2000/svg"><!-- é --><path d="M0 0L10 0L20 0L30 0"/></svg>'


def test_there_is_one_version():
    manifest, project = (
        tomllib.loads((ROOT / name).read_text(encoding="utf-8"))
        for name in ("blender_manifest.toml", "pyproject.toml")
    )
    assert curvesmith.__version__ == manifest["version"] == project["project"]["version"]


def test_names_work_in_any_letter_case():
    line = polyline([(0, 0), (1, 0), (2, 0)])
    assert len(reduce_knots(line, method="clean", treat_as="Exact").points) == 4
    assert QCurve(line, 2, family="lupas").family == "LUPAS"
    assert q_basis(1, 2, 0.5, "Lupas") == pytest.approx([0.5, 0.5])


def test_a_vase_is_a_shape_and_a_seed_alone_varies():
    assert np.ptp(shape("Vase", height=0.2).mesh().vertices[:, 2]) == pytest.approx(0.2)
    assert np.array_equal(
        shape("apple", seed=3).points, shape("apple", seed=3, variation=0.5).points
    )
    assert not np.array_equal(shape("apple", seed=3).points, shape("apple").points)


@pytest.mark.parametrize(
    ("write", "read"),
    [
        (str, str),
        (str.encode, bytes.decode),
        (lambda text: gzip.compress(text.encode()), lambda data: gzip.decompress(data).decode()),
    ],
)
def test_an_svg_comes_back_as_it_was_given(write, read):
    new, report = reduce_svg(write(SVG), "fit")
    assert (report.knots_before, report.knots_after) == (4, 2)
    assert "<!-- é -->" in read(new) and "20" not in read(new).partition("<path")[2]


def test_on_windows_a_file_is_replaced_once_its_viewer_lets_go(tmp_path, monkeypatch):
    replace, refusals = Path.replace, [PermissionError(13, "Access is denied")] * 2

    def held(source, target):
        if refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(sys, "platform", "win32")
    with files.whole_file(tmp_path / "egg.stl") as partial:
        partial.write_text("egg")
    assert (tmp_path / "egg.stl").read_text() == "egg"
