"""The little of CSS that tells what an outline's knots matter to, and what color it has.

Selectors of tags, classes and ids, with their ancestors, are matched exactly. Any other rule (a
state, an attribute, a media query, a keyframe) only adds a value that a property may have.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from .markup import Element

MARKERS = ("marker-start", "marker-mid", "marker-end")
INHERITED = ("fill", "color", "stroke-dasharray", *MARKERS)
OWN = ("transform", "translate", "rotate", "scale", "d")  # these count only when CSS sets them
_COMPOUND = r"(?:\*|[.#]?[\w-]+)(?:[.#][\w-]+)*"
_PLAIN_SELECTOR = re.compile(rf"{_COMPOUND}(?:(?:\s*>\s*|\s+){_COMPOUND})*")
_NAME = re.compile(r"[.#]?[\w-]+")
# What a style sheet that we cannot read is taken to do.
_UNKNOWN = "stroke-dasharray:1;marker-start:url();marker-end:url();fill:black"


@dataclass(frozen=True)
class Style:
    values: dict[str, str] = field(default_factory=dict)
    possible: frozenset[str] = frozenset()  # properties that may be other than none as well

    def may_have(self, *names: str) -> bool:
        return any(n in self.possible or self.values.get(n, "none") != "none" for n in names)


INITIAL = Style({"fill": "black"})


class _Rule(NamedTuple):
    rank: tuple[int, ...]
    steps: list[str]  # compound selectors, with ">" between a parent's and its child's
    declarations: dict[str, str]
    is_sure: bool


class StyleSheet:
    def __init__(self, text: str) -> None:
        text = re.sub(r"/\*.*?\*/|<!--|-->", "", text, flags=re.DOTALL)
        # Fonts are what is usually imported, and they are no concern.
        if re.search(r"@import(?![^;]*font)", text):
            text += f";:unknown{{{_UNKNOWN}}}"
        self._rules: dict[str, list[_Rule]] = defaultdict(list)  # by one name that they need
        self._by_tag: dict[str, list[str]] = defaultdict(list)
        for order, (selector, block, is_sure) in enumerate(_blocks(text)):
            names = _NAME.findall(selector)
            for name in names:
                self._by_tag[name].append(block)
            is_sure = is_sure and bool(_PLAIN_SELECTOR.fullmatch(selector))
            if is_sure:
                steps = selector.replace(">", " > ").split()
            else:
                steps = re.split(r"[\s>+~]", re.sub(r"\[.*?\]|\(.*\)|:[\w-]*", "", selector))[-1:]
            rank = (selector.count("#"), selector.count("."), len(names), order)
            needed = (_NAME.findall(steps[-1]) or ["*"])[-1]
            self._rules[needed].append(_Rule(rank, steps, declarations(block), is_sure))

    def tells_apart(self, tag: str, other: str) -> bool:
        return self._by_tag[tag] != self._by_tag[other]

    def style(self, element: Element, inherited: Style) -> Style:
        attributes = element.attributes
        candidates = (r for name in (*_names(element), "*") for r in self._rules.get(name, ()))
        rules = sorted((r for r in candidates if _matches(r.steps, element)), key=lambda r: r.rank)
        layers = [{name: attributes[name].strip() for name in INHERITED if name in attributes}]
        layers += [rule.declarations for rule in rules if rule.is_sure]
        layers += [declarations(attributes.get("style", ""))]
        given = [item for layer in layers for item in layer.items()]
        given.sort(key=lambda item: "!" in item[1])  # what is !important comes last
        own = {name: value.partition("!")[0].strip() for name, value in given}
        own = {name: value for name, value in own.items() if value not in ("inherit", "unset", "")}

        possible = {name for name in inherited.possible if name in INHERITED and name not in own}
        for rule in rules:
            possible |= {
                n for n, v in rule.declarations.items() if v != "none" and not rule.is_sure
            }
        values = {name: value for name, value in inherited.values.items() if name in INHERITED}
        return Style(values | own, frozenset(possible))


def declarations(block: str) -> dict[str, str]:
    found = {}
    for declaration in block.split(";"):
        name, _, value = (part.strip().lower() for part in declaration.partition(":"))
        found |= dict.fromkeys(MARKERS if name == "marker" else [name], value)
    return {name: value for name, value in found.items() if name in INHERITED + OWN}


def _blocks(text: str) -> Iterator[tuple[str, str, bool]]:
    """Each selector with its declarations, and whether it is outside all at-rules."""
    heads: list[str] = []
    for words, brace in re.findall(r"([^{}]*)([{}]|$)", text):
        if brace == "{":
            heads.append(words.rpartition(";")[2].strip())
        elif brace and heads and not (head := heads.pop()).startswith("@"):
            if any("keyframes" in outer for outer in heads):
                head = ":animated" if "dasharray" in words else ""
            for selector in filter(None, map(str.strip, re.split(r",(?![^(]*\))", head))):
                yield selector, words, not heads


def _names(element: Element) -> set[str]:
    classes = element.attributes.get("class", "").split()
    return {element.tag, "#" + element.attributes.get("id", ""), *("." + c for c in classes)}


def _matches(steps: list[str], element: Element) -> bool:
    *outer, last = steps
    if not _names(element).issuperset(_NAME.findall(last)):
        return False
    if outer and outer[-1] == ">":
        return element.parent is not None and _matches(outer[:-1], element.parent)
    return not outer or any(_matches(outer, ancestor) for ancestor in element.ancestors())
