import pytest

from curvesmith.core.shapes.files.step import count_faces, format_step


@pytest.fixture
def exported(tmp_path):
    from step_files import read_step  # here, so that only a test is skipped without Open CASCADE

    def export(surface, name="Part", meters_per_unit=1):
        path = tmp_path / "part.step"
        path.write_text(format_step(surface, name, meters_per_unit), encoding="ascii")
        part = read_step(path)
        assert part.faces == count_faces(surface)
        return part

    return export
