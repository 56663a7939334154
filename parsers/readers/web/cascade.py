"""Which declaration of a page's style sheets holds for each element. Linked sheets are not fetched."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby, islice
from typing import Any, NamedTuple

import tinycss2
from cssselect2.parser import SelectorError, parse
from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError

from parsers.readers.web import media

UNSURE = "unsure"
"""A property that marks an element for which a rule may or may not hold."""

_MATTERS = re.compile(
    r"--|display$|(?:content-)?visibility|opacity|font(?:-size)?$|color$|background|text-(?:decoration|indent)|content$"
    r"|(?:margin-)?(?:left|top)$|(?:max-)?(?:height|width)$|overflow|clip|transform$|scale|animation|transition"
    r"|border(?:-bottom|-top)?(?:-width)?$|list-style|mask"
)
_SHOWS_OR_HIDES = ("display", "visibility", "opacity", "content")
_PSEUDO = re.compile(r"(?i)::?(?:before|after|marker)\s*$")
_MOST_RULES, _DEEPEST = 20_000, 8
_UNLAYERED = 1 << 20

Declarations = dict[str, tuple[bool, str]]
"""For each property, whether it is important, and its value."""
_Winners = dict[str, tuple[tuple[object, ...], str]]


class _Scope(NamedTuple):
    selector: str = ""
    layers: tuple[str, ...] = ()
    is_sure: bool = True
    depth: int = 0


class Cascade:
    def __init__(self, tree: LexborHTMLParser, saved: Sequence[str]) -> None:
        self._declared: dict[tuple[int, str], _Winners] = {}
        self._layers: dict[tuple[str, ...], int] = {}
        self.last_frames: dict[str, Declarations] = {}
        """Of each animation."""
        self.is_partial = not saved and tree.css_first('link[rel~="stylesheet" i]') is not None
        """It has a sheet that was not saved with it."""
        sheets: list[tuple[str, bool | None]] = [(text, True) for text in saved]
        sheets += [(node.text(), media.holds(node.attributes.get("media") or "all")) for node in tree.css("style")]
        rules = (
            rule
            for text, holds in sheets
            if holds is not False
            for rule in self._rules(tinycss2.parse_stylesheet(text, True, True), _Scope(is_sure=bool(holds)))
        )
        for order, (scope, declarations) in enumerate(islice(rules, _MOST_RULES)):
            self._add(tree, scope, declarations, order)
        self.is_partial |= next(rules, None) is not None

    def of(self, node: LexborNode, pseudo: str = "", style: str | None = None) -> dict[str, str]:
        """`style` is the element's own attribute."""
        winners = self._declared.get((node.mem_id, pseudo), {})
        if style:
            _apply(winners := dict(winners), _inline(style), (1,), ())
        return {name: text for name, (_, text) in winners.items()}

    def _add(self, tree: LexborHTMLParser, scope: _Scope, declarations: Declarations, order: int) -> None:
        if not scope.is_sure:
            declarations = {UNSURE: (False, "yes")} if any(name in declarations for name in _SHOWS_OR_HIDES) else {}
        layers = (*(self._layers[scope.layers[: n + 1]] for n in range(len(scope.layers))), _UNLAYERED)
        for text in _selectors(scope.selector) if declarations else ():
            try:
                [selector] = parse(text)
                own = _PSEUDO.sub("", text)
                nodes = tree.css(own + ("*" if not own.strip() or own[-1] in " >+~" else ""))
            except (SelectorError, SelectolaxError, ValueError):  # a browser's own, or a part that shows no text
                continue
            pseudo = (selector.pseudo_element or "").replace("marker", "before")
            for node in nodes:
                winners = self._declared.setdefault((node.mem_id, pseudo), {})
                _apply(winners, declarations, (0,), layers, selector.specificity, order)

    def _rules(self, entries: list[Any], scope: _Scope) -> Iterator[tuple[_Scope, Declarations]]:
        if scope.selector and (declarations := _declarations(entries)):
            yield scope, declarations
        for entry in entries if scope.depth < _DEEPEST else ():
            if entry.type in ("qualified-rule", "at-rule") and (inner := self._inside(entry, scope)) and entry.content:
                contents = tinycss2.parse_blocks_contents(entry.content, True, True)
                yield from self._rules(contents, inner._replace(depth=scope.depth + 1))

    def _inside(self, rule: Any, scope: _Scope) -> _Scope | None:
        """None for a rule whose contents apply to no element."""
        prelude = tinycss2.serialize(token for token in rule.prelude if token.type != "comment").strip()
        match getattr(rule, "lower_at_keyword", ""):
            case "":
                nested = (each if "&" in each else f"& {each}" for each in _selectors(prelude))
                selector = ",".join(nested).replace("&", f":is({scope.selector})") if scope.selector else prelude
                return scope._replace(selector=selector) if len(selector) < 10_000 else None
            case "media" if (holds := media.holds(prelude)) is not False:
                return scope._replace(is_sure=scope.is_sure and bool(holds))
            case "supports" if not prelude.startswith("not"):
                return scope
            case "container" | "scope":
                return scope._replace(is_sure=False)
            case "layer":
                for name in (prelude or f" {len(self._layers)}").split(","):
                    path = (*scope.layers, *name.strip().split("."))
                    for length in range(len(path)):
                        self._layers.setdefault(path[: length + 1], len(self._layers))
                return scope._replace(layers=path)
            case "keyframes" | "-webkit-keyframes":
                self.last_frames[prelude] = _declarations(_last_frame(rule))
            case "import":
                self.is_partial |= "font" not in prelude
        return None


def _selectors(text: str) -> list[str]:
    groups = groupby(tinycss2.parse_component_value_list(text), key=lambda token: token == ",")
    return [tinycss2.serialize(tokens).strip().replace("/**/", "") for is_comma, tokens in groups if not is_comma]


def _apply(
    winners: _Winners, declarations: Declarations, origin: tuple[int], layers: tuple[int, ...], *rest: object
) -> None:
    """A later layer wins, but among important declarations an earlier one does."""
    for name, (is_important, value) in declarations.items():
        weight = is_important, origin, tuple(-layer for layer in layers) if is_important else layers, *rest
        if name not in winners or winners[name][0] <= weight:
            winners[name] = weight, value


def _declarations(entries: list[Any]) -> Declarations:
    found = (entry for entry in entries if entry.type == "declaration" and _MATTERS.match(entry.lower_name))
    return {
        entry.name if entry.name.startswith("--") else entry.lower_name: (
            entry.important,
            tinycss2.serialize(entry.value).strip(),
        )
        for entry in sorted(found, key=lambda entry: entry.important)
    }


@lru_cache(maxsize=1024)
def _inline(style: str) -> Declarations:
    return _declarations(tinycss2.parse_blocks_contents(style, True, True))


def _last_frame(animation: Any) -> Any:
    frames = (f for f in tinycss2.parse_rule_list(animation.content or [], True, True) if f.type == "qualified-rule")
    last = (f.content for f in frames if re.search(r"to|100%", tinycss2.serialize(f.prelude)))
    return tinycss2.parse_blocks_contents(next(last, []))
