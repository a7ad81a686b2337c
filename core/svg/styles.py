"""The little of CSS that tells what an outline's knots matter to, and what color it has.

Selectors of tags, classes and ids, with their ancestors, are matched exactly. Any other rule (a
state, an attribute, a media query, a keyframe) only adds a value that a property may have.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from .markup import Element

MARKERS = ("marker-start", "marker-mid", "marker-end")
INHERITED = ("fill", "color", "visibility", "stroke-dasharray", *MARKERS)
ATTRIBUTES = (*INHERITED, "display")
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
    block: str
    declarations: dict[str, str]
    is_sure: bool


class StyleSheet:
    def __init__(self, text: str) -> None:
        text = re.sub(r"/\*.*?\*/|<!--|-->", "", text, flags=re.DOTALL)
        # Fonts are what is usually imported, and they are no concern.
        if re.search(r"@import(?![^;]*font)", text):
            text += f";:unknown{{{_UNKNOWN}}}"
        self._rules: dict[str, list[_Rule]] = defaultdict(list)  # by one name that they need
        self._unsure: dict[str, list[tuple[str, str]]] = defaultdict(list)  # by each name in them
        for order, (selector, block, is_sure) in enumerate(_blocks(text)):
            names = _NAME.findall(selector)
            is_sure = is_sure and bool(_PLAIN_SELECTOR.fullmatch(selector))
            if is_sure:
                steps = selector.replace(">", " > ").split()
            else:
                for name in names:
                    self._unsure[name].append((selector.replace(name, "&"), block))
                steps = re.split(r"[\s>+~]", re.sub(r"\[.*?\]|\(.*\)|:[\w-]*", "", selector))[-1:]
            rank = (selector.count("#"), selector.count("."), len(names), order)
            needed = (_NAME.findall(steps[-1]) or ["*"])[-1]
            self._rules[needed].append(_Rule(rank, steps, block, declarations(block), is_sure))

    def tells_from_path(self, element: Element) -> bool:
        """Whether other rules would apply, were it a <path>."""
        if element.tag == "path":
            return False
        both = element, replace(element, tag="path")
        now, then = ([rule.block for rule in self._matching(each)] for each in both)
        return now != then or self._unsure[element.tag] != self._unsure["path"]

    def _matching(self, element: Element) -> list[_Rule]:
        candidates = (r for name in (*_names(element), "*") for r in self._rules.get(name, ()))
        return sorted((r for r in candidates if _matches(r.steps, element)), key=lambda r: r.rank)

    def style(self, element: Element, inherited: Style) -> Style:
        attributes, rules = element.attributes, self._matching(element)
        layers = [{name: attributes[name].strip() for name in ATTRIBUTES if name in attributes}]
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
    return {name: value for name, value in found.items() if name in ATTRIBUTES + OWN}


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
