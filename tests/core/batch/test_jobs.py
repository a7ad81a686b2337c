import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from curvesmith.core import CurvesmithError
from curvesmith.core.batch import tables
from curvesmith.core.batch.jobs import SCHEMA, Batch
from curvesmith.core.batch.sweeps import parse_sweep
from curvesmith.core.export.outputs import output_name
from curvesmith.core.text import read_text

CLEAN = """\
shape,output,length,width,pointiness
egg,œuf.stl,57.5mm,44mm,0.25
apple,apple.glb,,0.125,
"""
MEANING = [
    ("œuf.stl", "egg", {"length": 0.0575, "width": 0.044, "pointiness": 0.25}),
    ("apple.glb", "apple", {"width": 0.125}),
]
SEMICOLONS = CLEAN.replace(",", ";").replace(".5", ",5").replace("0.", "0,")
AS_JSON = [
    {"shape": "egg", "output": "œuf.stl", "length": "57.5mm", "width": 0.044, "pointiness": 0.25},
    {"Shape": "Apple", "output": "apple.glb", "length": None, "width": 0.125, "# note": 1},
]


def plan(text=None, sweeps=(), out=Path("out"), **options):
    table = text and tables.parse_table(text, SCHEMA)
    return list(
        Batch(out, table, sweeps=[parse_sweep(s, SCHEMA.columns) for s in sweeps], **options)
    )


def meaning(jobs):
    assert [job.error for job in jobs if job.error] == []
    return [(job.output, job.model.shape, job.model.values) for job in jobs]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("text", [CLEAN, SEMICOLONS, json.dumps(AS_JSON, ensure_ascii=False)])
def test_every_encoding_means_the_same(tmp_path, text, encoding):
    (tmp_path / "jobs").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert meaning(plan(read_text(tmp_path / "jobs", 1000))) == MEANING


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t"),
        SEMICOLONS.replace(";", "\t"),
        CLEAN.replace(",", " ,  "),
        CLEAN.replace(",", "\u00a0,"),
        CLEAN.replace("\n", ",,\n,,,,\n\n"),
        "".join(f",{line}\n" for line in CLEAN.splitlines()),
        CLEAN.replace("shape,output", "SHAPE,Output").replace("egg", "Egg").replace("mm", " MM"),
        CLEAN.replace("57.5mm", '"57,5 mm"'),
        CLEAN.replace("0.25", "25%"),
        CLEAN.replace("egg", "ｅｇｇ").replace("57.5mm", "５７．５ｍｍ"),
        CLEAN.replace("length", "Length (mm)").replace("57.5mm", "57.5"),
        CLEAN.replace("pointiness", "pointiness,#notes").replace("0.25", "0.25,for Ann"),
        CLEAN + "# spares\nshape,output,length,width,pointiness\n",
        "Eggs, by length; spring\nShape\n\n" + CLEAN,
        "[Draft] eggs;;;;\n" + SEMICOLONS,
        "sep=;\n" + SEMICOLONS,
        json.dumps({"jobs": AS_JSON}, indent=2),
        "\n".join(map(json.dumps, AS_JSON)),
    ],
)
def test_every_layout_means_the_same(text):
    assert meaning(plan(text)) == MEANING


def test_three_decimals_follow_the_rest_of_the_file():
    assert plan("shape;radius\nsphere;1,250")[0].model.values == {"radius": 1.25}
    assert plan("shape;radius\nsphere;1.250\nsphere;0.5")[0].model.values == {"radius": 1.25}
    for text in ("shape;radius\n\nsphere;1.250", 'shape,radius\n\nsphere,"1,250"'):
        [job] = plan(text)
        assert job.place == "row 3"
        assert "ambiguous" in job.error


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Title\nshape,lenght\negg,1", "row 2: unknown column 'lenght'; the nearest is 'length'"),
        ("shape,width,Width\negg,1,2", "row 1: there are two columns 'width'"),
        ("shape,width (furlong)\negg,1", "row 1: unknown unit"),
        ("egg,a.stl,57mm", "no row names the columns"),
        ("shape,output\n", "no jobs"),
        ('shape,output\negg,"a\n' + "egg,b\n" * 30_000, "row 2 has a quote"),
        ('[{"shape": "egg"}\n{"shape": "egg"}]', "line 2 is not valid JSON"),
        ('[{"points": ' + "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_an_unusable_file_names_its_cause(text, cause):
    with pytest.raises(CurvesmithError, match=cause):
        plan(text)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("eg,a,,", "unknown shape 'eg'; the nearest is 'egg'"),
        ("sphere,a,1,", "sphere has no length"),
        ("egg,a,-1,", "length must be between"),
        ("egg,a,,2.5", "whole number"),
        ("egg,a,57,5,8", "under no heading"),
        ("egg,a.stll,,", "the nearest is 'stl'"),
        ("egg,a.svg,,", "only curves"),
        ("mesh,a,,", "needs a patch file"),
        (",a,,", "no shape is named"),
        ("egg,../a,,", "leave the output folder"),
        ("egg,b/../../a,,", "leave the output folder"),
        ("egg,..\\a,,", "leave the output folder"),
        ("egg,/a,,", "leave the output folder"),
        ("egg,C:a,,", "leave the output folder"),
        ("egg,nul.stl,,", "every system"),
        ("egg,.hidden,,", "every system"),
        ("egg,what?,,", "every system"),
        (f"egg,{'é' * 130},,", "longer than"),
        ("egg,./FIRST.STL,,", "already the output of row 2"),
    ],
)
def test_a_bad_row_fails_alone(row, cause):
    first, bad, last = plan(f"shape,output,length,resolution\negg,first,,\n{row}\negg,last,,")
    assert not first.error and not last.error
    assert bad.place == "row 3"
    assert cause in bad.error


def test_bad_json_jobs_fail_alone():
    jobs = plan('[{"shape": "egg", "widht": 1}, 7, {"length": NaN}, {"q": 1, "q": 2}, {"q": 2}]')
    causes = ["nearest is 'width'", "is an object", "not a number", "given twice", ""]
    assert all(cause in job.error for cause, job in zip(causes, jobs, strict=True))
    assert jobs[-1].model.values == {"q": 2}


def test_a_link_does_not_lead_out_of_the_folder(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/link").symlink_to(tmp_path)
    assert "leave" in plan("shape,output\negg,link/a", out=tmp_path / "out")[0].error


@given(st.text("ab./\\: \0é", max_size=10))
def test_no_name_leaves_the_folder(text):
    try:
        name = output_name(text, "stl")
    except CurvesmithError:
        return
    assert Path("/out", name).resolve().is_relative_to(Path("/out").resolve())


def test_too_many_jobs_are_refused(monkeypatch):
    with pytest.raises(CurvesmithError, match="limit is 1,000,000"):
        plan(sweeps=["length=1:2:2000", "width=1:2:2000"])
    monkeypatch.setattr(tables, "MAX_JOBS", 2)
    with pytest.raises(CurvesmithError, match="more than 2 jobs"):
        plan("shape\negg\negg\negg")


def test_sweeps_make_a_grid():
    jobs = plan(sweeps=["length=50mm:6cm:11", "Resolution=4,8"])
    assert [job.model.values for job in jobs] == [
        {"length": mm / 1000, "resolution": n} for mm in range(50, 61) for n in (4, 8)
    ]
    assert jobs[3].output == "egg_length-51mm_resolution-8.stl"


def test_a_sweep_of_whole_numbers_needs_no_count():
    jobs = plan(sweeps=["Seed=3:36"], defaults={"shape": "apple"})
    assert [job.model.values["seed"] for job in jobs] == list(range(3, 37))


def test_a_sweep_repeats_each_row_and_flags_fill_empty_cells():
    jobs = plan(
        "shape,output,width\negg,a.obj,\nsphere,,", ["resolution=2,3"], defaults={"width": "2"}
    )
    assert meaning(jobs) == [
        ("a_resolution-2.obj", "egg", {"width": 2, "resolution": 2}),
        ("a_resolution-3.obj", "egg", {"width": 2, "resolution": 3}),
        ("sphere_0002_resolution-2.stl", "sphere", {"resolution": 2}),
        ("sphere_0002_resolution-3.stl", "sphere", {"resolution": 3}),
    ]


@pytest.mark.parametrize(
    "text", ["length", "length=1:2", "length=1:2:0", "length=a:b:2", "lenth=1"]
)
def test_bad_sweeps_are_refused(text):
    with pytest.raises(CurvesmithError, match="length"):
        plan(sweeps=[text])


def test_curves_read_alike_from_cells_and_lists():
    [row] = plan('shape,family,q,points,weights\ncurve,Lupaş,0.5,"0,0 1,2 3,0",1 2 1')
    [job] = plan(
        '[{"family": "LUPAS", "q": 0.5, "points": [[0, 0], [1, 2], [3, 0]], "weights": [1, 2, 1]}]'
    )
    assert row.model.values == job.model.values
    assert row.model.curve().weights.tolist() == [1, 2, 1]


def test_a_rehearsal_finds_what_only_meshing_shows():
    [job] = plan("shape,deviation\negg,1e-12")
    assert not job.error
    assert "above the limit" in job.rehearse()


def test_a_flag_that_no_job_could_use_is_refused():
    [job] = plan(sweeps=["radius=1"], defaults={"shape": "sphere", "length": "3"})
    assert "sphere has no length" in job.error
