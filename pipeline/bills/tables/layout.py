"""How a table is laid out: which columns say whose a row is, and which hold its figures."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from parsers.notation.characters import fold
from pipeline.bills.fields import LINES, MEASURES, ROLE, SURCHARGES, USES, Named, field_of, is_band, stem
from pipeline.bills.tables.captions import Facts, basis_in, name_in
from pipeline.bills.tables.headers import TOTAL, BillColumn, has_number
from pipeline.bills.tables.months import is_dated
from pipeline.bills.tables.neighbours import drop_sums, name_amount, name_bands, signs_of
from pipeline.bills.tables.remarks import RECKONED, is_before_relief, is_minus_header, sign_of

_SAMPLE = 60
_NEVER_AMBIGUOUS = ("site", "meter", *SURCHARGES)
"""No price hangs on them, so of two such columns the one that tells more bills apart is taken."""
_ROLE_OR_UNIT = re.compile(
    rf"(?i)(?:{ROLE.pattern}|使用量|電力量)?\(?(?:[千万]?[円銭]|[千万]?kWh?|MWh|[円銭]/kWh?|%)?\)?"
)
REMARKS = re.compile(r"備考|摘要|メモ|注記|コメント|状[態況]|確認|担当|支払")


@dataclass
class Arrangement:
    keys: dict[str, BillColumn]
    """The site, the month and so on, by field."""
    label: BillColumn | None
    """The one whose cells name each row's measure, such as 項目."""
    sublabel: BillColumn | None
    """The one next to it, if that adds a role or a unit."""
    figures: list[BillColumn]
    spare: list[BillColumn]
    """The others. Their words may still give a tax basis, a unit or an issuer."""
    fields: set[str]
    """The measures that it has."""
    rivals: list[BillColumn]
    """Columns that could each be one field."""
    signs: dict[int, BillColumn]
    """By a figure's place, the column that holds its sign."""

    @cached_property
    def is_across(self) -> bool:
        return any(column.month for column in self.figures)

    @property
    def has_use(self) -> bool:
        return not self.fields.isdisjoint(USES)

    @property
    def has_line(self) -> bool:
        return not self.fields.isdisjoint(LINES)


def measure_of(label: str, column: BillColumn, given: Mapping[str, str]) -> str:
    """The field of the figure in a row with this label: 燃料費調整額 under 数量 is `kwh_billed`."""
    if column.field:
        return column.field
    named = field_of(label, given) or (Named("kwh_part", 0) if is_band(label) else None)
    if column.is_role and named and named.field in USES:
        return "" if "単価" in column.words else named.field
    if column.is_role and ("単価" in column.words or "数量" in column.words):
        named = field_of(label + column.words, given)
    return named.field if named and named.field in MEASURES else ""


def layout_of(
    columns: list[BillColumn], body: list[list[str]], caption: Facts, given: Mapping[str, str]
) -> Arrangement:
    sample = [row for row in body[:_SAMPLE] if has_number(row)]
    used = [each for each in columns if each.header or any(each.cells(sample))]
    drop_sums(used)
    name_bands(used)
    _drop_idle_owners(used)
    _count_use_by_charge(used, sample, given)
    name_amount(used, sample)
    chosen, rivals = _chosen([each for each in used if each.field], sample)
    figures = [each for each in chosen if each.field in MEASURES]
    label = None if figures else _label_column(used, sample, given)
    sublabel = _sublabel(used, label, sample)
    others = [each for each in used if not each.field and each not in (label, sublabel)]
    labels = set(labels_in(body, label, sublabel)) if label else {caption.get("measure", "")}
    if not figures and any(labels):
        figures = _unnamed_figures(others, sample)
    keys = _keys(chosen, label, _unnamed_site(others, chosen, figures, sample))
    spare = [each for each in used if each not in (*keys.values(), label, sublabel, *figures)]
    return Arrangement(
        keys,
        label,
        sublabel,
        figures,
        spare,
        _measures(labels, figures, given),
        rivals,
        signs_of(spare, figures, sample),
    )


def _keys(chosen: list[BillColumn], label: BillColumn | None, unnamed_site: BillColumn | None) -> dict[str, BillColumn]:
    keys = {each.field: each for each in chosen if each.field not in MEASURES and each is not label}
    if unnamed_site and "site" not in keys and "meter" not in keys:
        keys["site"] = unnamed_site
    return keys


def _measures(labels: set[str], figures: list[BillColumn], given: Mapping[str, str]) -> set[str]:
    return {measure_of(label, column, given) for label in labels for column in figures} - {""}


def _count_use_by_charge(columns: list[BillColumn], sample: list[list[str]], given: Mapping[str, str]) -> None:
    """Where each row is a charge, a column of kWh is the quantity of that charge."""
    has_roles = any(column.is_role for column in columns)
    if has_roles and not any(column.field in LINES for column in columns) and _label_column(columns, sample, given):
        for column in (column for column in columns if column.field in USES):
            column.named, column.words = None, "数量"


def _drop_idle_owners(columns: list[BillColumn]) -> None:
    """An owner is a site only if it tells two columns of one measure apart. Otherwise it names a group of columns."""
    owners: dict[str, set[str]] = {}
    for column in columns:
        owners.setdefault(column.field, set()).add(column.owner)
    if not any(len(names - {""}) > 1 for field, names in owners.items() if field in MEASURES):
        for column in columns:
            column.owner = ""


def _chosen(columns: list[BillColumn], sample: list[list[str]]) -> tuple[list[BillColumn], list[BillColumn]]:
    """The likeliest column for each field, and any that are equally likely. The taxed one comes first."""
    groups: dict[object, list[BillColumn]] = {}
    for column in columns:
        part = column.words if column.field == "kwh_part" else is_minus_header(column.header)
        groups.setdefault((column.field, column.month, column.year, column.owner, part), []).append(column)
    chosen: list[BillColumn] = []
    rivals: list[BillColumn] = []
    for group in groups.values():
        first, *others = sorted(group, key=_unlikeliness)
        equals = [each for each in others if _unlikeliness(each) == _unlikeliness(first)]
        if first.month:  # a month without its year may come round again
            chosen += [first, *(each for each in equals if each.place > first.place + 1)]
            continue
        if first.field in _NEVER_AMBIGUOUS:
            chosen.append(max([first, *equals], key=lambda each: len(set(each.cells(sample)))))
            continue
        chosen.append(first)
        if differing := [each for each in equals if each.cells(sample) != first.cells(sample) or _apart(each, first)]:
            rivals = rivals or [first, *differing]
    return sorted(chosen, key=lambda column: column.place), rivals


def _apart(one: BillColumn, other: BillColumn) -> bool:
    """They are not one merged column."""
    return one.header != other.header


def _unlikeliness(column: BillColumn) -> tuple[int, ...]:
    header = column.header
    is_untaxed = basis_in(header).get("tax") == "excluded"
    is_own = bool(column.void or RECKONED.search(header))
    return column.named.rank if column.named else 0, is_own, is_before_relief(header), is_untaxed


def _sublabel(columns: list[BillColumn], label: BillColumn | None, sample: list[list[str]]) -> BillColumn | None:
    for column in (column for column in columns if label and column.place == label.place + 1):
        cells = list(filter(None, column.cells(sample)))
        if 2 * sum(bool(_ROLE_OR_UNIT.fullmatch(fold(cell))) for cell in cells) > len(cells):
            return column
    return None


def labels_in(rows: Iterable[list[str]], label: BillColumn, sublabel: BillColumn | None) -> Iterator[str]:
    """Each row's. With a second column, the first may be written once for several rows."""
    above = ""
    for row in rows:
        if sublabel and (second := sublabel.cell(row)):
            above = label.cell(row) or above
            yield f"{above}{second}" if ROLE.fullmatch(stem(second)) or "量" in second else f"{above}({second})"
        else:
            yield label.cell(row)


def _label_column(columns: list[BillColumn], sample: list[list[str]], given: Mapping[str, str]) -> BillColumn | None:
    for column in columns:
        named = (field_of(cell, given) for cell in column.cells(sample))
        if any(each and each.field in MEASURES and each.rank < 1 for each in named):
            return column
    return None


def _unnamed_figures(columns: list[BillColumn], sample: list[list[str]]) -> list[BillColumn]:
    """Where labels or a title name the measures, the figures are under months, under roles, or else under sites."""
    if dated := [each for each in columns if each.month and (each.is_role or not each.words or basis_in(each.words))]:
        return dated
    if roles := [each for each in columns if each.is_role]:
        return roles
    sites = [each for each in columns if each.words and not TOTAL.search(each.words) and has_number(each.cells(sample))]
    for column in sites:
        column.owner = column.words
    return sites


def _is_a_name(cell: str) -> bool:
    is_power = re.fullmatch(r"(?i)[\d,.]+kW", fold(cell))
    return bool(name_in(cell)) and not is_dated(cell) and not sign_of(cell) and not is_power


def _unnamed_site(
    columns: list[BillColumn], named: list[BillColumn], figures: list[BillColumn], sample: list[list[str]]
) -> BillColumn | None:
    """Of the columns of names that are left of the figures and say nothing else, the one with the most names.

    Where no month comes twice, a column that differs in every row names the bills, and no site.
    """
    months = next((each.cells(sample) for each in named if each.field == "month"), [])
    is_one_site = len(set(months)) == len(months) > 2
    counts = {}
    for index, column in enumerate(columns):
        cells = list(filter(None, column.cells(sample)))
        is_left = bool(figures) and column.place < figures[0].place and not REMARKS.search(column.header)
        if is_left and cells and not has_number(cells) and all(map(_is_a_name, cells)):
            counts[index] = 0 if is_one_site and len(set(cells)) == len(months) else len(set(cells))
    best = max(counts, key=counts.__getitem__, default=None)
    return columns[best] if best is not None and counts[best] else None
