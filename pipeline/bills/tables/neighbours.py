"""Columns whose own header does not say what they are, but the columns beside them do."""

import re

from parsers.grouping import grouped
from pipeline.bills.fields import LINES, USES, Named, is_band, qualifier
from pipeline.bills.tables.headers import TOTAL, BillColumn
from pipeline.bills.tables.remarks import sign_of
from pipeline.reference.typed import amount_of


def drop_sums(columns: list[BillColumn]) -> None:
    """Where a measure has a column for each month, one with no month is their sum, whatever it is called."""
    dated = {column.field for column in columns if column.month and column.field}
    sites = {column.owner for column in columns if column.field in LINES}
    totals = set(filter(TOTAL.search, sites)) if len(sites) > 1 else set()
    for column in columns:
        if (column.field in dated and not column.month) or column.header.partition(" ")[0] in totals:
            column.named, column.words, column.is_sum = None, "", True


def name_bands(columns: list[BillColumn]) -> None:
    """Columns of kWh that share one column of the adjustment are time bands or seasons, unless one is the whole."""
    sites = {column.owner for column in columns if column.field in LINES}
    is_across = any(column.month for column in columns)

    def bill_of(column: BillColumn) -> tuple[str, str, str]:
        return column.month, column.year, next((site for site in sites if column.header.startswith(f"{site} ")), "")

    uses = [column for column in columns if column.field == "kwh" or (not column.field and is_band(column.words))]
    for (month, _, site), group in grouped(uses, bill_of).items():
        if site in sites and (month or not is_across):
            _share_out(group, site)
        elif len(sites) == 1 and not is_across:  # the adjustment stands under a group's name
            _share_out(group, "")


def _share_out(uses: list[BillColumn], site: str) -> None:
    def band(column: BillColumn) -> str:
        name = column.owner.removeprefix(site) + qualifier(column.words) if column.field else column.words
        return "" if TOTAL.search(name) else name

    has_whole = not all(map(band, uses))
    for column in (column for column in uses if not column.named or column.named.rank >= 0):
        name, column.owner = band(column), site
        if not name or (len(uses) == 1 and column.field):
            column.named = column.named or Named("kwh", 2)
        else:
            column.named, column.words = None if has_whole else Named("kwh_part", 0), name


def name_amount(columns: list[BillColumn], sample: list[list[str]]) -> None:
    """Beside a unit price, a column that is mostly that price times the kWh is the amount, whatever it is called."""
    by_field = {column.field: column for column in columns}
    price, use = by_field.get("total_rate") or by_field.get("unit_price"), by_field.get("kwh")
    if not price or not use or price.month or price.owner or "total" in by_field or "amount" in by_field:
        return
    for column in (column for column in columns if not column.field):
        rows = zip(*(map(amount_of, each.cells(sample)) for each in (price, use, column)), strict=True)
        agreeing = [abs(abs(rate * kwh) - abs(yen)) < 1 for rate, kwh, yen in rows if rate and kwh and yen]
        if agreeing and 2 * sum(agreeing) >= len(agreeing):
            column.named = Named("total" if price.field == "total_rate" else "amount", 1)
            return


def signs_of(spare: list[BillColumn], figures: list[BillColumn], sample: list[list[str]]) -> dict[int, BillColumn]:
    """A column of signs serves the figure next to it; and the only one serves the amount and its unit price too."""
    written = ((column, set(column.cells(sample)) - {""}) for column in spare)
    columns = [
        column
        for column, cells in written
        if cells
        and all(map(sign_of, cells))
        and (cells != {"-"} or re.fullmatch(r"|.*(?:符号|±|正負).*", column.header))
    ]
    signed = {each.place: each for each in figures if each.field not in USES}
    signs = {}
    for column in columns:
        if len(columns) == 1:
            signs = {place: column for place, each in signed.items() if each.field in LINES}
        if neighbour := signed.get(column.place + 1) or signed.get(column.place - 1):
            signs[neighbour.place] = column
    return signs
