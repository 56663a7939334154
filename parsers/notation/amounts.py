"""Signed amounts in 円, 銭 and 厘. Patterns here match folded text."""

from bisect import bisect_left
from collections.abc import Iterator
from decimal import Decimal

import regex
from msgspec import Struct
from msgspec.structs import replace

from parsers.notation.characters import tidy
from parsers.precompiled import compiled

_NUMBER = r"(?:\d(?:[\d.,\ufffd]*\d)?|(?<![\w.)])\.\d+)"
_FOOTNOTE = r"(?:\((?:注|※|\*)\d{0,2}\)|[※*]+(?:\d{1,2}(?![\d.,]))?)"
_SIGN = r"(?:マイナス|プラス|[▲△▼▽+±-]|(?<!―)―|(?<![\p{Katakana}ー])ー)"
_PER = r"(?i:kwh|k[l1I]|t|m3|㎥|kw|b)|キロワット時|キロリットル|トン|月|契約|\$|ドル"
_SEN = r"(?:銭|(?!円)\p{Han}(?=\d厘))"
"""Only 銭 can stand before a count of 厘, however it is misspelt."""
AMOUNT = (
    rf"(?:[(\[](?P<sign>[▲△+-])[)\]]|(?P<sign>{_SIGN}))?(?:(?P<currency>[¥\\$])(?P<sign>{_SIGN})?)?"
    rf"(?P<number>(?>{_NUMBER}))(?![年月日]|[かヶ]月|kW)(?:{_FOOTNOTE}(?=[円銭]))?"
    rf"(?:(?P<scale>円)(?:(?P<sen>\d[\d.]*){_SEN})?|(?P<scale>{_SEN}|[厘%])|[(\[](?P<scale>[円銭])(?:/(?P<per>kWh))?[)\]])?"
    r"(?:(?<=[^\d円])(?P<rin>\d)厘)?"
    rf"(?:{_FOOTNOTE}?/1?(?P<per>{_PER}))?"
)

_WELL_FORMED = compiled(r"(?:[1-9]\d{0,2}(?:,\d{3}){1,2}|\d{1,9})?(?:\.\d{1,6})?")
_MAY_BE_A_SIGN = compiled(r"[\ufffd\p{M}]")
"""An undecodable glyph, or a mark that may part the number from its sign."""
_POSITIVE = ("+", "±", "プラス")
_PER_NAMES = {"kwh": "kWh", "キロワット時": "kWh", "t": "t", "トン": "t", "契約": "contract"} | dict.fromkeys(
    ("kl", "k1", "ki", "キロリットル"), "kl"
)
_PLACES = {"円": 0, "銭": -2, "%": -2, "厘": -3}

_DIGITS = compiled(r"\d(?:(?:[\d.,\ufffd]|\p{Han}(?=\d))*\d)?")
_RAW_SIGN = r"[▲△▼▽▴∆Δ+＋±−－‐‑‒–﹣―—ー-]"
_RAW_BEFORE = compiled(rf"(?r)(?:(?:マイナス|プラス|[(（]{_RAW_SIGN}[)）]|{_RAW_SIGN})\s*)?[¥￥]?[.．]?\Z")
_RAW_AFTER = compiled(
    r"(?:\s*[円銭厘%％]|\s*[(（][円銭][)）])?(?:\s*[/／]\s*(?:[kｋ][WＷ][hｈ]|[kｋ][lｌℓ1]|[㎘tｔ]))?"
)


class Amount(Struct, gc=False):
    number: Decimal | None
    """Signed, counted in `scale`. None when malformed."""
    scale: str
    """円, 銭, 厘, $, %, or empty for a bare number."""
    per: str
    """kWh, kl, t, contract, other, or empty."""
    sign: str
    printed: str

    def yen(self, scale: str = "") -> Decimal | None:
        """The value in yen. `scale` is the one that the context states for bare numbers."""
        places = _PLACES.get(self.scale or scale)
        return self.number.scaleb(places) if places and self.number is not None else self.number

    def negated(self) -> "Amount":
        """With the minus that words elsewhere give it."""
        return replace(self, number=self.number and -self.number, sign="マイナス")

    @property
    def looks_like_money(self) -> bool:
        """False for the small bare integers that number headings, rows and pages."""
        return bool(self.scale or self.per or self.sign) or not self.printed.isdecimal()


def amount_from(match: regex.Match[str]) -> Amount:
    """The amount of a match of `AMOUNT`. Its `printed` is still the folded text."""
    scale = match["scale"] or {"$": "$", None: ""}.get(match["currency"], "円")
    scale = scale if scale in ("", "$", *_PLACES) else "銭"
    signs = match.captures("sign")
    number = _magnitude(match) if len(signs) < 2 else None
    if not signs and _MAY_BE_A_SIGN.match(match.string[match.start() - 1 : match.start()]):
        number = None
    if number and signs and signs[0] not in _POSITIVE:
        number = -number
    per = _PER_NAMES.get(match["per"].lower(), "other") if match["per"] else ""
    return Amount(number, scale, per, signs[0] if signs else "", match[0])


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


def as_printed(spans: list[tuple[int, int]], raw: str, folded: str) -> Iterator[str]:
    """The amounts at `spans` of the folded text, found in the unfolded one by counting digits."""
    ours, theirs = ([index for index, char in enumerate(text) if char.isdecimal()] for text in (folded, raw))
    for start, end in spans:
        if end - start == len(folded):
            yield tidy(raw)
            continue
        number = _DIGITS.search(folded, start, end)
        assert number
        first, last = theirs[bisect_left(ours, number.start())], theirs[bisect_left(ours, number.end()) - 1] + 1
        before = _RAW_BEFORE.search(raw, max(first - 40, 0), first) if start < number.start() else None
        after = _RAW_AFTER.match(raw, last)
        yield tidy(raw[before.start() if before else first : after.end() if after else last])
