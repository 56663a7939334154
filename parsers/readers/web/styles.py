"""What a page's own styles do to each element, on a desktop screen. Linked style sheets are not fetched."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

import regex
import tinycss2
from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError
from tinycss2.color3 import parse_color

from parsers.readers.colours import is_red

_SCREEN_WIDTH = 1280
_PROPERTIES = (
    "display",
    "visibility",
    "opacity",
    "font-size",
    "color",
    "text-decoration",
    "text-decoration-line",
    "text-indent",
    "left",
)
_MAY_MATTER = regex.compile(r"(?i)display|visibility|opacity|line-through|color|font-size\s*:\s*0|-\d{4}")
_ZERO = regex.compile(r"0*\.?0+(?:px|pt|r?em|%)?")
_FAR_OFF = regex.compile(r"-\d{4,}")
_WIDTH = regex.compile(r"(min|max)-(?:device-)?width\s*:\s*([\d.]+)(px|r?em)")
_MOST_RULES = 5000

Declarations = dict[str, tuple[tuple[int, ...], str]]
"""For each property, the weight of the declaration that holds, and its value."""


class Look(NamedTuple):
    """What an element passes down to its text."""

    is_gone: bool = False
    is_invisible: bool = False
    is_struck: bool = False
    is_red: bool = False


class Styles:
    def __init__(self, tree: LexborHTMLParser, saved: Sequence[str]) -> None:
        self._declared: dict[int, Declarations] = {}
        sheets = (sheet.text() for sheet in tree.css("style") if _is_for_screen(sheet.attributes.get("media") or ""))
        rules = [rule for sheet in (*saved, *sheets) for rule in _rules(sheet)][:_MOST_RULES]
        for order, (selector, declarations) in enumerate(rules):
            weight = selector.count("#"), selector.count(".") + selector.count("["), order
            with suppress(SelectolaxError):  # a pseudo-element, say: it selects nothing that is read
                for node in tree.css(selector):
                    _apply(self._declared.setdefault(node.mem_id, {}), declarations, (0, *weight))

    def look_of(self, node: LexborNode, attributes: dict[str, str | None], parent: Look) -> Look:
        declared, style = self._declared.get(node.mem_id, {}), attributes.get("style")
        if style:
            declared = dict(declared)
            _apply(declared, _declarations(style), (1,))
        if not declared and "hidden" not in attributes and node.tag not in ("font", "del", "s", "strike"):
            return parent
        value = {name: text for name, (_, text) in declared.items()}.get
        colour = parse_color(value("color") or (node.tag == "font" and attributes.get("color")) or "")
        colour = None if isinstance(colour, str) else colour
        is_hidden = value("display", "none" if "hidden" in attributes else "") == "none"
        is_off = any(_FAR_OFF.match(value(name, "")) for name in ("text-indent", "left"))
        shows = [value("visibility") == "visible" if value("visibility") else None, colour and colour.alpha > 0]
        shows.append(not _ZERO.fullmatch(value("font-size", "")) if value("font-size") else None)
        decoration = value("text-decoration", "") + value("text-decoration-line", "")
        return Look(
            parent.is_gone or is_hidden or is_off or bool(_ZERO.fullmatch(value("opacity", ""))),
            False in shows or (parent.is_invisible and not (shows[0] or shows[2])),
            parent.is_struck or "line-through" in decoration or node.tag in ("del", "s", "strike"),
            is_red(colour.red, colour.green, colour.blue) if colour else parent.is_red,
        )


def _apply(declared: Declarations, declarations: dict[str, tuple[bool, str]], weight: tuple[int, ...]) -> None:
    for name, (is_important, value) in declarations.items():
        if name not in declared or declared[name][0] <= (is_important, *weight):
            declared[name] = (is_important, *weight), value


@lru_cache(maxsize=1024)
def _declarations(text: str) -> dict[str, tuple[bool, str]]:
    found = tinycss2.parse_blocks_contents(text) if _MAY_MATTER.search(text) or "font-size" in text else []
    return {
        entry.lower_name: (entry.important, tinycss2.serialize(entry.value).strip().lower())
        for entry in found
        if entry.type == "declaration" and entry.lower_name in _PROPERTIES
    }


def _rules(sheet: Any, depth: int = 0) -> Iterator[tuple[str, dict[str, tuple[bool, str]]]]:
    """Each selector of a style sheet, or of the tokens inside an @media rule."""
    for rule in tinycss2.parse_stylesheet(sheet, skip_comments=True, skip_whitespace=True):
        if rule.type == "qualified-rule" and (declarations := _declarations(tinycss2.serialize(rule.content))):
            yield from ((selector.strip(), declarations) for selector in tinycss2.serialize(rule.prelude).split(","))
        elif rule.type == "at-rule" and rule.lower_at_keyword == "media" and rule.content and depth < 4:
            yield from _rules(rule.content, depth + 1) if _is_for_screen(tinycss2.serialize(rule.prelude)) else ()


def _is_for_screen(media: str) -> bool:
    def holds(query: str) -> bool:
        bounds = [
            (edge, float(size) * (1 if unit == "px" else 16))
            for edge, size, unit in _WIDTH.findall(query)
            if size.count(".") < 2 and size != "."
        ]
        fits = all(size <= _SCREEN_WIDTH if edge == "min" else size >= _SCREEN_WIDTH for edge, size in bounds)
        return fits and not any(word in query for word in ("print", "speech", "dark", "portrait"))

    return any(map(holds, media.lower().split(",")))
