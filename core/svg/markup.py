"""XML in which tags and attributes can be changed while every other byte stays as it is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from ..errors import CurvesmithError

_ATTRIBUTE = re.compile(rb"""\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')""")
_TAG = re.compile(rb"</?(?:[^\s/>:]+:)?([^\s/>]+)")


@dataclass(eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    start: int  # of its opening tag, in bytes
    parent: "Element | None" = field(default=None, repr=False)
    end: int = 0  # of its closing tag, if it has one
    children: list["Element"] = field(default_factory=list, repr=False)

    def ancestors(self) -> Iterator["Element"]:
        element = self
        while element := element.parent:
            yield element


class Edit(NamedTuple):
    start: int
    end: int
    text: bytes

    @property
    def growth(self) -> int:
        return len(self.text) - (self.end - self.start)


class Markup:
    """Places are counted in the text's UTF-8 bytes, as the parser counts them."""

    def __init__(self, text: str) -> None:
        self._source = text.encode()
        self.elements: list[Element] = []
        self.style_sheet = ""
        self._parse(len(self._source) - len(text.lstrip("\ufeff \t\r\n").encode()))

    def edited(self, edits: list[Edit]) -> str:
        parts, position = [], 0
        for start, end, text in sorted(edits, key=lambda edit: (edit.start, edit.end)):
            if start >= position:  # else it lies in an element that has gone
                parts += [self._source[position:start], text]
                position = end
        return b"".join([*parts, self._source[position:]]).decode()

    def is_written_out(self, element: Element) -> bool:
        """False for an element that an entity stands for, which has no tag of its own."""
        return bool(_TAG.match(self._source, element.start))

    def setting(self, element: Element, values: dict[str, str | None]) -> list[Edit]:
        """Edits that give attributes these values, or with None remove them."""
        edits, left, matches = [], dict(values), self._opening(element)
        for match in matches[1:]:
            if (name := match[1].decode()) in left:
                value = left.pop(name)
                new = b"" if value is None else quoteattr(value).encode()
                edits.append(Edit(match.start(2 if new else 0), match.end(), new))
        added = "".join(f" {k}={quoteattr(v)}" for k, v in left.items() if v is not None)
        return edits + [Edit(last.end(), last.end(), added.encode()) for last in matches[-1:]]

    def renaming(self, element: Element, tag: str) -> list[Edit]:
        if not self.is_written_out(element):
            return []
        places = [element.start] if self._is_empty(element) else [element.start, element.end]
        names = (_TAG.match(self._source, place) for place in places)
        return [Edit(*name.span(1), tag.encode()) for name in names if name]

    def removing(self, element: Element) -> list[Edit]:
        """With the white space before it."""
        if not self.is_written_out(element):
            return []
        last = self._opening(element)[-1].end() if self._is_empty(element) else element.end
        start = element.start
        while self._source[start - 1 : start].isspace():
            start -= 1
        return [Edit(start, self._source.index(b">", last) + 1, b"")]

    def _opening(self, element: Element) -> list[re.Match[bytes]]:
        """The matches of its name and of each attribute."""
        matches = [_TAG.match(self._source, element.start)]
        while matches[-1]:
            matches.append(_ATTRIBUTE.match(self._source, matches[-1].end()))
        return [match for match in matches if match]

    def _is_empty(self, element: Element) -> bool:
        after = self._opening(element)[-1].end()
        return self._source[after : self._source.index(b">", after)].endswith(b"/")

    def _parse(self, skipped: int) -> None:
        parser = expat.ParserCreate("UTF-8")
        parents: list[Element] = []
        style_sheet: list[str] = []

        def start(name: str, given: dict[str, str]) -> None:
            attributes = {"href" if key.endswith(":href") else key: v for key, v in given.items()}
            element = Element(
                name.rpartition(":")[2], attributes, skipped + parser.CurrentByteIndex
            )
            if parents:
                element.parent = parents[-1]
                parents[-1].children.append(element)
            self.elements.append(element)
            parents.append(element)

        def end(_: str) -> None:
            parents.pop().end = skipped + parser.CurrentByteIndex

        def characters(text: str) -> None:
            if parents[-1].tag == "style":
                style_sheet.append(text)

        def instruction(target: str, _: str) -> None:
            if target == "xml-stylesheet":
                style_sheet.append("@import;")

        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.ProcessingInstructionHandler = characters, instruction
        try:
            parser.Parse(self._source[skipped:], True)
        except expat.ExpatError as error:
            raise CurvesmithError(f"it is not valid XML: {error}") from None
        self.style_sheet = "".join(style_sheet)
