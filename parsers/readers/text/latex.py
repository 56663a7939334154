"""The LaTeX that PDF-to-text converters write for formulas, as plain text."""

import regex

from parsers.precompiled import compiled

_MATH = compiled(r"\$\$([^$]{1,4000})\$\$|\$([^$\n]{0,300}\\[a-z][^$\n]{0,300})\$")
_SYMBOLS = {
    "times": "×",
    "div": "÷",
    "pm": "±",
    "alpha": "α",
    "beta": "β",
    "gamma": "γ",
    "blacktriangle": "▲",
    "triangle": "△",
    "downarrow": "↓",
    "sim": "~",
}


def plain(text: str) -> str:
    """Each displayed formula becomes one line, its rows parted by U+2028."""
    return _MATH.sub(lambda match: _flatten(match[1] or match[2]), text)


def _flatten(math: str) -> str:
    math = regex.sub(r"\\(?:begin\{\w+\}(?:\{[lcr|]+\})?|end\{\w+\})", " ", " ".join(math.split()))
    math = math.replace("\\\\", "\u2028").replace("{,}", ",")
    math = regex.sub(r"\\([a-zA-Z]+|.)", lambda match: _SYMBOLS.get(match[1], " "), math)
    math = regex.sub(r"\^\{?\d\}?", "※", math)
    return regex.sub(r"[{}&^]", " ", math.replace("}{", " ÷ ")).strip()
