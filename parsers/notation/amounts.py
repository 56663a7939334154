"""Signed amounts in 円, 銭 and 厘. Patterns here match folded text."""

from decimal import Decimal
from typing import NamedTuple

import regex

from parsers.notation.characters import tidy

_NUMBER = r"(?:\d(?:[\d.,\ufffd]*\d)?|(?<![\w.)])\.\d+)"
_FOOTNOTE = r"(?:\((?:注|※|\*)\d{0,2}\)|[※*]+(?:\d{1,2}(?![\d.,]))?)"
_SIGN = r"(?:マイナス|プラス|[▲△▼▽+±-]|(?<!―)―|(?<![\p{Katakana}ー])ー)"
_PER = r"(?i:kwh|k[l1I]|t|m3|㎥|kw|b)|キロワット時|キロリットル|トン|月|契約"
AMOUNT = (
    rf"(?:[(\[](?P<sign>[▲△+-])[)\]]|(?P<sign>{_SIGN}))?(?:(?P<currency>[¥\\$])(?P<sign>{_SIGN})?)?"
    rf"(?P<number>(?>{_NUMBER}))(?![年月日%]|[かヶ]月|kW)(?:{_FOOTNOTE}(?=[円銭]))?"
    r"(?:(?P<scale>円)(?:(?P<sen>\d[\d.]*)銭)?|(?P<scale>[銭厘])|[(\[](?P<scale>[円銭])(?:/(?P<per>kWh))?[)\]])?"
    r"(?:(?<=銭)(?P<rin>\d)厘)?"
    rf"(?:{_FOOTNOTE}?/1?(?P<per>{_PER}))?"
)

_WELL_FORMED = regex.compile(r"(?:[1-9]\d{0,2}(?:,\d{3}){1,2}|\d{1,9})?(?:\.\d{1,6})?")
_POSITIVE = ("+", "±", "プラス")
_PER_NAMES = {"kwh": "kWh", "キロワット時": "kWh", "t": "t", "トン": "t", "契約": "contract"} | dict.fromkeys(
    ("kl", "k1", "ki", "キロリットル"), "kl"
)
_PLACES = {"円": 0, "銭": -2, "厘": -3}

_RAW_SIGN = r"[▲△▼▽▴∆Δ+＋±−－‐‑‒–﹣―—ー-]"
_RAW_BEFORE = regex.compile(rf"(?r)(?:(?:マイナス|プラス|[(（]{_RAW_SIGN}[)）]|{_RAW_SIGN})\s*)?[¥￥]?[.．]?\Z")
_RAW_AFTER = regex.compile(
    r"(?:\s*[円銭厘]|\s*[(（][円銭][)）])?(?:\s*[/／]\s*(?:[kｋ][WＷ][hｈ]|[kｋ][lｌℓ1]|[㎘tｔ]))?"
)


class Amount(NamedTuple):
    number: Decimal | None
    """Signed, counted in `scale`. None when malformed."""
    scale: str
    """円, 銭, 厘, $, or empty for a bare number."""
    per: str
    """kWh, kl, t, contract, other, or empty."""
    sign: str
    printed: str

    def yen(self, scale: str = "") -> Decimal | None:
        """The value in yen. `scale` is the one that the context states for bare numbers."""
        if self.number is None:
            return None
        return self.number.scaleb(_PLACES.get(self.scale or scale, 0))

    @property
    def looks_like_money(self) -> bool:
        """False for the small bare integers that number headings, rows and pages."""
        return bool(self.scale or self.per or self.sign) or not self.printed.isdecimal()


def amount_from(match: regex.Match[str], raw: str) -> Amount:
    """The amount of a match of `AMOUNT` in `fold(raw)`."""
    scale = match["scale"] or {"$": "$", None: ""}.get(match["currency"], "円")
    signs = match.captures("sign")
    number = _magnitude(match) if len(signs) < 2 else None
    if match.string[match.start() - 1 : match.start()] == "\ufffd":
        number = None  # the undecodable glyph may be its sign
    if number and signs and signs[0] not in _POSITIVE:
        number = -number
    per = _PER_NAMES.get(match["per"].lower(), "other") if match["per"] else ""
    return Amount(number, scale, per, signs[0] if signs else "", _as_printed(match, raw))


def _magnitude(match: regex.Match[str]) -> Decimal | None:
    number, sen, rin = match["number"], match["sen"], match["rin"]
    if not _WELL_FORMED.fullmatch(number):
        return None
    value = Decimal(number.replace(",", ""))
    fraction = Decimal(rin).scaleb(-1) if rin else Decimal(0)
    if sen is None:
        return value + fraction
    if "." in number or not _WELL_FORMED.fullmatch(sen) or Decimal(sen) >= 100:
        return None
    return value + (Decimal(sen) + fraction).scaleb(-2)


def _as_printed(match: regex.Match[str], raw: str) -> str:
    """Find the match in the unfolded text, by counting digits."""
    if match.end() - match.start() == len(match.string):
        return tidy(raw)
    digits = [index for index, char in enumerate(raw) if char.isdecimal()]
    last_group = "rin" if match["rin"] else "sen" if match["sen"] else "number"
    start = digits[sum(map(str.isdecimal, match.string[: match.start("number")]))]
    end = digits[sum(map(str.isdecimal, match.string[: match.end(last_group)])) - 1] + 1
    before = _RAW_BEFORE.search(raw, 0, start) if match.start() < match.start("number") else None
    after = _RAW_AFTER.match(raw, end)
    return tidy(raw[before.start() if before else start : after.end() if after else end])
