import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from mesh_files import read_mesh
from PIL import Image

from curvesmith.addon.cli import batch, enlarge, export, fit, parsing, reduce, trace

COMMANDS = ("shape", "revolve", "curve", "mesh", "fit", "batch", "reduce", "trace", "enlarge")


def run_python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60)


def test_shape_prints_one_line_and_none_of_blenders(curvesmith):
    result = curvesmith("shape Egg --width 44 --unit mm -o new/egg.glb --length", "2.2 in")
    assert (result.code, result.err) == (0, "")
    assert result.out == f"{Path('new/egg.glb')}: 512 faces, 44 × 44 × 55.88 mm\n"
    assert read_mesh(Path("new/egg.glb")).extents[1] == pytest.approx(0.05588)


def test_verbose_shows_blenders_messages(curvesmith):
    result = curvesmith("curve --q -1e-1 -o curve.obj --verbose")
    assert result.code == 0
    assert "OBJ export" in result.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("shap egg", "the nearest is 'shape'"),
        ("shape eg -o a.stl", "the nearest is 'egg'"),
        ("shape egg", "-o/--output"),
        ("shape egg --lenght 1 -o a.stl", "the nearest is '--length'"),
        ("shape egg --radius 1 -o a.stl", "egg has no radius"),
        ("shape egg --length -5mm -o a.stl", "length must be between"),
        ("shape egg --length nan -o a.stl", "not a number"),
        ("shape egg --resolution 100000 -o a.stl", "resolution must be between"),
        ("shape egg --deviation 1e-12 -o new/a.stl", "above the limit"),
        ("shape egg --unit furlong -o a.stl", "unknown unit"),
        ("shape egg -o a.3mf", "unknown file format"),
        ("shape egg -o a", "needs an extension"),
        ("shape egg -o taken/a.stl", "cannot write"),
        ("shape egg -o folder.stl", "cannot write"),
        ("curve --family lupas --q 0 -o a.stl", "q"),
        ("curve --points 1,1;1,1 -o a.stl", "points"),
        ("curve --points 0,0;1,1 --degree 3 -o a.stl", "needs 4 points"),
        ("mesh missing.bpt -o a.stl", "missing.bpt"),
        ("mesh taken -o a.stl", "taken"),
        ("batch --out a", "job file or --sweep"),
        ("batch --sweep length=1,2", "--out"),
        ("batch jobs.xls --out a", "save it as .xlsx or CSV"),
        ("batch taken --out a", "no row names the columns"),
        ("batch --sweep length=1,2 --out taken", "cannot write"),
        ("batch --sweep length=1,2 --out a --jobs -1", "--jobs"),
        ("enlarge missing.png -o a.png", "no file"),
        ("enlarge taken -o a.png --factor 9", "factor must be"),
        ("enlarge taken -o ./taken", "overwrite the input"),
        ("enlarge taken -o a.png", "taken"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(refused, line, cause):
    Path("taken").write_text("words")
    Path("folder.stl").mkdir()
    assert cause in refused(line)


def test_help_has_examples_and_starts_no_blender():
    result = run_python(
        "import sys; from curvesmith.addon.cli import main\n"
        f"codes = [main([*command.split(), '--help']) for command in {('', *COMMANDS)}]\n"
        "sys.exit(any(codes) or main(['--version']) or 'bpy' in sys.modules)"
    )
    assert result.returncode == 0
    assert result.stdout.count("examples:") == 1 + len(COMMANDS)


def test_every_example_in_help_and_docs_parses(curvesmith):
    text = "".join(curvesmith(f"{command} --help").out for command in ("", *COMMANDS))
    text += (Path(__file__).parents[2] / "docs/command-line.md").read_text(encoding="utf-8")
    examples = re.findall(rf"^ *curvesmith ((?:{'|'.join(COMMANDS)}) .*)", text, re.MULTILINE)
    assert len(examples) > 20
    for example in examples:
        assert parsing.parse(
            shlex.split(example, True), (export, fit, batch, reduce, trace, enlarge)
        ).run


def test_without_bpy_the_command_says_what_is_missing(refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "bpy", None)  # how Python marks a module as absent
    assert "bpy, is missing" in refused("shape egg -o egg.stl")
    assert "bpy, is missing" in refused("batch --sweep length=1,2 --out eggs")


def test_enlarge_writes_a_larger_copy(curvesmith):
    mask = np.zeros((6, 8), np.uint8)
    mask[:, 4:] = 255
    Image.fromarray(mask).save("mask.png")
    result = curvesmith("enlarge mask.png --factor 2.5 -o large.png")
    assert (result.code, result.out) == (0, "large.png: 20 × 15 pixels\n")
    row = np.array(Image.open("large.png").convert("L"), dtype=int)[7]
    assert (row[0], row[-1], len(row)) == (0, 255, 20)
    assert (np.diff(row) >= 0).all()
    assert np.array_equal(Image.open("mask.png"), mask)
