import os

import pytest

from curvesmith.core import CurvesmithError
from curvesmith.core.files import whole_file


def test_a_file_appears_only_when_it_is_whole(tmp_path):
    target = tmp_path / "a/b/c.txt"
    with whole_file(target) as partial:
        partial.write_text("new")
        assert not target.exists()
    assert list(target.parent.iterdir()) == [target] and target.read_text() == "new"


def test_a_failure_leaves_no_file_and_no_new_folder(tmp_path):
    with pytest.raises(KeyError), whole_file(tmp_path / "a/b/c.txt") as partial:
        partial.write_text("half")
        raise KeyError
    assert not list(tmp_path.iterdir())


def test_the_old_file_stays_if_nothing_is_written_and_hands_on_its_mode(tmp_path):
    target = tmp_path / "c.txt"
    target.write_text("old")
    target.chmod(0o700)
    with whole_file(target):
        pass
    assert target.read_text() == "old"
    with whole_file(target) as partial:
        partial.write_text("new")
    assert os.name != "posix" or target.stat().st_mode & 0o777 == 0o700


def test_a_refusal_is_the_users_error(tmp_path):
    (tmp_path / "a").touch()
    with pytest.raises(CurvesmithError, match="cannot write"), whole_file(tmp_path / "a/c.txt"):
        pass
