"""The one place that reads a user's text file, however it was saved.

A byte-order mark decides the encoding. Without one, UTF-16 and UTF-32 show in where their zero
bytes fall, and what is not UTF-8 is taken as Windows-1252. A mix of the two is refused.
"""

import codecs
import os
import re
from pathlib import Path

from .errors import CurvesmithError

MEGABYTE = 1_000_000

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")


def read_text(path: str | os.PathLike[str], max_bytes: int) -> str:
    """The file's text, with no byte-order mark and every line end as a line feed."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        raise CurvesmithError(f"Cannot read {path}: {_reason(error)}") from None
    if len(data) > max_bytes:
        raise CurvesmithError(f"{path.name} is over the limit of {max_bytes / MEGABYTE:g} MB")

    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _is_mostly_utf8(data):
                line = len(data[: error.start + 1].splitlines())
                raise CurvesmithError(
                    f"{path.name}: line {line} is not UTF-8 like the rest; save the file again"
                ) from None
            continue
        text = text.lstrip("\ufeff").removesuffix("\x1a")  # DOS ends its files with Ctrl-Z
        if not _CONTROL_CHARACTER.search(text):
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise CurvesmithError(f"{path.name} is not a text file in UTF-8, UTF-16 or Windows-1252")


def _reason(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)


def _is_mostly_utf8(data: bytes) -> bool:
    """Windows-1252 text seldom happens to hold a valid UTF-8 sequence, as "ß“" does."""
    text = data.decode("utf-8", errors="replace")
    return len(re.findall(r"[^\x00-\x7f]", text)) >= 2 * text.count("\ufffd")


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    if 0 not in data:
        return ("utf-8", "cp1252")
    # Digits, separators and line ends have their zero bytes at the high end.
    order = "le" if data[1::2].count(0) > data[::2].count(0) else "be"
    return (f"utf-32-{order}", f"utf-16-{order}")
