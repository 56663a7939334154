"""Whether a media query holds on a desktop screen. None means that it cannot be told."""

import operator
import re
from collections.abc import Iterable
from typing import Any

import tinycss2

_SIZES = {"width": 1280, "height": 800, "resolution": 1, "pixel-ratio": 1, "aspect-ratio": 1.6}
_UNITS = {"": 1, "px": 1, "em": 16, "rem": 16, "pt": 4 / 3, "dppx": 1, "x": 1, "dpi": 1 / 96}
_STATES = {
    "orientation": "landscape",
    "hover": "hover",
    "pointer": "fine",
    "prefers-color-scheme": "light",
    "prefers-reduced-motion": "no-preference",
    "prefers-contrast": "no-preference",
    "forced-colors": "none",
    "-ms-high-contrast": "",
}
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
_PREFIX = re.compile(r"^(?:-webkit-|any-)?(?:(min|max)-)?(?:device-)?")


def holds(query: str) -> bool | None:
    return _any(_condition(tinycss2.parse_component_value_list(each, True)) for each in query.lower().split(","))


def _any(values: Iterable[bool | None]) -> bool | None:
    found = set(values)
    return True if True in found else None if None in found else False


def _not(value: bool | None) -> bool | None:
    return None if value is None else not value


def _condition(tokens: list[Any]) -> bool | None:
    words = [token.value for token in tokens if token.type == "ident"]
    values = [word in ("all", "screen") for word in words if word not in ("not", "only", "and", "or")]
    terms = [*values, *(_bracket(token.content) for token in tokens if token.type == "() block")]
    result = _any(terms) if "or" in words else _not(_any(map(_not, terms)))
    return None if any(token.type == "function" for token in tokens) else _not(result) if "not" in words else result


def _bracket(tokens: list[Any]) -> bool | None:
    if any(token.type == "() block" for token in tokens):
        return _condition(tokens)
    text = "".join(tinycss2.serialize(tokens).replace("/**/", "").split())
    name, colon, wanted = text.partition(":")
    prefix = _PREFIX.match(name)
    assert prefix
    if (feature := name[prefix.end() :]) in _STATES:
        return _STATES[feature] == wanted if colon else _STATES[feature] not in ("none", "no-preference", "")
    if colon:
        text = feature + {"min": ">=", "max": "<=", None: "="}[prefix[1]] + wanted
    pieces = re.split(r"([<>]=?|=)", text)
    sizes = [size for size in map(_size, pieces[::2]) if size is not None]
    if len(pieces) == 1 or len(sizes) < len(pieces[::2]):
        return None
    return all(_COMPARISONS[sign](*sizes[index : index + 2]) for index, sign in enumerate(pieces[1::2]))


def _size(text: str) -> float | None:
    match = re.fullmatch(r"(\d*\.?\d+)([a-z]*)", text)
    return float(match[1]) * _UNITS[match[2]] if match and match[2] in _UNITS else _SIZES.get(text)
