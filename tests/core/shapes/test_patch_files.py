"""Reading, welding and writing patches of any origin."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from surfaces import as_trimesh, bpt, cube, dense_points, points_on

from curvesmith.core import CurvesmithError
from curvesmith.core.shapes import Surface, read_patches, shape, write_patches
from curvesmith.core.shapes.files.patch_files import write_parts

EGG = shape("egg").patches
EGG_FILE = bpt(EGG)


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "model.bpt").write_bytes(text.encode(encoding))
        return read_patches(tmp_path / "model.bpt")

    return read


def newell(patches):
    points, indices = np.unique(patches.reshape(-1, 3), axis=0, return_inverse=True)
    rows = [",".join(map(str, row)) for row in indices.reshape(-1, 16) + 1]
    coordinates = [",".join(map(repr, point)) for point in points.tolist()]
    return "\n".join([str(len(rows)), *rows, str(len(points)), *coordinates])


def test_writing_and_reading_loses_nothing(tmp_path):
    write_patches(tmp_path / "peach.bpt", shape("peach"))
    assert np.array_equal(read_patches(tmp_path / "peach.bpt").patches, shape("peach").patches)
    assert (tmp_path / "peach.bpt").read_text().startswith("8\n3 3\n")


def test_a_failed_write_leaves_nothing(tmp_path):
    (tmp_path / "folder").mkdir()
    for path in (tmp_path / "folder", tmp_path / "missing" / "a.bpt"):
        with pytest.raises(CurvesmithError, match=r"[Cc]annot write"):
            write_patches(path, shape("egg"))
    assert [path.name for path in tmp_path.iterdir()] == ["folder"]


@pytest.mark.parametrize("files", [1, 8])
def test_threads_write_whole_files_of_their_own(tmp_path, files):
    eggs = [shape("egg", length=length) for length in range(1, 9)]

    def write(k):
        for _ in range(10):
            write_patches(tmp_path / f"{k % files}.bpt", eggs[k])

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(write, range(8)))
    assert len(list(tmp_path.iterdir())) == files
    for k in range(files):
        found = read_patches(tmp_path / f"{k}.bpt").patches
        assert any(np.array_equal(found, egg.patches) for egg in eggs[k::files])


@pytest.mark.parametrize("meters", [0, -1, np.nan, np.inf, "1", None])
def test_a_unit_must_have_a_length(tmp_path, meters):
    with pytest.raises(CurvesmithError, match="meters must be"):
        write_patches(tmp_path / "egg.step", shape("egg"), meters=meters)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["egg.stl", "egg.OBJ", "egg.3mf", "egg.blend"])
def test_patches_do_not_pose_as_a_mesh(tmp_path, name):
    (tmp_path / name).write_text("old")
    with pytest.raises(CurvesmithError, match="is for meshes"):
        write_patches(tmp_path / name, shape("egg"))
    assert (tmp_path / name).read_text() == "old"


@pytest.mark.parametrize("name", ["egg", "egg.txt", "egg-57.5mm", "e" * 250 + ".bpt"])
def test_any_other_name_gets_patches(tmp_path, name):
    if len(name) > 200 and os.name == "nt":
        pytest.skip("Windows limits the whole path")
    write_patches(tmp_path / name, shape("egg"), meters=np.float32(0.001))
    assert np.array_equal(read_patches(tmp_path / name).patches, EGG)


def test_no_file_is_written_with_more_patches_than_can_be_read(tmp_path):
    with pytest.raises(CurvesmithError, match="not 10,008"):
        write_parts(tmp_path / "eggs.bpt", [("Egg", shape("egg"))] * 1251)


def test_newells_form(read):
    assert np.array_equal(read(newell(EGG)).patches, EGG)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: "\ufeff" + text.replace("\n", "\r\n"),
        lambda text: text.replace(" ", "\t"),
        lambda text: text.replace(" ", ","),
        lambda text: text.replace(" ", ", ").replace("\n", ",\n\n"),
        lambda text: text.replace(" ", " , "),
        lambda text: text.replace(" ", ";").replace(".", ","),
        lambda text: text.replace(" ", ";"),
        lambda text: text.replace(".", ","),
        lambda text: text.replace(" ", "\xa0 ").replace("-", "−"),
        lambda text: "An egg\n# of eight patches\n" + text.replace("3 3\n", "3 3  # cubic\n"),
        lambda text: "3D egg, 2024\n" + text,
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_files_as_people_save_them(read, change, encoding):
    assert read(change(EGG_FILE), encoding).patches == pytest.approx(EGG, abs=1e-8)


def replace_line(text, number, line):
    lines = text.split("\n")
    lines[number - 1] = line
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no patches"),
        ("0", "line 1: expected the number of patches"),
        ("99999999999\n3 3", "line 1: .* to 10,000"),
        ("10000\n15 15", "line 2: .*over 250,000 control points"),
        (replace_line(EGG_FILE, 1, "9"), "line 137: the file ends"),
        (replace_line(EGG_FILE, 1, "7"), "line 121: the file goes on"),
        (replace_line(EGG_FILE, 19, "3 99"), "line 19: .*degrees from 1 to 15"),
        (replace_line(EGG_FILE, 5, "1 2"), "line 5: expected a point"),
        (replace_line(EGG_FILE, 5, "1 two 3"), "line 5: .*'1 two 3'"),
        (replace_line(EGG_FILE, 5, "1 nan 3"), "line 5"),
        (replace_line(EGG_FILE, 5, "1 1e999 3"), "line 5: coordinates must be within"),
        ("\n\n" + replace_line(EGG_FILE, 5, "1 2 3 4"), "line 7"),
        (replace_line(newell(EGG), 3, "1," * 15 + "63"), "line 3: there is no point 63"),
        (replace_line(newell(EGG), 3, "1," * 15 + "0"), "line 3: .*found 0"),
        (bpt(np.zeros((1, 4, 4, 3))), "no area"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_a_broken_file_names_its_line(read, text, message):
    with pytest.raises(CurvesmithError, match=f"model.bpt: .*{message}"):
        read(text)


def test_unequal_degrees_keep_their_order(read):
    patch = np.random.default_rng(1).random((1, 3, 5, 3))
    assert read(bpt(patch)).patches == pytest.approx(patch, abs=1e-8)


def test_mixed_degrees_are_raised_and_still_join(read):
    faces = list(cube())
    faces[0] = points_on(cube()[:1], np.linspace(0, 1, 4), np.linspace(0, 1, 3))[0]
    surface = read(bpt(faces))
    assert dense_points(surface, 5) == pytest.approx(dense_points(Surface(cube()), 5), abs=1e-8)
    assert (surface.volume, surface.area) == pytest.approx((1, 6))


@given(st.randoms(), st.integers(1, 5))
def test_patches_in_any_order_and_direction_come_out_welded(random, resolution):
    patches = [p[:: random.choice([1, -1]), :: random.choice([1, -1])] for p in EGG]
    patches = [p.swapaxes(0, random.choice([0, 1])) for p in random.sample(patches, 8)]
    noise = np.random.default_rng(0).uniform(-5e-7, 5e-7, EGG.shape)
    surface = Surface(patches + noise)
    mesh = surface.mesh(resolution)
    assert as_trimesh(mesh).is_volume
    assert len(mesh.vertices) == len(shape("egg").mesh(resolution).vertices)
    assert not mesh.layout.sharp_edges.any()
    assert surface.volume == pytest.approx(shape("egg").volume, rel=1e-5)


def test_each_piece_is_turned_outwards():
    surface = Surface(np.concatenate([EGG, EGG[:, ::-1] + 5]))
    assert surface.volume == pytest.approx(2 * shape("egg").volume)
    dome = Surface(EGG[:4, ::-1])
    assert dome.volume is None
    assert as_trimesh(dome.mesh()).face_normals[:, 2].min() > 0


def test_a_sheet_keeps_its_side():
    assert as_trimesh(Surface(cube()[4:5]).mesh()).face_normals[:, 2] == pytest.approx(1)
    assert as_trimesh(Surface(cube()[4:5, ::-1]).mesh()).face_normals[:, 2] == pytest.approx(-1)


def test_creases_and_only_creases_are_sharp():
    assert Surface(cube()).mesh(3).layout.sharp_edges.sum() == 12 * 3
    mesh = Surface(np.concatenate([EGG[:2, ::-1], EGG[2:4]])).mesh(3)
    sharp = mesh.vertices[mesh.layout.edges[mesh.layout.sharp_edges]]
    assert len(sharp) == 12 and np.ptp(sharp[..., 2]) == 0  # the open rim


@pytest.mark.parametrize(
    ("sections", "least"),
    [
        ([[(0, 0), (3, 2), (-3, 2), (0, 0)]], 3),
        ([[(1, 0), (1, 1), (-1, 1), (-1, 0)], [(-1, 0), (-1, -1), (1, -1), (1, 0)]], 2),
    ],
)
def test_tubes_of_few_patches_do_not_collapse(sections, least):
    mesh = Surface([[[(x, y, z) for x, y in s] for z in (0, 1)] for s in sections]).mesh(1)
    assert mesh.resolution == least
    assert as_trimesh(mesh).area_faces.min() > 0.01


def test_deviation_counts_the_outline_of_a_flat_patch():
    quarter_disc = shape("sphere").patches[:1] * (1, 1, 0)
    resolution = Surface(quarter_disc).mesh(deviation=1e-3).resolution
    assert 1 - np.cos(np.pi / 4 / resolution) < 1e-3
    assert Surface(cube()).mesh(deviation=1e-6).resolution == 1


@pytest.mark.parametrize(
    "patches",
    ["egg", [], [[1, 2], [3]], np.zeros((1, 1, 4, 3)), np.zeros((0, 4, 4, 3)), EGG * np.nan],
)
def test_bad_arrays(patches):
    with pytest.raises(CurvesmithError):
        Surface(patches)


def test_limits_of_a_patch_mesh():
    with pytest.raises(CurvesmithError, match="at most 362 for 16 patches"):
        Surface(np.concatenate([EGG, EGG + 5])).mesh(400)
    with pytest.raises(CurvesmithError, match="all-quad topology"):
        Surface(EGG).mesh(topology="QUADS")


@pytest.mark.parametrize(("most", "fits"), [(32, True), (31, False)])
def test_unlike_patches_count_at_the_degree_that_all_are_raised_to(
    tmp_path, monkeypatch, most, fits
):
    monkeypatch.setattr("curvesmith.core.shapes.files.patch_files.MAX_POINTS", most)
    random = np.random.default_rng(0)
    (tmp_path / "a.bpt").write_text(bpt([random.random((2, 4, 3)), random.random((2, 2, 3))]))
    if fits:
        assert len(read_patches(tmp_path / "a.bpt").patches) == 2
    else:
        with pytest.raises(CurvesmithError, match="over 31 control points"):
            read_patches(tmp_path / "a.bpt")
