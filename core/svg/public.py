"""Knot reduction of an SVG drawing that is in memory."""

from typing import Any, AnyStr

from ..errors import CurvesmithError
from ..reduction import Options
from .document import Document, packed, parse_document, unpacked
from .reduction import DocumentReport, reduce_document


def reduce_svg(
    data: AnyStr, method: str = Options.method, *, join: bool = False, **options: Any
) -> tuple[AnyStr, DocumentReport]:
    """The drawing with fewer knots and all else as it was, as bytes or text; and the report.

    `options` are those of `reduce_knots`. The tolerance, and the report's `deviation`, are in
    meters on the page. With `join`, loose lines that meet are joined first.

    >>> svg = '<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0L10 0L20 0L30 0"/></svg>'
    >>> new, report = reduce_svg(svg)
    >>> report.knots_before, report.knots_after
    (4, 2)
    """
    chosen = Options(method=method, **options)
    if isinstance(data, str):
        document = Document(data)
        report = reduce_document(document, chosen, join)
        return document.text, report
    if not isinstance(data, bytes):
        raise CurvesmithError(f"Expected an SVG as bytes or text, not {type(data).__name__}")
    document = parse_document(data, "The SVG")
    text, report = document.text, reduce_document(document, chosen, join)
    if document.text == text:
        return data, report
    return packed(document.to_bytes(), "svg" if unpacked(data) is data else "svgz"), report
