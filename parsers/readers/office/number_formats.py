"""A cell's number or date as Excel displays it. openpyxl gives the format's code, and does not apply it."""

import operator
import re
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from itertools import takewhile

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*!].|General|G/標準|[Ee][+-]0+|y+|m+|d+|g+|e+|a{3,}|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+\.?\d*)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_PLACES = ("0", "#", "?")
_GENERAL = ("general", "g/標準", "@")
_RED = ("[red]", "[赤]", "[color3]")
_ERAS = ((date(2019, 5, 1), "令和", "R"), (date(1989, 1, 8), "平成", "H"))
_SYSTEM_DATE = re.compile(r"(?i)\[\$-(?:F800|x-sysdate)\]")
_WIDE = Context(prec=400)

JAPANESE_DATES = {
    **dict.fromkeys((27, 36, 50, 57), "ge.m.d"),
    **dict.fromkeys((28, 29, 51, 54, 58), "ggge年m月d日"),
    **dict.fromkeys((34, 52, 55), "yyyy年m月"),
    **dict.fromkeys((35, 53, 56), "m月d日"),
    **dict.fromkeys((14, 22, 30), "yyyy/m/d"),
    17: "yyyy年m月",
    31: "yyyy年m月d日",
}
"""The built-in formats that Japanese Excel stores by number alone."""


def _sections(code: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        sections.append([]) if token == ";" else sections[-1].append(token)
    return sections


def _literal(token: str) -> str:
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    return {'"': token[1:-1], "\\": token[1:], "!": token[1:], "[": "", "_": "", "*": ""}.get(token[0], token)


def number_text(number: float, code: str) -> tuple[str, bool]:
    """The text, and whether the format makes it red. A minus that only red or brackets show is written out."""
    value = Decimal(f"{number:.15g}")
    tokens, needs_sign = _section_for(value, _sections(code))
    is_red = any(token.lower() in _RED for token in tokens)
    text = _filled(abs(value), tokens).strip()
    if value < 0 and any(digit in text for digit in "123456789"):
        is_bracketed = text.startswith("(") and ")" in text
        if needs_sign or ((is_red or is_bracketed) and not re.search("[▲△▼−－-]|マイナス", text)):
            return "-" + (text[1:].replace(")", "", 1) if is_bracketed else text), is_red
    return text, is_red


def _section_for(value: Decimal, sections: list[list[str]]) -> tuple[list[str], bool]:
    """The section that applies, and whether Excel puts a minus of its own before it."""
    sections = [s for index, s in enumerate(sections[:3]) if not (index and "@" in s)]
    conditions = [next(filter(None, map(_CONDITION.fullmatch, section)), None) for section in sections]
    if not any(conditions):
        index = 1 if value < 0 and len(sections) > 1 else 2 if not value and len(sections) > 2 else 0
        return sections[index], index == 0
    for section, condition in zip(sections, conditions, strict=True):
        if not condition or _COMPARISONS[condition[1]](value, Decimal(condition[2])):
            only_negative = condition[1] in ("<", "<=") and Decimal(condition[2]) <= 0 if condition else False
            is_the_rest = not condition and conditions[0] is not None and conditions[0][0] in ("[>=0]", "[>0]")
            return section, not (only_negative or is_the_rest)
    return ["General"], True


def _filled(value: Decimal, tokens: list[str]) -> str:
    if any(token[:2].lower() in ("e+", "e-") for token in tokens) or ("/" in tokens and "?" in tokens):
        tokens = ["General"]
    if any(token in _PLACES for token in tokens):
        return _in_places(value, tokens)
    general = format(Context(prec=10, rounding=ROUND_HALF_UP).create_decimal(value).normalize(), "f")
    return "".join(general if token.lower() in _GENERAL else _literal(token) for token in tokens)


def _in_places(value: Decimal, tokens: list[str]) -> str:
    places = [index for index, token in enumerate(tokens) if token in _PLACES]
    point = tokens.index(".") if "." in tokens else len(tokens)
    whole, fraction = [i for i in places if i < point], [i for i in places if i > point]
    thousands = tokens[(whole or places)[-1] :].count(",")
    scaled = value.scaleb(2 * tokens.count("%") - 3 * thousands)
    rounded = scaled.quantize(Decimal(1).scaleb(-len(fraction)), ROUND_HALF_UP, _WIDE)
    is_grouped = "," in tokens[places[0] : min(point, places[-1])]
    digits, _, decimals = format(rounded, "f").partition(".")
    digits = digits.lstrip("0").zfill(tokens[:point].count("0"))
    shown = ["" if token == "," else _literal(token) for token in tokens]
    _place_whole(shown, whole, f"{int(digits):,}" if is_grouped and len(digits) > 3 else digits, is_grouped, point)
    for index, digit in zip(fraction, decimals, strict=True):
        is_spare = tokens[index] != "0" and not decimals[fraction.index(index) :].strip("0")
        shown[index] = "" if is_spare else digit
    return "".join(shown)


def _place_whole(shown: list[str], places: list[int], digits: str, is_grouped: bool, point: int) -> None:
    """From the right, a digit to a place, as text may stand between: 0"円"00"銭". The first takes the rest."""
    if not places:
        shown[point] = digits + shown[point]
    for index in reversed(places):
        count = len(digits) if index == places[0] else (2 if is_grouped and digits[-1:] == "," else 1)
        shown[index], digits = digits[-count:] if digits else "", digits[:-count] if count else ""


def string_text(text: str, code: str) -> tuple[str, bool]:
    """The same for a cell of text, which takes the fourth section, or the last if that has an @."""
    sections = _sections(code)
    if len(sections) < 4 and "@" not in sections[-1]:
        return text, False
    shown = (text if token.lower() in _GENERAL else _literal(token) for token in sections[-1])
    return "".join(shown), any(token.lower() in _RED for token in sections[-1])


def date_fields(code: str) -> set[str]:
    """Which of y, m and d a date's format shows."""
    return {token[0].lower().replace("e", "y") for token in _sections(code)[0]} & set("ymd")


def in_japanese(code: str) -> str:
    """A date's format without the time of day. The system's long date, and a month's name, are set the Japanese way."""
    if _SYSTEM_DATE.search(code):
        return "yyyy年m月d日"
    tokens = list(takewhile(lambda token: token.lower() != "h", _sections(code)[0]))
    if any(token.lower().startswith("mmm") for token in tokens):
        return "".join(field for field in ("y年", "m月", "d日") if field[0] in date_fields(code))
    return "".join("aaa" if token.lower().startswith("ddd") else token for token in tokens)


def date_text(day: date, code: str) -> str:
    since, era, letter = next((era for era in _ERAS if day >= era[0]), (date(1, 1, 1), "", ""))
    fields = {"y": day.year, "m": day.month, "d": day.day, "e": day.year - since.year + 1, "a": ""}

    def shown(token: str) -> str:
        kind = token[0].lower()
        return (letter if len(token) == 1 else era) if kind == "g" else str(fields.get(kind, _literal(token)))

    return "".join(map(shown, _sections(code)[0]))
