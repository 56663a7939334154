"""From a table's rows to its entries. Headings, totals and the second rows of bills are told from bills."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from pipeline.bills.bill import Bill, Omitted
from pipeline.bills.fields import NAMES, RATES
from pipeline.bills.tables.captions import Facts, caption_of, name_in
from pipeline.bills.tables.entries import EntryMaker, FilledCell
from pipeline.bills.tables.figures import NO_AMOUNT, figure_in
from pipeline.bills.tables.headers import TOTAL, BillColumn, has_number
from pipeline.bills.tables.joining import absorb
from pipeline.bills.tables.layout import REMARKS, Arrangement, labels_in
from pipeline.bills.tables.months import is_dated, is_month
from pipeline.bills.tables.remarks import FOOTNOTE
from pipeline.bills.tables.subtotals import RunningSums
from pipeline.bills.tables.workbook import BillSheet

_BARE_TOTAL = re.compile(r"[小中合総]?\s*計")
_STATISTIC = re.compile(r"最[大小高低]|前年|昨年|増減|差|比")
_DITTO = frozenset(("〃", "同上", "々", '"', "″", "↑"))


class RowReader:
    """Reads one table from the top, since a row may leave blank what the rows above it say."""

    def __init__(
        self,
        sheet: BillSheet,
        body: range,
        layout: Arrangement,
        caption: Facts,
        given: Mapping[str, str],
        left: Omitted,
    ) -> None:
        self._sheet, self._body, self._layout, self._given, self._left = sheet, body, layout, given, left
        self._measure, month = caption.get("measure", ""), layout.keys.get("month")
        months = [month.cell(sheet.rows[index]) for index in body] if month else []
        self._maker = EntryMaker(sheet, layout, caption, given, months)
        self._above: dict[str, str] = {}
        self._labels: set[str] = set()
        """Those of the rows since the last one that named a site or a month."""
        self._sums: dict[str, RunningSums] = {}
        self._is_in_total = False
        rows = sheet.rows[body.start : body.stop]
        self._row_labels = list(labels_in(rows, layout.label, layout.sublabel)) if layout.label else []
        self._kinds = [
            each for each in layout.spare if each.place < layout.figures[0].place and not REMARKS.search(each.header)
        ]
        """Columns that may say what kind of row it is."""
        undated = [text for text, row in zip(months, rows, strict=False) if not _is_dated(text) and has_number(row)]
        self._has_blanks = bool(undated) or not month
        """Some row of figures has no month, and so may be a total with no label."""
        self._is_month_once = bool(month) and undated.count("") >= sum(map(_is_dated, months))

    def entries(self, width: int) -> Iterator[Bill]:
        """`width` is that of the header."""
        last: list[Bill] = []
        for index in (index for index in self._body if any(self._sheet.rows[index])):
            row, first = self._sheet.rows[index], self._layout.figures[0]
            entries = self._entries_of(row, index)
            if len(row) > width and not self._sheet.name and any(map(figure_in, row[width:])):
                for entry in entries:  # a comma in a number, unquoted
                    entry.fault = first.header, ",".join(row[first.place :])
            if len(entries) == len(last) and self._goes_on(index, last, entries):
                for bill, entry in zip(last, entries, strict=True):
                    self._add_row(bill, entry, index)
            else:
                yield from last
                last = entries
        yield from last

    def _merged(self, index: int) -> list[BillColumn]:
        """The figures that a row shares with the one above. Many bills may share a unit price, but no other."""
        merged = self._sheet.merged_down
        if not merged or self._layout.label:
            return []
        return [each for each in self._layout.figures if (index, each.place) in merged and each.field not in RATES]

    def _goes_on(self, index: int, bills: list[Bill], entries: list[Bill]) -> bool:
        """The row is more of the bill above it: they share a merged figure, or only one has the adjustment."""
        if not bills or self._layout.label or self._layout.is_across:
            return bool(self._merged(index))
        bill, entry = bills[0], entries[0]
        if (bill.line and entry.line) or bill.fault or bill.void:
            return bool(self._merged(index))
        is_blank = not entry.month and entry.fault is not None and not entry.fault[1]
        return (bill.owner == entry.owner and (is_blank or bill.month == entry.month)) or bool(self._merged(index))

    def _add_row(self, bill: Bill, entry: Bill, index: int) -> None:
        for column in self._merged(index):
            entry.amounts.pop(column.field, None)
        if not entry.month:
            entry.fault = None
        elif entry.month != bill.month:
            entry.remark = f"{bill.month}, {entry.month}"
        if "kwh" in bill.amounts and "kwh" in entry.amounts:
            bill.amounts["kwh_part"] = bill.amounts.pop("kwh")
        if "kwh" in entry.amounts and "kwh" not in bill.amounts and bill.use:
            entry.amounts["kwh_part"] = entry.amounts.pop("kwh")
        absorb(bill, entry)

    def _entries_of(self, row: list[str], index: int) -> list[Bill]:
        layout = self._layout
        own = {name: column.cell(row) for name, column in layout.keys.items()}
        label = self._row_labels[index - self._body.start] if layout.label else self._measure
        cells = ((column, column.cell(row)) for column in layout.figures)
        figures = [(column, text, figure_in(text)) for column, text in cells if text not in NO_AMOUNT]
        if self._is_remark(row, figures):
            self._take_remark(row, own, index + 1)
            return []
        if not self._merged(index) and self._is_total(row, own, label, figures):
            self._left.row(self._sheet.name, "totals", index + 1)
            return []
        names = self._with_dittos(own)
        if not figures:
            self._left.row(self._sheet.name, "empty", index + 1)
        elif label and not any(self._maker.field(label, column) for column in layout.figures):
            self._left.name(self._sheet.name, "charges", label)
        return self._maker.entries(row, index, names, label, figures)

    def _is_remark(self, row: list[str], figures: list[FilledCell]) -> bool:
        """A heading or a note. It may be merged across the table."""
        if any(amount is not None for _, _, amount in figures):
            return False
        texts = set(filter(None, row))
        has_month = any(map(is_month, texts)) and len(texts) > 1
        return len(texts) == 1 or not (figures or has_month or self._layout.label or self._layout.is_across)

    def _take_remark(self, row: list[str], own: dict[str, str], number: int) -> None:
        """A heading speaks for the rows under it."""
        text = next(filter(None, row))
        self._left.row(self._sheet.name, "remarks", number)
        if text.startswith(FOOTNOTE) or (own.get("month") and is_month(own["month"])):
            return
        facts = caption_of(row, self._given)
        is_in_place = own.get("site") or ("site" not in own and not facts.keys() & {"site", "remark", "measure"})
        if is_in_place and (name := name_in(text)):
            facts["site"] = name
        self._maker.take_heading(facts)
        self._measure = facts.get("measure", self._measure)
        self._above = {name: value for name, value in self._above.items() if name not in facts}

    def _is_total(self, row: list[str], own: dict[str, str], label: str, figures: list[FilledCell]) -> bool:
        has_site, month = bool(own.get("site") or own.get("meter") or own.get("supply_point")), own.get("month")
        if has_site or month:
            self._labels, self._is_in_total = set(), False
        if self._is_named_total(row, own, label):
            self._is_in_total = bool(self._layout.label)  # the total's other measures follow in the rows below
            return True
        if month:
            may_be_total = not _is_dated(month)
        elif has_site:
            may_be_total = "month" in own and not self._is_month_once
        else:
            may_be_total = not self._layout.label or label in self._labels
        self._labels.add(label)
        return self._is_in_total or (self._has_blanks and self._adds_up(label, figures, may_be_total))

    def _is_named_total(self, row: list[str], own: dict[str, str], label: str) -> bool:
        """In a bill's own row, a remark such as 1階と2階の合計 makes no total."""
        if any(map(_names_a_total, own.values())):
            return True
        if any(_BARE_TOTAL.fullmatch(column.cell(row)) for column in self._kinds):
            return True
        if own.get("month") and not _is_dated(own["month"]) and _STATISTIC.search(own["month"]):
            return True
        is_bill = _is_dated(own["month"]) if "month" in own else own.get("site")
        return not is_bill and any(_names_a_total(text) for text in row if text not in label)

    def _adds_up(self, label: str, figures: list[FilledCell], may_be_total: bool) -> bool:
        amounts = ((column, amount) for column, _, amount in figures if self._maker.field(label, column) not in RATES)
        numbers = {column.place: round(amount * 1000) for column, amount in amounts if amount}
        sums = self._sums.setdefault(label, RunningSums())
        if may_be_total and sums.is_total(numbers):
            return True
        sums.add(numbers)
        return False

    def _with_dittos(self, own: dict[str, str]) -> dict[str, str]:
        """A site's later rows may leave blank what its first one says."""
        if all(own.values()) and _DITTO.isdisjoint(own.values()):
            self._above = own
            return own
        above = self._above
        is_same_site = all(own.get(name, "") in ("", *_DITTO, above.get(name)) for name in NAMES[:3])
        repeats_month = self._is_month_once or bool(self._layout.label)
        names = dict(own)
        for name, text in own.items():
            may_repeat = repeats_month if name == "month" else name == "site" or (is_same_site and name in NAMES)
            if text in _DITTO or (may_repeat and not text):
                names[name] = "" if name == "year" else above.get(name, "")
        if self._is_month_once and not names["month"]:  # a heading may give it
            del names["month"]
        self._above = names
        return names


@lru_cache(maxsize=4096)
def _is_dated(cell: str) -> bool:
    return cell.isdecimal() or cell in _DITTO or is_dated(cell)


@lru_cache(maxsize=4096)
def _names_a_total(text: str) -> bool:
    return bool(TOTAL.search(text))
