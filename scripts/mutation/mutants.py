"""The small slips that can be made in a source file."""

import ast
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from textwrap import shorten
from typing import Any


def _both_ways(*pairs: tuple[Any, Any]) -> dict[Any, Any]:
    return dict(pairs) | {second: first for first, second in pairs}


_OPERATORS = _both_ways(
    (ast.Add, ast.Sub), (ast.Mult, ast.Div), (ast.BitAnd, ast.BitOr), (ast.And, ast.Or)
) | {ast.FloorDiv: ast.Mult, ast.Mod: ast.FloorDiv, ast.Pow: ast.Mult, ast.BitXor: ast.BitOr}
_OPPOSITES = _both_ways(
    (ast.Lt, ast.GtE),
    (ast.Gt, ast.LtE),
    (ast.Eq, ast.NotEq),
    (ast.Is, ast.IsNot),
    (ast.In, ast.NotIn),
)
_BOUNDARIES = _both_ways((ast.Lt, ast.LtE), (ast.Gt, ast.GtE))
_NAMES = _both_ways(
    ("min", "max"),
    ("minimum", "maximum"),
    ("argmin", "argmax"),
    ("any", "all"),
    ("floor", "ceil"),
    ("sin", "cos"),
    ("zeros", "ones"),
)
# Fields of the syntax tree, and keywords, that only declare or check.
_DECLARATIONS = {"annotation", "returns", "decorator_list", "strict"}


@dataclass(frozen=True)
class Mutant:
    file: Path
    original: str  # the file's text
    old: ast.expr | ast.AugAssign
    new: ast.AST
    lines: range  # a test that runs one of these reaches it

    @property
    def text(self) -> str:
        """Of the changed file."""
        lines, old = self.original.encode().splitlines(keepends=True), self.old
        start = len(b"".join(lines[: old.lineno - 1])) + old.col_offset
        end = len(b"".join(lines[: (old.end_lineno or 0) - 1])) + (old.end_col_offset or 0)
        new = ast.unparse(self.new)
        new = new if isinstance(old, ast.stmt) else f"({new})"
        return b"".join(lines)[:start].decode() + new + b"".join(lines)[end:].decode()

    def __str__(self) -> str:
        old, new = (shorten(ast.unparse(node), 90) for node in (self.old, self.new))
        return (
            f"{self.file.as_posix()}:{self.old.lineno}:{self.old.col_offset + 1}  {old}  ->  {new}"
        )


def mutants_of(file: Path, text: str) -> Iterator[Mutant]:
    for node, statement in _code(ast.parse(text), 0):
        for new in _slips(node):
            yield Mutant(file, text, node, new, range(statement, node.end_lineno + 1))


def _code(node: Any, statement: int) -> Iterator[tuple[Any, int]]:
    """Each node that does something, with the first line of its statement."""
    statement = node.lineno if isinstance(node, ast.stmt) else statement
    yield node, statement
    # A negative number is one thing, and before Python 3.12 an f-string's parts have no places.
    if isinstance(node, ast.JoinedStr | ast.MatchValue) or (
        isinstance(node, ast.UnaryOp) and isinstance(node.operand, ast.Constant)
    ):
        return
    for name, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and not {name, getattr(child, "arg", "")} & _DECLARATIONS:
                yield from _code(child, statement)


def _slips(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op) if type(op) in _OPERATORS:
            yield _with(node, op=_OPERATORS[type(op)]())
        case ast.Compare(ops=[op, *others]):
            for table in _OPPOSITES, _BOUNDARIES:
                if type(op) in table:
                    yield _with(node, ops=[table[type(op)](), *others])
        case ast.UnaryOp(op=ast.Not() | ast.Invert() | ast.USub(), operand=operand):
            yield operand
        case ast.Call(func=ast.Name(id="abs") | ast.Attribute(attr="abs"), args=[operand]):
            yield operand
        case ast.Name(id=name, ctx=ast.Load()) if name in _NAMES:
            yield _with(node, id=_NAMES[name])
        case ast.Attribute(attr=name, ctx=ast.Load()) if name in _NAMES:
            yield _with(node, attr=_NAMES[name])
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield ast.Constant(value + 1)
        case ast.Constant(value=float(value)):
            yield ast.Constant(2 * value or 1.0)


def _with(node: ast.AST, **changes: Any) -> ast.AST:
    changed = copy(node)
    vars(changed).update(changes)
    return changed
