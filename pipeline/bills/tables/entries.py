"""From one row's figures to its entries, each of which holds those of one site and month."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache

from pipeline.bills.bill import RED, STRUCK, Bill
from pipeline.bills.fields import LINES, LOOSE_MONTH, MEASURES, NAMES, RATES, USES
from pipeline.bills.tables.captions import Facts, basis_in, facts_in, name_in, supply_in
from pipeline.bills.tables.figures import NO_AMOUNT, figure_in, fill, give_minus, heed
from pipeline.bills.tables.headers import BillColumn
from pipeline.bills.tables.layout import Arrangement, measure_of
from pipeline.bills.tables.months import CALENDAR, MonthReader, in_full
from pipeline.bills.tables.remarks import is_part_of_another, remark_on, sign_of
from pipeline.bills.tables.workbook import BillSheet

_SAMPLES = ("例", "(例)", "（例）", "記入例", "記載例", "入力例", "サンプル")
FilledCell = tuple[BillColumn, str, Decimal | None]
"""Its column, its text, and its number if it can be read."""


class EntryMaker:
    def __init__(
        self, sheet: BillSheet, layout: Arrangement, caption: Facts, given: Mapping[str, str], months: list[str]
    ) -> None:
        """`months` are the cells of the table's column of months."""
        self._sheet, self._layout, self._caption = sheet, layout, dict(caption)
        self._calendar = MonthReader(caption, months or [column.month for column in layout.figures])
        self._months = self._months_across()
        self._years = cache(lambda year: MonthReader({"year": year, "period": year}, months))
        header = layout.keys["month"].header if "month" in layout.keys else ""
        self._month_from = header if LOOSE_MONTH.search(header) else caption.get("month_from", "")
        self._measure = cache(lambda label, index: measure_of(label, layout.figures[index], given))
        self._indexes = {column.place: index for index, column in enumerate(layout.figures)}
        self._amounts = [column for column in layout.figures if column.field in ("amount", "total")]
        self._spare = [column for column in layout.spare if column.field not in MEASURES and not column.is_sum]

    def _months_across(self) -> dict[int, tuple[str | None, str]]:
        """Each column's month, and the words that gave its year."""
        months, year = {}, ""
        for column in (column for column in self._layout.figures if column.month):
            month = self._calendar.month(column.month, column.year if column.year != year else "")
            months[column.place], year = (month, self._calendar.year_from), column.year
        return months

    def take_heading(self, facts: Facts) -> None:
        """It speaks for the rows under it."""
        if any(name in facts for name in CALENDAR):
            self._calendar.begin(facts)
        if "month" in facts:
            self._caption.pop("number", None)
        self._caption |= facts
        if "number" in facts and "month" not in facts:
            self._caption["month"] = self._calendar.month(facts["number"]) or ""

    def field(self, label: str, column: BillColumn) -> str:
        return column.field or self._measure(label, self._indexes[column.place])

    def _year(self, names: Facts) -> str:
        """The cell beside the month, with what its header adds: 7 under 令和, or 2025 under 年度."""
        if not (year := names.get("year", "")):
            return ""
        header, bare = self._layout.keys["year"].header, year.removesuffix("度").removesuffix("年")
        return in_full(bare) + ("年度" if "度" in header + year else "")

    def _row_month(self, names: Facts) -> tuple[str | None, str]:
        if names.get("month"):
            month = self._calendar.month(names["month"], self._year(names), names.get("site", ""))
            return month, self._calendar.year_from
        if "month" in names:
            return None, ""
        return self._caption.get("month"), self._caption.get("period", "") if "number" in self._caption else ""

    def _column_month(self, column: BillColumn, names: Facts) -> tuple[str | None, str]:
        """Months may run across and years down, or years across and months down."""
        if not column.month:
            calendar = self._years(column.year)
            return calendar.month(names.get("month", ""), site=names.get("site", "")), calendar.year_from
        if "year" not in names:
            return self._months[column.place]
        self._caption["row_year"] = year = self._year(names) or self._caption.get("row_year", "")
        return MonthReader({}).month(column.month, year), year

    def entries(self, row: list[str], index: int, names: Facts, label: str, figures: list[FilledCell]) -> list[Bill]:
        layout = self._layout
        spare = [(column, text) for column in self._spare if (text := column.cell(row))]
        said = _facts_of(spare) | (basis_in(label) if layout.label else {})
        facts = self._caption | supply_in(names.get("site", "")) | said | {n: text for n, text in names.items() if text}
        row_month = (None, "") if layout.is_across else self._row_month(names)
        bills: dict[tuple[str | None, str], Bill] = {}
        for column, text, amount in figures:
            month, year_from = self._column_month(column, names) if column.month or column.year else row_month
            if not (bill := bills.get((month, column.owner))):
                bill = bills[month, column.owner] = self._bill(index, facts, month, column, names)
                bill.year_from = year_from
                self._take_spare(bill, spare, column, index)
            if field := self.field(label, column):
                own = basis_in(column.header)
                fill(bill, field, label or column.header, text, amount, facts | own | said if own else facts)
                if layout.signs or self._sheet.name:
                    self._take_marks(bill, field, column, row, index)
            elif amount:
                bill.beside += ((f"{label} {column.words}".strip(), text),)
        self._take_dashes(bills, row)
        return list(bills.values())

    def _take_dashes(self, bills: dict[tuple[str | None, str], Bill], row: list[str]) -> None:
        """An amount that says "none" may be one that was not billed. The unit price cannot stand in for it."""
        for column in self._amounts:
            if not (text := column.cell(row)) or text not in NO_AMOUNT:
                continue
            for (month, owner), bill in bills.items():
                is_its_own = owner == column.owner and (not column.month or month == self._months[column.place][0])
                if is_its_own and bill.line in RATES and bill.amounts[bill.line] and bill.amounts.get(bill.use):
                    bill.fault = bill.fault or (column.header, text)

    def _bill(self, index: int, facts: Facts, month: str | None, column: BillColumn, names: Facts) -> Bill:
        if column.owner:
            facts = facts | facts_in(column.owner) | ({"site": column.owner} if name_in(column.owner) else {})
        site, meter, point, issuer, area, plan, voltage = [facts.get(name, "") for name in NAMES]
        bill = Bill(index + 1, self._sheet.name, site or meter or point, meter, point, issuer, area, plan, voltage)
        written = names.get("month") or column.month
        bill.month = month or ""
        bill.month_from = self._month_from or (written if written.endswith(("用分", "払分", "払い分")) else "")
        bill.days = figure_in(facts["days"].removesuffix("日")) if "days" in facts else None
        bill.is_part_month, bill.void = "part_month" in facts, column.void or facts.get("void", "")
        bill.sign_from = facts.get("unsigned", "")
        if month and "remark" in facts:
            bill.remark = remark_on(facts["remark"], int(month[5:]))
        heed(bill, names.get("month", ""))
        if site in _SAMPLES or is_part_of_another(site):
            bill.void = site
        if not month:
            bill.fault = self._layout.keys.get("month", column).header, names.get("month", column.month)
        return bill

    def _take_spare(self, bill: Bill, spare: list[tuple[BillColumn, str]], own: BillColumn, index: int) -> None:
        """A remark on a row of many months says too little to void them all."""
        for column, text in spare:
            if column.month and column.month != own.month:
                continue
            if column.month or not own.month or figure_in(text) is None:
                bill.beside += ((column.words or column.header, text),)
            if "予算" not in column.header or "実" in column.header:  # 予算区分 says which budget pays the bill
                heed(bill, text)
            if own.month and not column.month and bill.void == text:
                bill.void, bill.remark = "", text
        if self._sheet.comments and not own.month:
            for column in (*self._layout.keys.values(), *self._layout.spare):
                heed(bill, self._sheet.comments.get((index, column.place), ""))

    def _take_marks(self, bill: Bill, field: str, column: BillColumn, row: list[str], index: int) -> None:
        """Its sign from another column, and what its cell's style and comment say."""
        sheet, place = self._sheet, (index, column.place)
        if (signs := self._layout.signs.get(column.place)) and sign_of(signs.cell(row)) < 0:
            give_minus(bill, field, signs.header or signs.cell(row))
        if field not in LINES and field not in USES:
            return
        keys = (each.place for each in self._layout.keys.values())
        if sheet.struck and (place in sheet.struck or any((index, each) in sheet.struck for each in keys)):
            bill.void = STRUCK
        if place in sheet.red and field in LINES and bill.amounts.get(field, 0) > 0:
            bill.sign_from = RED
        if place in sheet.comments:
            heed(bill, sheet.comments[place])
            bill.beside += (("コメント", sheet.comments[place]),)


def _facts_of(cells: list[tuple[BillColumn, str]]) -> Facts:
    facts: Facts = {}
    for column, text in cells:
        if not text[-1].isdecimal():
            facts |= facts_in(f"税{text}" if "税" in column.header and len(text) < 3 else text)  # 込, 抜 or 別
    return facts
