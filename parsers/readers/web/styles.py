"""What its styles make of each element: whether it shows, its colour, and the text that they add."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import tinycss2
from selectolax.lexbor import LexborHTMLParser, LexborNode
from tinycss2.color4 import parse_color

from parsers.readers.colours import is_red
from parsers.readers.web.cascade import UNSURE, Cascade

PICTURE = "\x00"
"""Where a picture stands, until it is known whether a number comes next."""

_ZERO = re.compile(r"0*\.?0+(?:px|pt|r?em|%)?(?![\d.])")
_FAR_OFF = re.compile(r"(?:translate\w*\()?-\d{4,}")
_CLIPPED_AWAY = re.compile(r"rect\((?:\s*[01](?:px)?[\s,]*){4}\)|inset\((?:50|100)%\)|circle\(0\w*\)|scale[xy]?\(0\)")
_VARIABLE = re.compile(r"var\(\s*(--[^\s,()]+)\s*(?:,((?:[^()]|\([^()]*\))*))?\)")
_SIGN_CLASS = re.compile(r"(?i)minus|mainasu|negative|\bneg\b|sankaku|triangle|caret-up")
_HIDING_CLASSES = {"hidden", "hide", "d-none", "is-hidden", "u-hidden", "invisible"}
_PLAIN_GROUNDS = ("", "none", "transparent", "white", "#fff", "#ffffff", "inherit", "initial")
_OWN_LOOK = ("font", "del", "s", "strike", "dialog")


class Look(NamedTuple):
    """What an element passes down to its text."""

    is_gone: bool = False
    is_hidden: bool = False
    is_tiny: bool = False
    is_struck: bool = False
    colour: str = ""
    """`red`, `white`, `transparent`, or empty for any other."""
    has_ground: bool = False
    is_unsure: bool = False
    """Styling that is not understood may hide it."""
    variables: Mapping[str, str] = {}

    @property
    def is_invisible(self) -> bool:
        return (
            self.is_hidden
            or self.is_tiny
            or self.colour == "transparent"
            or (self.colour == "white" and not self.has_ground)
        )


class Styled(NamedTuple):
    look: Look
    before: str = ""
    after: str = ""
    is_inline: bool = False


class Styles:
    def __init__(self, tree: LexborHTMLParser, saved: Sequence[str]) -> None:
        self._cascade = Cascade(tree, saved)
        self.root = Look(has_ground=self._cascade.is_partial)

    def of(self, node: LexborNode, attributes: dict[str, str | None], parent: Look) -> Styled:
        declared = self._cascade.of(node, style=attributes.get("style"))
        pseudos = self._cascade.of(node, "before"), self._cascade.of(node, "after")
        if not (declared or attributes or any(pseudos) or node.tag in _OWN_LOOK):
            return Styled(parent)
        own = {name: value for name, value in declared.items() if name.startswith("--")}
        variables = {**parent.variables, **own} if own else parent.variables
        values = _by_attributes(node, attributes) | {k: _resolved(v, variables).lower() for k, v in declared.items()}
        look = _look(self._animated(values), parent._replace(variables=variables))
        before, after = (_content(each, attributes, variables) for each in pseudos)
        if node.tag == "li":
            before = _content({"content": values.get("list-style-type", "")}, attributes, variables) + before
        classes = attributes.get("class") or ""
        if not before and self._may_show_a_sign(node, classes, values, look):
            before = PICTURE
        is_unsure = any(UNSURE in each for each in pseudos) or (
            self._cascade.is_partial and not declared and classes.strip() in _HIDING_CLASSES
        )
        look = look._replace(is_unsure=True) if is_unsure else look
        return Styled(look, before, after, values.get("display") in ("inline", "contents"))

    def _may_show_a_sign(self, node: LexborNode, classes: str, values: dict[str, str], look: Look) -> bool:
        """It is drawn by its style, or its class is named like a sign whose style is not at hand."""
        is_empty = node.child is None
        is_named = (self._cascade.is_partial or is_empty) and _SIGN_CLASS.search(classes)
        return bool((is_empty and _is_drawn(values)) or (is_named and look.colour != "red"))

    def _animated(self, values: dict[str, str]) -> dict[str, str]:
        """As it is once its animation has run. What only a script fades in may never be shown."""
        words = re.split(r"[\s,]+", " ".join(text for name, text in values.items() if name.startswith("animation")))
        frames = [frame for name, frame in self._cascade.last_frames.items() if name.lower() in words]
        if frames and not {"forwards", "both"}.isdisjoint(words):
            return values | {name: text.lower() for frame in frames for name, (_, text) in frame.items()}
        moves = any(name.startswith(("animation", "transition")) and text != "none" for name, text in values.items())
        is_faded = _ZERO.match(values.get("opacity", "")) and values.get("visibility") != "hidden"
        return values | {"opacity": "1", UNSURE: "yes"} if moves and is_faded else values


def _by_attributes(node: LexborNode, attributes: dict[str, str | None]) -> dict[str, str]:
    """What a browser's own style sheet says."""
    values = {"background": (attributes.get("bgcolor") or attributes.get("background") or "").lower()}
    if "hidden" in attributes or (node.tag == "dialog" and "open" not in attributes):
        values["display"] = "none"
    if node.tag in ("del", "s", "strike"):
        values["text-decoration-line"] = "line-through"
    if node.tag == "font" and (colour := (attributes.get("color") or "").strip().lower()):
        values["color"] = ("#" if re.fullmatch(r"[\da-f]{6}", colour) else "") + colour
    return values


def _resolved(text: str, variables: Mapping[str, str]) -> str:
    for _ in range(8):
        if "var(" not in text or len(text) > 2000:
            break
        text = _VARIABLE.sub(lambda match: variables.get(match[1], match[2] or "").strip(), text)
    return text


def _look(values: dict[str, str], parent: Look) -> Look:
    def value(name: str) -> str:
        return "" if values.get(name) in ("inherit", "unset") else values.get(name, "")

    size = value("font-size") or value("font")
    is_relative = bool(re.match(r"[\d.]+(?:em|%)", size))
    colour = _colour(value("color")) if value("color") not in ("", "currentcolor") else parent.colour
    return Look(
        parent.is_gone or _is_gone(values),
        value("visibility") in ("hidden", "collapse") if value("visibility") else parent.is_hidden,
        bool(_ZERO.match(size)) or (parent.is_tiny and (not size or is_relative)),
        parent.is_struck or "line-through" in value("text-decoration") + value("text-decoration-line"),
        colour,
        parent.has_ground or any(value(f"background{part}") not in _PLAIN_GROUNDS for part in ("", "-color", "-image")),
        parent.is_unsure or UNSURE in values or "calc(" in value("opacity"),
        parent.variables,
    )


def _is_gone(values: dict[str, str]) -> bool:
    def some(pattern: re.Pattern[str], *names: str) -> bool:
        return any(pattern.match(values[name]) for name in names if name in values)

    is_cut = values.get("overflow", values.get("overflow-y")) in ("hidden", "clip")
    return (
        values.get("display") == "none"
        or values.get("content-visibility") == "hidden"
        or some(_ZERO, "opacity", "scale")
        or (is_cut and some(_ZERO, "height", "max-height", "width", "max-width"))
        or some(_FAR_OFF, "text-indent", "left", "top", "margin-left", "margin-top", "transform")
        or some(_CLIPPED_AWAY, "clip", "clip-path", "transform")
    )


@lru_cache(maxsize=256)
def _colour(text: str) -> str:
    colour = parse_color(text)
    if colour is None or isinstance(colour, str):
        return ""
    if not colour.alpha:
        return "transparent"
    if colour.space in ("oklch", "lch"):
        _, chroma, hue = (each or 0 for each in colour.coordinates)
        return "red" if chroma > (0.15 if colour.space == "oklch" else 55) and 15 < hue < 45 else ""
    try:
        shares = [each or 0 for each in colour.to("srgb").coordinates]
    except NotImplementedError:
        return ""
    return "red" if is_red(*shares) else ("white" if min(shares) > 0.97 else "")


def _is_drawn(values: dict[str, str]) -> bool:
    """An empty box may draw a triangle with its borders, or show a picture."""
    return any("url(" in text or (name.startswith("border") and "solid" in text) for name, text in values.items())


def _content(declared: dict[str, str], attributes: dict[str, str | None], variables: Mapping[str, str]) -> str:
    """The text of ::before or ::after."""
    values = {name: _resolved(text, variables) for name, text in declared.items()}
    if "content" not in values or _is_gone(values) or values.get("visibility") == "hidden":
        return ""
    text = ""
    for token in tinycss2.parse_component_value_list(values["content"]):
        if token == "/":  # what follows is for screen readers
            break
        if token.type == "string":
            text += re.sub("[\ue000-\uf8ff]", PICTURE, token.value)
        elif token.type == "function" and token.lower_name == "attr":
            text += attributes.get(tinycss2.serialize(token.arguments).strip()) or ""
        elif token.type == "url" or (token.type == "function" and token.lower_name == "url"):
            text += PICTURE
    is_drawn = values["content"] not in ("none", "normal") and _is_drawn(values)
    return text or (PICTURE if is_drawn else "")
