"""What a notice says once for all its figures: its month, area, issuer, tax, and what brackets mean."""

from dataclasses import dataclass

import regex

from parsers.document import Line, parts
from parsers.facets import NOTHING, SEVERAL, Facets
from parsers.meaning.mention import Mention, facets_of
from parsers.meaning.outline import Part
from parsers.model import FUELS
from parsers.notation.characters import fold, tidy
from parsers.notation.dates import WINDOW_LAG, Period, has_year, shift
from parsers.readers import shapes
from parsers.tokens import Scan, scan

_COMPANY = r"(?:株式会社|\(株\)|合同会社|有限会社|生活協同組合|一般社団法人)"
_NAMES_COMPANY = regex.compile(_COMPANY)
_NAME = r"[\p{Han}\p{Katakana}\p{Hiragana}A-Za-z\dー・&.-]{1,24}"
_ISSUER = regex.compile(rf"(?:.*\d日|発行元?:|発行者:)?({_NAME}{_COMPANY}|{_COMPANY}{_NAME}(?<!殿|様|御中))")
_BRACKETS = regex.compile(r"(?:[(\[<〔][)\]>〕]|括弧|かっこ|カッコ)(?:内|書き?)[^。]*")
_HOLDS_RELIEF = regex.compile(
    r"含まれて(?:い|お)|含んで|を含みます|反映(?:し|され|済)|差し?引いた|適用した|後の(?:単価|燃料費)"
)
_DENIES = regex.compile(r"ません|含まない|いない|別途|前の(?:単価|燃料費)")
_ELSEWHERE = regex.compile(r"こちら|対象外|除[くき]")


@dataclass(slots=True)
class Setting:
    month: str
    area: str
    issuer: str
    item: str
    tax: str
    bracket: Facets
    """What a note says of amounts in brackets."""
    stage: str
    """What a note says of the prices: before or after relief."""
    fuels: dict[str, str]
    """The fuel of each of α, β and γ."""


def setting_of(part: Part, mentions: list[Mention]) -> Setting:
    scans = [scan(piece.text) for piece in parts(part.blocks)]
    lines = [block for block in part.blocks if isinstance(block, Line)]
    telling = [found for found in scans if found.facets is not NOTHING]
    brackets = [match[0] for found in telling if (match := _BRACKETS.search(found.text))]
    own = [found for found in telling if not _BRACKETS.search(found.text) and not _ELSEWHERE.search(found.text)]
    title = scan(part.title.text).facets if part.title else NOTHING
    issuer = _issuer(lines)
    return Setting(
        month=_month(part, mentions, scans),
        area=_only({title.area}) or _only({found.facets.area for found in own}),
        issuer=issuer,
        item=_only({item for found in own for item in found.facets.items if item != "minimum_block"}),
        tax=_only({found.facets.tax for found in own}),
        bracket=scan(brackets[0]).facets if len(set(brackets)) == 1 else NOTHING,
        stage=_stage(own),
        fuels=_fuels(telling),
    )


def _only(values: set[str]) -> str:
    values.discard("")
    return "" if len(values) != 1 or SEVERAL in values else values.pop()


def _issuer(lines: list[Line]) -> str:
    """A company's name that stands by itself. With 殿 or 御中 it names someone else."""
    for phrase in (
        phrase for line in lines if _NAMES_COMPANY.search(fold(line.text)) for phrase in line.text.split("\t")
    ):
        match = _ISSUER.fullmatch(fold(phrase)) if len(phrase) < 60 and not shapes.is_sentence(phrase) else None
        if match and scan(match[1]).facets.measures in ((), ("unknown",)):
            return tidy(phrase).replace(" ", "") if match[0] == match[1] else match[1]
    return ""


def billing_month(period: Period) -> str:
    """Electricity used in one month is billed in the next."""
    return shift(period.last, 1) if period.kind == "usage" else period.last


def _month(part: Part, mentions: list[Mention], scans: list[Scan]) -> str:
    """From the title and the lines under it; else the latest month that labels a figure; else any."""
    heads = []
    if part.title:
        start = next(index for index, block in enumerate(part.blocks) if block is part.title)
        for block in part.blocks[start : start + 4]:
            found = scan(block.text) if isinstance(block, Line) else None
            if not found or (
                block is not part.title and (found.rest or found.facets.measures or not found.facets.months)
            ):
                break
            heads.append(found.facets.months)
    labelled = [
        facets.months
        for mention in mentions
        for facets in (mention.own, facets_of(mention.row), facets_of(mention.column), facets_of(mention.outer))
        if facets.months and facets.months.first == facets.months.last and not facets.change
    ]
    stated = [token.facets.months for found in scans for token in found.tokens if token.facets.months]
    billed = [period for period in stated if period.kind != "calendar" and period.first == period.last]
    for periods in (heads, labelled, billed[:1]):
        if months := [billing_month(period) for period in periods if period and has_year(period.last)]:
            return max(months)
    windows = [found.facets.window for found in scans if found.facets.window and has_year(found.facets.window.last)]
    return shift(max(window.last for window in windows), WINDOW_LAG) if windows else ""


def _stage(scans: list[Scan]) -> str:
    stages = set()
    for found in scans:
        about_relief = any(t.facets.stage or t.facets.measures == ("relief",) for t in found.tokens)
        if (
            about_relief
            and (shapes.is_sentence(found.text) or shapes.is_note(found.text))
            and "口座振替" not in found.text
        ):
            if _DENIES.search(found.text):
                stages.add("before")
            elif _HOLDS_RELIEF.search(found.text) or found.facets.stage == "after":
                stages.add("after")
    return _only(stages)


def _fuels(scans: list[Scan]) -> dict[str, str]:
    """The symbols take the fuels that the notice names, in order: with two fuels, β is the second."""
    named = {token.facets.fuel for found in scans for token in found.tokens}
    symbols = {token.facets.symbol for found in scans for token in found.tokens} - {""}
    fuels = [fuel for fuel in FUELS if fuel in named]
    if "γ" in symbols or (not symbols and len(fuels) != 2):
        return dict(zip("αβγ", FUELS, strict=True))
    return dict(zip("αβ", fuels, strict=True)) if len(fuels) == 2 else {}
