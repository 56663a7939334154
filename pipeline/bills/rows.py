"""From a table's rows to its entries: the figures that belong to one site and month."""

from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import cache, lru_cache

from pipeline.bills.bill import Bill, Omitted
from pipeline.bills.captions import Facts, basis_in, caption_of, facts_in, scale_of
from pipeline.bills.fields import NAMES, OF_ANOTHER, OF_THE_ADJUSTMENT, RATES, USES
from pipeline.bills.headers import TOTAL, BillColumn, has_number
from pipeline.bills.layout import Arrangement, measure_of
from pipeline.bills.months import MonthReader, is_month
from pipeline.reference.typed import amount_of

_DITTO = ("〃", "同上", "々", '"', "″", "↑")
_NO_AMOUNT = ("", "-", "―", "ー", "－", "—", "なし")

_Figure = tuple[BillColumn, str, Decimal | None]
"""A cell that is filled: its column, its text, and its number if it can be read."""


class _RunningSums:
    """Tells a total that has no label: its figures are the sums of the rows just above it."""

    def __init__(self) -> None:
        self._sums: Counter[int] = Counter()
        self._earlier: set[int] = set()
        """The hash of the sums before each row."""

    def is_total(self, figures: dict[int, int]) -> bool:
        rest = self._sums.copy()
        rest.subtract(figures)
        return bool(figures) and _state(rest) in self._earlier

    def add(self, figures: dict[int, int]) -> None:
        self._earlier.add(_state(self._sums))
        for place, value in figures.items():
            self._sums[place] += value


def _state(sums: Counter[int]) -> int:
    return hash(frozenset([entry for entry in sums.items() if entry[1]]))


class RowReader:
    """Reads one table from the top, since a row may leave blank what the rows above it say."""

    def __init__(
        self, sheet: str, layout: Arrangement, caption: Facts, given: Mapping[str, str], left: Omitted
    ) -> None:
        self._sheet, self._layout, self._caption, self._given, self._left = sheet, layout, dict(caption), given, left
        self._calendar = MonthReader(caption.get("year", ""), caption.get("since") or caption.get("month", ""))
        self._months = self._months_across()
        self._measure = cache(lambda label, index: measure_of(label, layout.figures[index], given))
        self._indexes = {column.place: index for index, column in enumerate(layout.figures)}
        self._unread_parts = layout.unread_parts
        self._above: dict[str, str] = {}
        self._labels: set[str] = set()
        """Those of the rows since the last one that named a site or a month."""
        self._sums: dict[str, _RunningSums] = {}
        self._is_in_total = self._is_month_once = False
        self._has_blanks = True
        """Some row of figures has no month, and so may be a total with no label."""

    def _months_across(self) -> dict[int, str | None]:
        months, year = {}, ""
        for column in (column for column in self._layout.figures if column.month):
            is_new_year = column.year != year
            months[column.place] = self._calendar.month(column.month, column.year if is_new_year else "")
            year = column.year
        return months

    def entries(self, rows: list[list[str]], first: int, width: int) -> Iterator[Bill]:
        """`first` is the number of the first row, and `width` that of the header's columns."""
        if month := self._layout.keys.get("month"):
            filled = sum(1 for row in rows if _cell(row, month))
            blank = sum(1 for row in rows if not _cell(row, month) and has_number(row))
            self._has_blanks, self._is_month_once = blank > 0, blank >= filled
        for number, row in enumerate(rows, first):
            for entry in self._entries_of(row, number) if any(row) else ():
                if (
                    len(row) > width and not self._sheet and any(map(_is_number, row[width:]))
                ):  # a comma in a number, unquoted
                    entry.fault = self._layout.figures[0].header, ",".join(row[self._layout.figures[0].place :])
                yield entry

    def _entries_of(self, row: list[str], number: int) -> list[Bill]:
        layout = self._layout
        own = {name: _cell(row, column) for name, column in layout.keys.items()}
        label = _cell(row, layout.label) if layout.label else self._caption.get("measure", "")
        cells = ((column, _cell(row, column)) for column in layout.figures)
        figures = [(column, text, amount_of(text)) for column, text in cells if text not in _NO_AMOUNT]
        if self._is_remark(row, figures):
            self._take_remark(row, own, number)
            return []
        if self._is_total(row, own, label, figures):
            self._left.row(self._sheet, "totals", number)
            return []
        names = self._with_dittos(own)
        if not figures:
            self._left.row(self._sheet, "empty", number)
        return self._bills(row, number, names, label, figures)

    def _is_remark(self, row: list[str], figures: list[_Figure]) -> bool:
        """A heading or a note. It may be merged across the table."""
        if any(amount is not None for _, _, amount in figures):
            return False
        texts = set(filter(None, row))
        is_dated = any(map(is_month, texts)) and len(texts) > 1
        return len(texts) == 1 or not (figures or is_dated or self._layout.label or self._layout.is_across)

    def _take_remark(self, row: list[str], own: dict[str, str], number: int) -> None:
        """A heading speaks for the rows under it."""
        text = next(filter(None, row))
        facts = caption_of(row, self._given)
        self._left.row(self._sheet, "remarks", number)
        if text.startswith(("※", "注", "*", "(注", "（注")):
            return
        if "year" in facts:
            self._calendar.begin(facts["year"])
        if not facts and (own.get("site") or "site" not in own):
            facts = {"site": text.strip("■□●◆【】[] ")}
        self._caption |= facts
        self._above = {name: value for name, value in self._above.items() if name not in facts}

    def _is_total(self, row: list[str], own: dict[str, str], label: str, figures: list[_Figure]) -> bool:
        has_site, has_month = bool(own.get("site") or own.get("meter")), bool(own.get("month"))
        if has_site or has_month:
            self._labels, self._is_in_total = set(), False
        if self._is_named_total(row, own, label):
            self._is_in_total = bool(self._layout.label)  # the total's other measures follow in the rows below
            return True
        if has_month or has_site:
            may_be_total = not has_month and "month" in own and not self._is_month_once
        else:
            may_be_total = not self._layout.label or label in self._labels
        self._labels.add(label)
        return self._is_in_total or self._adds_up(label, figures, may_be_total)

    def _is_named_total(self, row: list[str], own: dict[str, str], label: str) -> bool:
        """In a bill's own row, a remark such as 1階と2階の合計 makes no total."""
        if any(map(_names_a_total, own.values())):
            return True
        is_bill = is_month(own["month"]) or own["month"].isdecimal() if "month" in own else own.get("site")
        return not is_bill and any(_names_a_total(text) for text in row if text != label)

    def _adds_up(self, label: str, figures: list[_Figure], may_be_total: bool) -> bool:
        if not self._has_blanks:
            return False
        amounts = ((column, amount) for column, _, amount in figures if self._field(label, column) not in RATES)
        numbers = {column.place: round(amount * 1000) for column, amount in amounts if amount}
        sums = self._sums.setdefault(label, _RunningSums())
        if may_be_total and sums.is_total(numbers):
            return True
        sums.add(numbers)
        return False

    def _is_measure(self, label: str) -> bool:
        return any(self._field(label, column) for column in self._layout.figures)

    def _field(self, label: str, column: BillColumn) -> str:
        return column.field or self._measure(label, self._indexes[column.place])

    def _with_dittos(self, own: dict[str, str]) -> dict[str, str]:
        """A site's later rows may leave blank what its first one says."""
        above = self._above
        is_same_site = all(own.get(name, "") in ("", *_DITTO, above.get(name)) for name in ("site", "meter"))
        repeats_month = self._is_month_once or bool(self._layout.label)
        names = dict(own)
        for name, text in own.items():
            may_repeat = repeats_month if name == "month" else is_same_site and name in NAMES
            if text in _DITTO or (may_repeat and not text):
                names[name] = "" if name == "year" else above.get(name, "")
        self._above = names
        return names

    def _month(self, names: dict[str, str]) -> str | None:
        if not names.get("month"):
            return None if self._above.get("month") == "" and not self._is_month_once else self._caption.get("month")
        year = names.get("year", "")
        if year and "度" in self._layout.keys["year"].header:
            year = year.removesuffix("度").removesuffix("年") + "年度"
        return self._calendar.month(names["month"], year, names.get("site", ""))

    def _bills(self, row: list[str], number: int, names: Facts, label: str, figures: list[_Figure]) -> list[Bill]:
        said = self._spare_facts(row)
        if self._layout.label:
            said |= basis_in(label)
        facts = self._caption | said | {name: text for name, text in names.items() if text}
        month = None if self._layout.is_across else self._month(names)
        bills: dict[tuple[str | None, str], Bill] = {}
        for column, text, amount in figures:
            key = self._column_month(column, names) if column.month else month, column.owner
            field = self._field(label, column)
            if not field and not self._is_unread_part(label):
                continue
            if key not in bills:
                bills[key] = self._bill(number, facts, key[0], column, names)
            if field:
                _fill(bills[key], field, label or column.header, text, amount, facts | basis_in(column.header) | said)
            elif amount:
                bills[key].unread_part = label
        if figures and label and not self._is_measure(label):
            self._left.name(self._sheet, "charges", label)
        for column in self._unread_parts:
            for bill in bills.values() if amount_of(_cell(row, column)) else ():
                bill.unread_part = column.header
        return list(bills.values())

    def _column_month(self, column: BillColumn, names: Facts) -> str | None:
        """Each row may have a year of its own."""
        if "year" not in names:
            return self._months[column.place]
        is_fiscal = "度" in self._layout.keys["year"].header + names["year"]
        self._caption["row_year"] = year = names["year"] or self._caption.get("row_year", "")
        return MonthReader().month(
            column.month, year.removesuffix("度").removesuffix("年") + ("年度" if is_fiscal else "")
        )

    def _is_unread_part(self, label: str) -> bool:
        return bool(OF_THE_ADJUSTMENT.search(label)) and not OF_ANOTHER.search(label) and not self._is_measure(label)

    def _spare_facts(self, row: list[str]) -> Facts:
        facts: Facts = {}
        for column in self._layout.spare:
            if (text := _cell(row, column)) and not text[-1].isdecimal():
                facts |= facts_in(f"税{text}" if "税" in column.header and len(text) < 3 else text)  # 込, 抜 or 別
        return facts

    def _bill(self, number: int, facts: Facts, month: str | None, column: BillColumn, names: Facts) -> Bill:
        if column.owner:
            facts = facts | (facts_in(column.owner) or {"site": column.owner})
        site, meter, issuer, area, plan, voltage = (facts.get(name, "") for name in NAMES)
        bill = Bill(number, self._sheet, site or meter, meter, issuer, area, plan, voltage, month or "")
        bill.days = amount_of(facts["days"].removesuffix("日")) if "days" in facts else None
        bill.is_part_month = "part_month" in facts
        if not month:
            dated = self._layout.keys.get("month", column)
            bill.fault = dated.header, names.get("month", column.month)
        return bill


def _cell(row: list[str], column: BillColumn) -> str:
    return row[column.place] if column.place < len(row) else ""


@lru_cache(maxsize=4096)
def _names_a_total(text: str) -> bool:
    return bool(TOTAL.search(text))


def _is_number(text: str) -> bool:
    return amount_of(text) is not None


def _fill(bill: Bill, field: str, header: str, text: str, amount: Decimal | None, facts: Facts) -> None:
    if amount is None or (field in USES and amount < 0):
        bill.fault = bill.fault or (header, text)
        return
    kind = "use_unit" if field in USES else "rate_unit" if field in RATES else "yen_unit"
    has_own_unit = text.endswith(("円", "銭")) or (field in USES and text.endswith("kWh"))
    if kind in facts and not has_own_unit and (scale := scale_of(facts[kind])) != 1:
        bill.steps[field] = scale.scaleb(int(amount.as_tuple().exponent))
        amount = Decimal(format((amount * scale).normalize(), "f"))
    bill.amounts[field] = bill.amounts.get(field, 0) + amount if field == "kwh_part" else amount
    if field not in USES:
        bill.tax = bill.tax or facts.get("tax", "")
        if header.lstrip("(（・ ").startswith(("うち", "内")):
            bill.nested += (field,)
