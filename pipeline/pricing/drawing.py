"""Drawing up a verified notice's accounts: its printed prices side by side, with what each rests on."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from parsers.lexicon.topics import Says, Topic
from parsers.model import Figure
from parsers.notation.dates import shift
from parsers.quantities import (
    AFTER_RELIEF,
    AVERAGE,
    BASE,
    BASE_UNIT,
    CAP,
    FUEL_PRICE,
    ISLAND_PRICE,
    MARKET_PRICE,
    METERED,
    RELIEF,
    SURCHARGE,
    TOTAL,
    TOTAL_BEFORE_RELIEF,
    YEN,
    CheckCode,
    Formula,
    Fuel,
    Quantity,
)
from pipeline.pricing import added_parts, relief
from pipeline.pricing.account import (
    Account,
    Checked,
    Column,
    Correction,
    Fit,
    Hold,
    Printed,
    Said,
    Series,
    Source,
    Summary,
)
from pipeline.pricing.notes import ONLY_IF_HOLDING, Questions
from pipeline.pricing.row import WITH_FUEL, Row
from pipeline.results.records import PROBLEMS, Check, Evidence, Finding, Lack, terms_label, worst
from pipeline.verify.formula import ADJUSTMENT, CAPPED, SAME_UNIT_PRICE, Calc, Node
from pipeline.verify.notes import notes_on, unsoundness
from pipeline.verify.proof import weakest
from pipeline.verify.rows import Rows

_COLUMNS = {
    FUEL_PRICE: Column.FUEL_BEFORE_RELIEF,
    RELIEF: Column.RELIEF,
    AFTER_RELIEF: Column.FUEL_AFTER_RELIEF,
    ISLAND_PRICE: Column.ISLAND,
    MARKET_PRICE: Column.MARKET,
    TOTAL_BEFORE_RELIEF: Column.TOTAL_BEFORE_RELIEF,
    TOTAL: Column.TOTAL,
}
_CAP_RATIO = Decimal("1.5")
_INPUTS = ("trade_price", "terms", "relief", "surcharge")
"""Checks of figures that the notice takes as given, and does not work out."""


def draw_up(rows: Rows, findings: list[Finding], lost: tuple[Hold, ...] = ()) -> tuple[list[Finding], Summary]:
    """Returns the findings with the questions that the notes add. `lost` holds every price of the file."""
    drawing, sources = _Drawing(rows, findings, lost), rows.sources
    accounts = [account for row in drawing.price_rows() for account in drawing.accounts(row)]
    findings = findings + drawing.questions.findings()
    checks = (finding.check for finding in findings if finding.check.check not in ONLY_IF_HOLDING)
    telling = (check for check in checks if check.check not in _INPUTS or check.status != "unverified")
    status = worst("ok", *(check.status for check in telling))
    notice = sources.notice
    where = sources.file, int(rows.number), notice.page, notice.layout
    area = notice.area or sources.inferred_area
    wording = list(map(drawing.questions.said, notice.wording))
    holding = {hold.question for account in accounts for hold in account.holds}
    for check in (f.check for f in findings if f.check.check == "unexplained" and f.check.id not in holding):
        wording = _listed_in(check, wording)
    return findings, Summary(*where, sources.owner, area, notice.month, status, accounts, wording)


def _listed_in(check: Check, wording: list[Said]) -> list[Said]:
    """Tie a list of unread amounts to the sentences that have them, if sentences have them all."""
    amounts = set(check.printed.split(" | "))
    found = [{amount for amount in amounts if amount in said.sentence.text} for said in wording]
    if set().union(*found) != amounts:
        return wording
    return [replace(said, listed_in=check.id) if its else said for said, its in zip(wording, found, strict=True)]


def _adjustment(way: Node | None) -> Calc | None:
    """The fuel formula in a way to a price or to a sum."""
    while isinstance(way, Calc) and way.operation not in (ADJUSTMENT, SAME_UNIT_PRICE):
        way = way.args[0]
    return way if isinstance(way, Calc) else None


def _is_capped(adjustment: Calc) -> bool:
    return isinstance(average := adjustment.args[0], Calc) and average.operation is CAPPED


class _Drawing:
    def __init__(self, rows: Rows, findings: list[Finding], lost: tuple[Hold, ...]) -> None:
        self.questions, self._lost = Questions(rows), lost
        self._rows, self._sources, self._ledger, self._proof = rows, rows.sources, rows.sources.ledger, rows.proof
        self._problems = {f.check.id: f.check for f in findings if f.check.status in PROBLEMS}
        self._roots = {finding.check.id: finding.root for finding in findings if finding.root}

    def price_rows(self) -> Iterator[Row]:
        """A component stated for all voltages joins their rows and makes none."""
        figures = [slot.figure for slot in self._ledger.slots if slot.figure and slot.figure.quantity in _COLUMNS]
        leaders = {figure.key[1:]: figure for figure in reversed(figures) if figure.quantity in WITH_FUEL}
        months = {figure.month for figure in leaders.values()}
        leaders |= {f.key[1:]: f for f in figures if f.month not in months and f.quantity != RELIEF}
        with_tax = {key[:-1] for key, figure in leaders.items() if figure.tax}
        for key in dict.fromkeys(figure.key[1:] for figure in figures):
            if (like := leaders.get(key)) and (like.tax or key[:-1] not in with_tax):
                yield self._row(like)

    def _row(self, like: Figure) -> Row:
        slots = {quantity: slot for quantity in _COLUMNS if (slot := self._ledger.component(quantity, like))}
        if like.unit != YEN and (surcharge := self._ledger.find(SURCHARGE, like)):
            slots[SURCHARGE] = surcharge
        return Row(self._sources, self._proof, like, slots)

    def accounts(self, row: Row) -> list[Account]:
        """The row's account, and a further one for each other value that a table gives one of its prices."""
        account = self._account(row)
        rivals = [rival for quantity in row.slots for rival in self._rivals(account, row, quantity)]
        return [replace(each, has_conflict=True) for each in (account, *rivals)] if rivals else [account]

    def _account(self, row: Row) -> Account:
        sources, like = self._sources, row.like
        printed = {_COLUMNS.get(f.quantity, Column.SURCHARGE): f.value for f in row.figures if f.value is not None}
        amounts, checked = relief.placed(row, printed), self._checked(row)
        terms, is_area_printed = self._terms(row), bool(like.area) and not sources.owner.is_area_taught
        account = Account(
            Series(sources.owner.publisher, sources.area_of(like), like.item, like.contract, like.tax == "excluded"),
            like.month,
            like.unit,
            like.tax,
            terms,
            amounts,
            (Source(sources.owner, sources.file, int(self._rows.number), like.spot, amounts, is_area_printed),),
            checked,
            relief.part_of(row, amounts),
            charges=self.questions.charges(row),
            fit=self._fit(row, terms),
            correction=self._correction(like),
            is_sound=not unsoundness(sources.notice, row.figures, "", sources.say),
        )
        island, market = (added_parts.part_of(formula, row, account) for formula in (Formula.ISLAND, Formula.MARKET))
        account = replace(account, island=island, market=market)
        account = self.questions.with_calendar(row, account)
        holds = (
            *account.holds,
            *self._findings(row, checked.evidence),
            *self.questions.holds(row, account),
            *self._lost,
        )
        return replace(account, holds=tuple(dict.fromkeys(holds)))

    def _checked(self, row: Row) -> Checked:
        own = [check for figure in row.figures for check in self._rows.of(figure)]
        unchecked = [check for check in own if check.status == "unverified" and not check.follows_from]
        lacks = [self._rows.lacks[check.id] for check in unchecked if check.id in self._rows.lacks]
        has_inputs = self._ledger.find(AVERAGE, row.like) or self._sources.trade_price(Fuel.COAL, row.like)
        if lacks and row.has_fuel and not has_inputs:  # a check names only the first thing that it misses
            lacks.append(Lack("missing_trade_prices", row.like.month))
        return Checked(
            weakest(*map(self._proof.evidence, row.slots.values())),
            tuple(map(Hold.by, unchecked)),
            unchecked[0].group if unchecked else "",
            tuple(dict.fromkeys(lacks)),
            "; ".join(dict.fromkeys(check.working for check in own if check.working)),
            "; ".join(dict.fromkeys(part for check in own for part in check.basis.split("; ") if part)),
        )

    def _findings(self, row: Row, evidence: Evidence) -> list[Hold]:
        """The findings on its figures, on what they were worked out from, and on its month."""
        if not self._problems:
            return []
        figures = [figure for slot in row.slots.values() for figure in self._proof.under(slot)]
        ids = [check.id for figure in figures for check in self._rows.of(figure)]
        for check in self._problems.values():
            is_of_month = check.month == row.like.month and check.check in ("window", CheckCode.TRADE_PRICE)
            is_beside = check.check == "unexplained" and any(figure.beside_unread for figure in figures)
            # The formula shows that the month is the right one only where something confirms the inputs.
            is_undated = check.check == "month_of_use" and evidence == "arithmetic"
            if is_of_month or is_beside or is_undated:
                ids.append(check.id)
        holds = [Hold.by(self._problems[each]) for each in ids if each in self._problems and each not in self._roots]
        for follower in (each for each in ids if each in self._roots):
            holds.append(replace(Hold.by(self._problems[self._roots[follower]]), follower=follower))
        return holds

    def _terms(self, row: Row) -> str:
        """The base and base unit price that give the row's price, or else the base that the notice prints."""
        for way in row.ways.values():
            if calc := _adjustment(way):
                return calc.tag
        base, unit = self._ledger.term(BASE, row.like), self._ledger.term(BASE_UNIT, row.like)
        if row.like.month != self._sources.notice.month or not base:
            return ""
        return terms_label(base.value, unit.value if unit and row.like.item in METERED else None)

    def _fit(self, row: Row, terms: str) -> Fit:
        fitting: tuple[tuple[str, bool], ...] = ()
        is_over_cap = False
        for relation in filter(None, map(row.relation, WITH_FUEL)):
            ways = [(way, calc) for way in relation.expectation.ways if (calc := _adjustment(way))]
            fits = [calc for way, calc in ways if calc.operation is ADJUSTMENT and way.value == relation.target.value]
            fitting = fitting or tuple(dict.fromkeys((calc.tag, _is_capped(calc)) for calc in fits))
            is_over_cap |= any(calc.args[0].value >= calc.args[1].value * _CAP_RATIO - 50 for _, calc in ways)
        return Fit(fitting, self._just_ended(row.like), is_over_cap, self._are_terms_announced(row.like, terms))

    def _just_ended(self, like: Figure) -> tuple[str, ...]:
        ever = self._sources.terms(Formula.FUEL, like, any_month=True)
        ended = {terms.base for terms in ever if shift(like.month, -3) <= terms.last < like.month}
        in_force = {terms.base for terms in self._sources.terms(Formula.FUEL, like)}
        return tuple(f"{base}/" for base in sorted(ended - in_force))

    def _are_terms_announced(self, like: Figure, label: str) -> bool:
        for terms in self._sources.terms(Formula.FUEL, like):
            if terms.is_issuers_own or (terms.first >= shift(like.month, -2) and label.startswith(f"{terms.base}/")):
                return True
        for note in notes_on(self._sources.notice, like):
            if note.topic in (Topic.TERMS, Topic.CAP, Topic.CORRECTION) and note.says is not Says.OPEN:
                return True
        return any(self._ledger.term(term, like) for term in (BASE, CAP))

    def _correction(self, like: Figure) -> Correction | None:
        notes = [note for note in notes_on(self._sources.notice, like) if note.says is Says.REPLACES]
        replaces = tuple(value for note in notes for value in note.replaces)
        return Correction(" ".join(note.text for note in notes), replaces) if notes else None

    def _rivals(self, account: Account, row: Row, quantity: Quantity) -> Iterator[Account]:
        slot = row.slots[quantity]
        if slot not in self._ledger.rivals or quantity in (RELIEF, SURCHARGE) or not slot.figure:
            return
        prices = (column for column in Column if column not in (Column.RELIEF, Column.SURCHARGE))
        column = next((each for each in prices if account.amounts.get(each) == slot.figure.value), None)
        for figure in self._ledger.rivals[slot]:
            if column and figure is not slot.figure and not figure.prose and figure.value is not None:
                amounts = account.amounts | {column: figure.value}
                part = {column.value: Printed(figure.value)} if column in account.parts else {}
                yield replace(account, amounts=amounts, sources=(replace(account.source, amounts=amounts),), **part)
