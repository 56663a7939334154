"""Drawing up a verified notice's accounts: its printed prices side by side, with what each rests on."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from parsers.grouping import grouped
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
    Formula,
    Fuel,
    Kind,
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
from pipeline.pricing.notes import Questions
from pipeline.pricing.row import WITH_FUEL, Row
from pipeline.results.findings import Finding
from pipeline.results.kinds import Holds, kind_of
from pipeline.results.records import PROBLEMS, Evidence, Lack, terms_label, worst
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
_TERMS = (Kind.BASE, Kind.WEIGHT, Kind.BASE_UNIT)
_INPUTS = ("trade_price", "terms", "relief", "surcharge")
"""Checks of figures that the notice takes as given, and does not work out."""


def draw_up(rows: Rows, findings: list[Finding]) -> tuple[list[Finding], Summary]:
    """Returns the findings with the questions that the notes add."""
    drawing, sources, notice = _Drawing(rows, findings), rows.sources, rows.sources.notice
    accounts = [account for row in drawing.price_rows() for account in drawing.accounts(row)]
    findings = findings + drawing.questions.findings()
    status = worst("ok", *(finding.status for finding in findings if _is_telling(finding)))
    where = sources.file, rows.number, notice.page, notice.layout
    area = notice.area or sources.inferred_area
    wording = list(map(drawing.questions.said, notice.wording))
    holding = {hold.question for account in accounts for hold in account.holds}
    for finding in findings:
        if finding.kind == "unexplained" and finding.id not in holding:
            wording = _listed_in(finding, wording)
    figures = [figure for figure in notice.figures if figure.value is not None]
    compared = {_figure_of(each) for each in findings if each.expected is not None and each.status != "unverified"}
    counts = len(figures), sum(drawing.key_of(figure) in compared for figure in figures)
    terms = _printed_terms(figures, notice.month) if sources.utility_area else ()
    return findings, Summary(*where, sources.owner, area, notice.month, status, accounts, wording, *counts, terms)


def _printed_terms(figures: list[Figure], month: str) -> tuple[tuple[str, str, Decimal], ...]:
    terms = (figure for figure in figures if figure.month == month and figure.quantity.kind in _TERMS)
    return tuple((term.quantity.name, term.item, term.value) for term in terms if term.value is not None)


def _is_telling(finding: Finding) -> bool:
    """It says something of its notice."""
    is_unknown_input = finding.kind in _INPUTS and finding.status == "unverified"
    return not is_unknown_input and not kind_of(finding.kind).is_latent


def _listed_in(finding: Finding, wording: list[Said]) -> list[Said]:
    """Tie a list of unread amounts to the sentences that have them, if sentences have them all."""
    amounts = set(finding.subject.printed.split(" | "))
    found = [{amount for amount in amounts if amount in said.sentence.text} for said in wording]
    if set().union(*found) != amounts:
        return wording
    return [replace(said, listed_in=finding.id) if its else said for said, its in zip(wording, found, strict=True)]


def _figure_of(finding: Finding) -> tuple[str, ...]:
    subject = finding.subject
    return subject.quantity, subject.month, subject.item, subject.contract, subject.area, subject.tax


def _adjustment(way: Node | None) -> Calc | None:
    """The fuel formula in a way to a price or to a sum."""
    while isinstance(way, Calc) and way.operation not in (ADJUSTMENT, SAME_UNIT_PRICE):
        way = way.args[0]
    return way if isinstance(way, Calc) else None


def _is_capped(adjustment: Calc) -> bool:
    return isinstance(average := adjustment.args[0], Calc) and average.operation is CAPPED


def _reaches(finding: Finding, month: str, figures: list[Figure], evidence: Evidence) -> bool:
    """Whether a finding holds a price that does not rest on its figure."""
    match kind_of(finding.kind).holds:
        case Holds.ITS_SUBJECT:
            return not finding.subject.quantity
        case Holds.ITS_MONTH:
            return finding.subject.month == month
        case Holds.WHAT_IS_BESIDE:
            return any(figure.beside_unread for figure in figures)
        case Holds.THE_UNCONFIRMED:
            return evidence == "arithmetic"
        case Holds.NOTHING:
            return False


class _Drawing:
    def __init__(self, rows: Rows, findings: list[Finding]) -> None:
        self.questions = Questions(rows)
        self._rows, self._sources, self._ledger, self._proof = rows, rows.sources, rows.sources.ledger, rows.proof
        self._problems = {finding.id: finding for finding in findings if finding.status in PROBLEMS}
        self._by_figure = grouped(findings, _figure_of)

    def key_of(self, figure: Figure) -> tuple[str, ...]:
        area = self._sources.area_of(figure)
        return figure.quantity.name, figure.month, figure.item, figure.contract, area, figure.tax

    def _on(self, figures: list[Figure]) -> list[Finding]:
        return [finding for figure in figures for finding in self._by_figure.get(self.key_of(figure), ())]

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
            (
                Source(
                    sources.owner,
                    sources.file,
                    self._rows.number,
                    sources.notice.month,
                    like.spot,
                    amounts,
                    is_area_printed,
                ),
            ),
            checked,
            relief.part_of(row, amounts),
            charges=self.questions.charges(row),
            fit=self._fit(row, terms),
            correction=self._correction(like),
            is_sound=not unsoundness(sources.notice, row.figures, "", sources.say),
        )
        island, market = (added_parts.part_of(formula, row, account) for formula in (Formula.ISLAND, Formula.MARKET))
        account = replace(account, island=island, market=market, holds=tuple(self._holds(row, checked.evidence)))
        fit = replace(account.fit, folds_island=added_parts.folds_island(row, account))
        return self.questions.asked_of(row, replace(account, fit=fit))

    def _checked(self, row: Row) -> Checked:
        own = self._on(row.figures)
        unchecked = [finding for finding in own if finding.status == "unverified" and not finding.root]
        lacks = [finding.lack for finding in unchecked if finding.lack]
        has_inputs = self._ledger.find(AVERAGE, row.like) or self._sources.trade_price(Fuel.COAL, row.like)
        if lacks and row.has_fuel and not has_inputs:  # a check names only the first thing that it misses
            lacks.append(Lack("missing_trade_prices", row.like.month))
        return Checked(
            weakest(*map(self._proof.evidence, row.slots.values())),
            tuple(map(Hold.by, unchecked)),
            unchecked[0].group if unchecked else "",
            tuple(dict.fromkeys(lacks)),
            "; ".join(dict.fromkeys(finding.working for finding in own if finding.working)),
            "; ".join(dict.fromkeys(part for finding in own for part in finding.basis.split("; ") if part)),
        )

    def _holds(self, row: Row, evidence: Evidence) -> Iterator[Hold]:
        """By the findings on its figures, on what they were worked out from, and on its month or notice."""
        if not self._problems:
            return
        figures = [figure for slot in row.slots.values() for figure in self._proof.under(slot)]
        wider = (each for each in self._problems.values() if _reaches(each, row.like.month, figures, evidence))
        bearing = [*self._on(figures), *wider]
        yield from (Hold.by(finding) for finding in bearing if finding.status in PROBLEMS and not finding.root)
        yield from (replace(Hold.by(self._problems[each.root]), follower=each.id) for each in bearing if each.root)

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
