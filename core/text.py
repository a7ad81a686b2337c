"""The one place that reads a user's text file, however it was saved.

A byte-order mark decides the encoding, and then one that the user or the file names. Otherwise
UTF-16 and UTF-32 show in where their zero bytes fall, and what is not UTF-8 is taken as
Windows-1252. A mix of the two is refused.
"""

import codecs
import os
import re
from pathlib import Path
from typing import NamedTuple

from .errors import CurvesmithError
from .names import quoted

MEGABYTE = 1_000_000

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")
# Programs that name one of these often write the larger set that Windows has under that name.
_SUPERSETS = {"shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949"}
_SUPERSETS |= {"big5": "cp950", "tis-620": "cp874"}
# The letters that one word may hold, by language. Italian puts its accents last.
_WESTERN_WORD = re.compile(
    r"[a-zàâæçéèêëîïôœùûüÿ]+|[a-zäöüõßšž]+|[a-záéíñóúüºª]+|[a-záâãàçéêíóôõú]+|[a-zåäöæøé]+"
    r"|[a-záðéíóúýþæö]+|[a-zàçéèíïóúü]+|[a-z]*[ìò]|[a-z]+ò[a-z]+|[a-z]*[µ²³]m?"
)
# What Windows-1252 makes of the letters of Mac Roman, as in 'cafŽ' and '€pfel'.
_MISREAD_MAC_LETTER = re.compile(r"[a-z][ŠŒŽŸ‡ˆ‰‹›˜¾¿]|(?<!\d)[€ƒ†‡ˆ‰˜™§][a-z]")


class EncodingError(CurvesmithError):
    """Naming the file's encoding may help."""


class Decoded(NamedTuple):
    text: str  # exactly as saved, with its mark and line ends
    encoding: str
    guessed: bool = False

    @property
    def plain(self) -> str:
        """With no byte-order mark, and every line end as a line feed."""
        text = self.text.lstrip("\ufeff").removesuffix("\x1a")  # DOS ends its files with Ctrl-Z
        return text.replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: str | os.PathLike[str], max_bytes: int) -> str:
    return decode(read_bytes(Path(path), max_bytes), Path(path).name).plain


def read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        raise CurvesmithError(f"Cannot read {path}: {_reason(error)}") from None
    if len(data) > max_bytes:
        raise CurvesmithError(f"{path.name} is over the limit of {max_bytes / MEGABYTE:g} MB")
    return data


def encoding_named(name: str) -> str:
    """Python's name for it."""
    name = re.sub(r"(?i)^(x-|windows-(?=\d{3}$))", "", name.strip())
    name = {"windows-31j": "cp932", "874": "cp874"}.get(name.lower(), name)
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise CurvesmithError(f"unknown encoding {quoted(name)}; try one like cp1251") from None
    return codecs.lookup(name).name


def decode(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    """The text of the file called `name`."""
    candidates = _likely_encodings(data, encoding and encoding_named(encoding))
    for candidate in candidates:
        try:
            text = data.decode(candidate)
        except UnicodeError as error:
            if candidate == "utf-8" and _is_mostly_utf8(data):
                line = len(data[: getattr(error, "start", 0) + 1].splitlines())
                raise EncodingError(
                    f"{name} mixes encodings: line {line} is not UTF-8 like the rest"
                ) from None
            continue
        if not _CONTROL_CHARACTER.search(text.removesuffix("\x1a")):
            return Decoded(text, candidate, guessed=candidate == "cp1252" and not encoding)
    expected = encoding or "UTF-8, UTF-16 or Windows-1252"
    raise EncodingError(f"{name} is not a text file in {expected}")


def looks_western(text: str) -> bool:
    """False for most text of another code page that was read as Windows-1252."""
    words = re.findall(r"[^\W0-9_]+", text.lower())
    is_jumble = re.search(r"[^\x00-\x7f\s]{4}|[^\x00-\x7f\w][\\^`{|}]|[¡-¬®¯±¶¸¿×÷]{2}", text)
    is_misread = is_jumble or _MISREAD_MAC_LETTER.search(text)
    return not is_misread and all(map(_WESTERN_WORD.fullmatch, words))


def _reason(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)


def _is_mostly_utf8(data: bytes) -> bool:
    """Windows-1252 text seldom happens to hold a valid UTF-8 sequence, as "ß“" does."""
    text = data.decode("utf-8", errors="replace")
    return len(re.findall(r"[^\x00-\x7f]", text)) >= 2 * text.count("\ufffd")


def _likely_encodings(data: bytes, named: str | None) -> tuple[str, ...]:
    for encoding in _MARKS:
        if data.startswith("\ufeff".encode(encoding)):
            return (encoding,)
    if named and not named.startswith(("utf-16", "utf-32")):  # whose byte order shows below
        return (named, _SUPERSETS.get(named, named))
    if 0 not in data:
        return ("utf-8", "cp1252")
    # Digits, separators and line ends have their zero bytes at the high end.
    order = "le" if data[1::2].count(0) > data[::2].count(0) else "be"
    return (f"utf-32-{order}", f"utf-16-{order}")
