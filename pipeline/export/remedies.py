"""The prices that could not be checked, grouped by what is missing, with what would supply it."""

import glob
from typing import NamedTuple

from parsers.notation.dates import shift, span_of, window_of
from parsers.quantities import ISLAND_PRICE
from pipeline.messages import Messages
from pipeline.pricing.account import Account, Missing
from pipeline.reference.toml_file import files_beside, quoted
from pipeline.results.kinds import kind_of
from pipeline.results.records import Lack
from pipeline.review.prices import Price

_KINDS = {
    "missing_trade_prices": "trade_prices",
    "missing_relief": "relief",
    "missing_surcharge": "surcharge",
    "missing_area": "area",
    "missing_market": "market",
    "missing_spot": "spot",
    **dict.fromkeys(("missing_terms", "missing_island_terms", "missing_weights", "missing_exact"), "terms"),
}
_NATIONAL = ("trade_prices", "relief", "surcharge", "spot")
_BLANK = '"?"'
"""No key takes it, so an entry that is pasted and not filled in is an error that names the key."""


class Remedy(NamedTuple):
    prices: int
    missing: str
    advice: str
    entry: str


def remedies(prices: list[Price], say: Messages) -> list[Remedy]:
    """The group with the latest month first. Terms are grouped by fiscal year, as most change in April."""
    groups: dict[tuple[object, ...], list[tuple[Account, Lack]]] = {}
    for account in (price.account for price in prices if _awaits_an_input(price)):
        series = account.series
        lacks = {(_KINDS.get(lack.code, "other"), _is_island(lack)): lack for lack in account.checked.lacks[::-1]}
        if isinstance(account.relief, Missing) and account.relief.reason in ("relief_unknown", "relief_presumed"):
            lacks["relief", False] = Lack("missing_relief", account.month)
        for (kind, is_island), lack in lacks.items():
            own = series.publisher, series.area, series.is_untaxed, is_island, shift(account.month, -3)[:4]
            groups.setdefault((kind, lack.month if kind in _NATIONAL else own), []).append((account, lack))
    ordered = sorted(groups.items(), key=lambda group: max(account.month for account, _ in group[1]), reverse=True)
    return [
        _remedy(str(key[0]), [each for each, _ in group], [lack for _, lack in group], say) for key, group in ordered
    ]


def _awaits_an_input(price: Price) -> bool:
    """A question that is asked of the issuer as a whole does not hide what the price lacks."""
    is_otherwise_free = all(kind_of(hold.kind).is_faultless for hold in price.account.holds)
    return price.standing == "unchecked" or (price.standing == "held" and is_otherwise_free)


def _is_island(lack: Lack) -> bool:
    return _KINDS.get(lack.code) == "terms" and lack.quantity == ISLAND_PRICE.name


def _remedy(kind: str, accounts: list[Account], lacks: list[Lack], say: Messages) -> Remedy:
    lack, first = lacks[0], accounts[0]
    months = [lack.month] if kind in _NATIONAL else sorted(account.month for account in accounts)
    span = span_of(months[0], months[-1])
    name = " ".join(filter(None, (first.issuer or first.source.file, say.name(first.series.area))))
    missing = lack.words(say) if kind == "other" else say(f"lack_{kind}", months=span, name=name)
    files = ", ".join(sorted({name for each in lacks for name in each.files.split(", ")}))
    lines = _entry(kind, accounts, lack, months[0], months[-1])
    return Remedy(
        len(accounts), missing, say(f"remedy_{kind}", months=span, files=files), "\n".join(filter(None, lines))
    )


def _entry(kind: str, accounts: list[Account], lack: Lack, first: str, last: str) -> list[str]:
    name, file, series = accounts[0].issuer, accounts[0].source.file, accounts[0].series
    is_one_loose_file = "/" not in file and all(account.source.file == file for account in accounts)
    files = glob.escape(file) if is_one_loose_file else files_beside(file)
    issuer = f"issuer = {quoted(name)}" if name else f"files = {quoted(files)}"
    span = [f'from = "{first}"', f'to = "{last}"']
    scope = [issuer, series.area and f'area = "{series.area}"', 'tax = "excluded"' if series.is_untaxed else "", *span]
    keys = dict.fromkeys(account.series.item or "low" for account in accounts)
    items = ", ".join(f"{quoted(item) if '.' in item else item} = {_BLANK}" for item in keys)

    def blanks(*keys: str) -> list[str]:
        return [f"{key} = {_BLANK}" for key in keys]

    fuels = blanks("crude", "lng", "coal")
    window = 'window = ["{}", "{}"]'.format(*window_of(first))
    formula = 'formula = "island"' if _is_island(lack) else ""
    return {
        "trade_prices": ["[[trade_prices]]", window, *fuels],
        "relief": ["[[relief]]", *span, *blanks("low", "high")],
        "surcharge": ["[[surcharge]]", *span, *blanks("price")],
        "area": ["[[notices]]", issuer, *blanks("area")],
        "market": [
            "[[market]]",
            *scope,
            *blanks("base"),
            f"coefficients = {{ {items} }}",
            f'averages = {{ "{last}" = {_BLANK} }}',
        ],
        "terms": [
            "[[terms]]",
            *scope,
            formula,
            *blanks("base"),
            f"weights = {{ {', '.join(fuels)} }}",
            f"unit_prices = {{ {items} }}",
        ],
    }.get(kind, [])
