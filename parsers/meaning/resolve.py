"""From a mention to its figures: each facet comes from the nearest label that states it."""

from decimal import Decimal
from functools import lru_cache

import regex
from msgspec.structs import replace

from parsers.facets import NOTHING, SEVERAL, Facets, nearest_first
from parsers.meaning.flat_rate import UNKNOWN_ITEM, flat_rate_item
from parsers.meaning.mention import ECHO, UNPLACED, Labels, Mention, facets_of
from parsers.meaning.months import TERMS, month_of
from parsers.meaning.quantities import measure_of, quantity_of, unit_of
from parsers.meaning.setting import Setting
from parsers.model import Figure
from parsers.notation.characters import tidy
from parsers.tokens import scan

_OPPOSITE = {"before": "after", "after": "before", "included": "excluded", "excluded": "included"}
_SUBTRACTION = regex.compile(r"\(?([A-Da-d])\)?-\(?[A-Da-d]")
_PER_KWH = ("fuel", "island", "market", "total", "sum", "summed", "relief", "surcharge", "base_unit")
_LARGEST_WHOLE_YEN = 9
_NATIONAL = ("trade", "surcharge")
_WHOLE_BILL = regex.compile(r"支払|請求|^電気料金$")


def figures_of(mention: Mention, setting: Setting) -> list[Figure]:
    """One figure for each item that the amount is stated for; none if its labels leave any doubt."""
    amount = mention.amount
    own = _with_brackets(mention, setting) if mention.bracket else mention.own
    if own is None or mention.role in (ECHO, UNPLACED) or amount.scale == "$":
        return []
    row, column, outer = facets_of(mention.row), facets_of(mention.column), facets_of(mention.outer)
    near = nearest_first((own, row, column))
    if near.change and mention.compared:
        return _differences(mention, near, setting)
    scale = near.scale or outer.scale
    value = amount.yen(scale)
    if mention.role.startswith("bill_"):
        month = month_of(near, mention, setting, "bill")
        labels = (tidy(mention.phrase),) if mention.phrase else ()
        return (
            [
                Figure(
                    mention.role,
                    amount.number,
                    amount.printed,
                    mention.spot,
                    month,
                    area=setting.area,
                    unit=unit_of(mention.role, ""),
                    labels=labels,
                )
            ]
            if month
            else []
        )
    island = _is_island(mention, own, near)
    measure = mention.role or measure_of(
        mention, (own, row, column), near, abs(value or Decimal(0)), amount.per or near.per
    )
    if not _is_plausible(mention, measure, near, scale):
        return []
    stage = near.stage or outer.stage
    fuel = near.fuel or (setting.fuels.get(near.symbol, "") if measure in ("weight", "trade") else "")
    quantity = "island_" * island + mention.role if mention.role else quantity_of(measure, fuel, island, stage)
    month = month_of(near, mention, setting, measure)
    area, contract, tax = (
        near.area or outer.area or setting.area,
        near.contract or outer.contract,
        near.tax or outer.tax,
    )
    items = _items(mention, measure, near, outer)
    if not quantity or not month or UNKNOWN_ITEM in items or (near.area == SEVERAL and measure not in _NATIONAL):
        return []
    if measure == "weight":
        value = amount.number
    elif measure == "relief" and value and not near.change:
        value = -abs(value)  # 値引き単価 7.00円 is a deduction however it is signed
    quantity += "_change" * (near.change and measure not in TERMS)
    unit = unit_of(quantity, items[0])
    is_priced = unit in ("JPY/kWh", "JPY")
    figure = Figure(
        quantity,
        value,
        amount.printed,
        mention.spot,
        month,
        items[0],
        contract="" if measure in _NATIONAL or contract == SEVERAL else contract,
        area=setting.area if measure in _NATIONAL or area == SEVERAL else area,
        unit=unit,
        tax=(tax if tax != SEVERAL else "") or setting.tax if is_priced else "",
        labels=_tidied(mention.labels if near.measures or near.fuel else _with_source(mention)),
        prose=not mention.table,
        in_sentence=not mention.table and not mention.in_formula,
        before_relief=stage == "before",
    )
    return [figure, *(replace(figure, item=item) for item in items[1:])]


@lru_cache(maxsize=1 << 14)
def _tidied(labels: Labels) -> Labels:
    return tuple(map(tidy, labels))


def _with_source(mention: Mention) -> tuple[str, ...]:
    """Its labels, and the heading that named its quantity."""
    return (*mention.labels, *[label for label in mention.outer if scan(label).facets.measures][:1])


def _is_plausible(mention: Mention, measure: str, near: Facets, scale: str) -> bool:
    """A bare whole number is a figure only where a label of its own, or the unit 銭, says so."""
    if measure == "model_bill":
        return any(_WHOLE_BILL.search(scan(label).text) for label in mention.labels)
    number = mention.amount.number
    is_whole = number is not None and number.as_tuple().exponent == 0 and not mention.amount.scale
    if measure in _PER_KWH and is_whole and abs(number or Decimal(0)) > _LARGEST_WHOLE_YEN and scale != "銭":
        return False  # ▲150 is a count of 銭 whose unit was not found
    if measure == "relief" and mention.amount.sign in ("+", "プラス") and not near.change:
        return False  # an add-on, though it may be called 特別措置
    if mention.amount.looks_like_money or measure in ("average", "base", "cap", "trade", "contribution"):
        return bool(measure)
    return bool(mention.table) and (scale == "銭" or bool(near.measures) or not mention.amount.number)


def _is_island(mention: Mention, own: Facets, near: Facets) -> bool:
    if near.scope in ("island", "main"):
        return near.scope == "island"
    # A plain 平均燃料価格 in a sentence or a footnote is the main one, whatever section comes before it.
    outer = (
        mention.outer[-1:]
        if not mention.table and scan(mention.phrase).text.startswith(("(注", "※"))
        else mention.outer
    )
    return facets_of(outer).scope == "island"


def _items(mention: Mention, measure: str, near: Facets, outer: Facets) -> tuple[str, ...]:
    if measure in ("trade", "model_bill"):
        return ("",)
    if flat := flat_rate_item(mention.row):
        return (flat,)
    blocks = [label for label in mention.labels if "minimum_block" in scan(label).facets.items]
    if blocks and not any(
        scan(label).facets.per == "kWh" for label in mention.labels[: mention.labels.index(blocks[0])]
    ):
        return ("minimum_block",)
    items = near.items or (() if measure == "surcharge" else outer.items)
    return tuple("low" if item == "minimum_block" else item for item in items) or ("",)


def _with_brackets(mention: Mention, setting: Setting) -> Facets | None:
    """Apply what a header such as 税抜(税込), or a note, says of brackets. None for one left unexplained."""
    inside = setting.bracket
    for label in (*mention.labels, *mention.outer[:1]):
        found = scan(label)
        if SEVERAL in (found.facets.tax, found.facets.stage) or (
            found.facets.change and found.facets.months and "(" in found.text
        ):
            inside = scan(found.text.rpartition("(")[2]).facets
    meant = Facets(stage=inside.stage, tax=inside.tax, offset=inside.offset, change=inside.change)
    if inside.measures == ("relief",) and not inside.stage:
        meant = Facets(("relief",))
    if mention.bracket == "inside":
        return nearest_first([meant, mention.own]) if meant != NOTHING else None
    stage = "after" if meant.measures else _OPPOSITE.get(meant.stage, "")
    return nearest_first([Facets(stage=stage, tax=_OPPOSITE.get(meant.tax, "")), mention.own])


def _differences(mention: Mention, near: Facets, setting: Setting) -> list[Figure]:
    """A difference is of the quantity beside it, and falls under the later of the months compared."""
    first = mention.compared[0]
    axis = facets_of(mention.column) if facets_of(mention.column).change else facets_of(mention.row)
    wanted = axis.measures if axis.measures != ("unknown",) else ()
    candidates = [
        other
        for other in mention.compared
        if not wanted or wanted in (facets_of(other.row).measures, facets_of(other.column).measures)
    ]
    model = figures_of(candidates[0] if candidates else first, setting)
    if not model or "foreign" in near.measures or mention.bracket == "inside":
        return []
    pairs = [
        (other, figure)
        for other in mention.compared
        for figure in _first(other, first, model, setting)
        if figure.quantity == model[0].quantity
    ]
    month = max((figure.month for _, figure in pairs), default=model[0].month)
    if _subtracts_the_later(mention, [other for other, figure in pairs if figure.month < month]):
        return []
    value = mention.amount.yen(near.scale or facets_of(mention.outer).scale)
    labels = _tidied(mention.labels)
    return [
        replace(
            figure,
            quantity=f"{figure.quantity}_change",
            value=value,
            printed=mention.amount.printed,
            spot=mention.spot,
            month=month,
            labels=labels,
        )
        for figure in model
    ]


def _first(other: Mention, first: Mention, model: list[Figure], setting: Setting) -> list[Figure]:
    return model[:1] if other is first else figures_of(other, setting)[:1]


def _subtracts_the_later(mention: Mention, earlier: list[Mention]) -> bool:
    """True for a header such as (A)-(B) where (A) is the earlier month."""
    subtraction = _SUBTRACTION.search("".join(scan(label).text for label in mention.column))
    return bool(subtraction) and any(
        f"({subtraction[1]})" in scan(label).text for other in earlier for label in other.column if subtraction
    )
