"""The prices that could not be checked, grouped by what is missing, with what would supply it."""

import glob
from typing import NamedTuple

from parsers.notation.dates import shift, window_of
from parsers.quantities import ISLAND_PRICE
from pipeline.messages import Messages
from pipeline.reference.toml_file import files_beside, quoted
from pipeline.results.records import Lack, Price, UnitPrice

_KINDS = {
    "missing_trade_prices": "trade_prices",
    "missing_relief": "relief",
    "missing_surcharge": "surcharge",
    "missing_area": "area",
    "missing_market": "market",
    "missing_spot": "spot",
    **dict.fromkeys(("missing_terms", "missing_untaxed", "missing_weights", "missing_exact"), "terms"),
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
    groups: dict[tuple[object, ...], list[tuple[UnitPrice, Lack]]] = {}
    for price in (p for p in prices if not (p.row.net or p.is_held or p.row.superseded_by or p.is_outvoted)):
        row, lacks = price.row, {(_KINDS.get(lack.code, "other"), _is_island(lack)): lack for lack in price.lacks[::-1]}
        if "relief" in price.missing and price.why_no_relief in ("relief_unknown", "relief_presumed"):
            lacks["relief", False] = Lack("missing_relief", row.month)
        for (kind, is_island), lack in lacks.items():
            own = price.publisher, row.area, row.is_untaxed, is_island, shift(row.month, -3)[:4]
            groups.setdefault((kind, *((lack.month,) if kind in _NATIONAL else own)), []).append((row, lack))
    ordered = sorted(groups.items(), key=lambda group: max(row.month for row, _ in group[1]), reverse=True)
    return [_remedy(str(key[0]), [row for row, _ in group], [lack for _, lack in group], say) for key, group in ordered]


def _is_island(lack: Lack) -> bool:
    return lack.code == "missing_terms" and lack.quantity == ISLAND_PRICE.name


def _remedy(kind: str, rows: list[UnitPrice], lacks: list[Lack], say: Messages) -> Remedy:
    lack = lacks[0]
    months = [lack.month] if kind in _NATIONAL else sorted({row.month for row in rows})
    span = months[0] if len(months) == 1 else f"{months[0]} – {months[-1]}"
    name = " ".join(filter(None, (rows[0].issuer or rows[0].sources, say.name(rows[0].area))))
    missing = lack.words(say) if kind == "other" else say(f"lack_{kind}", months=span, name=name)
    files = ", ".join(sorted({name for each in lacks for name in each.files.split(", ")}))
    lines = _entry(kind, rows, lack, months[0], months[-1])
    return Remedy(len(rows), missing, say(f"remedy_{kind}", months=span, files=files), "\n".join(filter(None, lines)))


def _entry(kind: str, rows: list[UnitPrice], lack: Lack, first: str, last: str) -> list[str]:
    row = rows[0]
    is_one_loose_file = "/" not in row.sources and len({r.sources for r in rows}) == 1
    files = glob.escape(row.sources) if is_one_loose_file else files_beside(row.sources)
    issuer = f"issuer = {quoted(row.issuer)}" if row.issuer else f"files = {quoted(files)}"
    span = [f'from = "{first}"', f'to = "{last}"']
    scope = [issuer, row.area and f'area = "{row.area}"', 'tax = "excluded"' * row.is_untaxed, *span]
    items = ", ".join(
        f"{quoted(item) if '.' in item else item} = {_BLANK}" for item in dict.fromkeys(r.item or "low" for r in rows)
    )

    def blanks(*keys: str) -> list[str]:
        return [f"{key} = {_BLANK}" for key in keys]

    fuels = blanks("crude", "lng", "coal")
    window = 'window = ["{}", "{}"]'.format(*window_of(first))
    formula = 'formula = "island"' * _is_island(lack)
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
