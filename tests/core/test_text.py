import pytest

from curvesmith.core import CurvesmithError
from curvesmith.core.text import read_text

TEXT = "shape;output\négg;œuf €\n"


@pytest.fixture
def read(tmp_path):
    def read(data, limit=1000):
        (tmp_path / "file.txt").write_bytes(data)
        return read_text(tmp_path / "file.txt", limit)

    return read


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode(read, encoding, mark, line_end):
    assert read((mark + TEXT.replace("\n", line_end)).encode(encoding)) == TEXT


def test_windows_1252(read):
    assert read(TEXT.encode("cp1252")) == TEXT


def test_a_stray_byte_in_utf8_is_not_read_as_another_encoding(read):
    with pytest.raises(CurvesmithError, match="line 3 is not UTF-8"):
        read(TEXT.encode() + b"\xe9")


@pytest.mark.parametrize("data", [b"PK\x03\x04\x14\x00\x00\x00", b"\x89PNG\r\n\x1a\n", b"a\x81"])
def test_binary_files_are_refused(read, data):
    with pytest.raises(CurvesmithError, match="not a text file"):
        read(data)


def test_size_limit(read):
    assert read(b"1234", limit=4) == "1234"
    with pytest.raises(CurvesmithError, match="over the limit"):
        read(b"12345", limit=4)


@pytest.mark.parametrize("name", ["missing.txt", "", "nul\0"])
def test_unreadable_paths(tmp_path, name):
    with pytest.raises(CurvesmithError, match="Cannot read"):
        read_text(tmp_path / name, 10)
