"""A typed figure may be mistyped. Where other sources contradict it, it holds its prices and accuses no notice."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from msgspec.structs import replace

from parsers.grouping import grouped
from parsers.lexicon.places import home_of
from parsers.notation.dates import shift
from parsers.quantities import CheckCode
from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.pricing.account import Account, Column, Derived, Printed
from pipeline.pricing.holds import Asked
from pipeline.reference.decisions import UNDECIDED, Decision
from pipeline.reference.model import National, Reference
from pipeline.reference.official.files import OfficialFiles
from pipeline.results.findings import Finding, FindingSubject
from pipeline.results.identifiers import code_of
from pipeline.results.owners import is_signed
from pipeline.results.records import PROBLEMS
from pipeline.review.national.typed import (
    RELIEF,
    RESTS_ON_ANSWER,
    SURCHARGE,
    TRADE_PRICES,
    Typed,
    as_answer,
    check_answer,
    id_of,
    table_of,
)

_NAMES = {TRADE_PRICES: "trade_prices", RELIEF: "relief", SURCHARGE: "renewable_surcharge"}
_CHECKS = {TRADE_PRICES: CheckCode.TRADE_PRICE, RELIEF: CheckCode.RELIEF, SURCHARGE: CheckCode.SURCHARGE}
_WITH_RELIEF = (CheckCode.RELIEF, CheckCode.AFTER_RELIEF, CheckCode.TOTAL)
_LEAST_RELIEF, _RELIEF_STEP = Decimal("0.50"), Decimal("0.10")


@dataclass
class AnswerDoubter:
    """Judges one typed figure."""

    typed: Typed
    others: list[National]
    """Those that contradict it."""
    reference: Reference
    """With all that is typed."""
    findings: list[Finding]
    accounts: list[Account]
    say: Messages

    def __post_init__(self) -> None:
        typed, what = self.typed, self.say.name(_NAMES[self.typed.kind])
        self._bases = [self.say("basis_national", origin=typed.file, what=what, month=each) for each in typed.months]
        self._details = {"what": what, "month": typed.month, "answer": as_answer(typed.values)}
        self._details |= {"id": id_of(typed.kind, typed.month), "file": typed.file}
        self._failed = [each for each in self.findings if each.status in PROBLEMS and self._rests_on_it(each)]
        self._is_borne_out = any(map(self._bears_it_out, self._of_its_months()))
        self._doubt = next(self._doubts(), None)

    def _rests_on_it(self, finding: Finding) -> bool:
        is_of_relief = self.typed.kind == RELIEF and finding.kind in _WITH_RELIEF
        if is_of_relief and finding.subject.month == self.typed.month and not any(self.typed.values.values()):
            return True  # a relief of nothing is in no sum
        return any(basis in finding.basis for basis in self._bases)

    def _doubts(self) -> Iterator[tuple[str, str]]:
        """Who says otherwise, and what."""
        for other in self.others:
            yield other.origin or self.say("basis_reference"), as_answer(other.values)
        misses = (each for each in self._failed if each.kind == _CHECKS[self.typed.kind])
        for alike in grouped(misses, lambda f: (f.subject.quantity, f.subject.item, f.subject.value)).values():
            issuers = {each.subject.owner.publisher for each in alike if is_signed(each.subject.owner.publisher)}
            if len(issuers) > 1 and not (self._is_borne_out and self._is_by_calendar(alike[0])):
                yield ", ".join(sorted({each.subject.file for each in alike})[:3]), alike[0].subject.printed
        yield from self._single_notices()
        if self.typed.kind == RELIEF and not self._is_borne_out:
            yield from ((account.source.file, as_answer({})) for account in self._fallen_silent())
        try:
            check_answer(self.typed.kind, self.typed.month, self._details["answer"], self.reference)
        except RunError as error:
            if str(error.details["other"]) < self.typed.month:
                yield self.say("month_before", month=error.details["other"]), str(error.details["theirs"])

    def _single_notices(self) -> Iterator[tuple[str, str]]:
        """A utility's word is enough, unless it has plainly slipped. So is anyone's on a relief that none bears out."""
        for finding in self._failed:
            subject = finding.subject
            is_utilitys = bool(home_of(subject.owner.issuer)) and not finding.is_refuted
            if self.typed.kind != RELIEF:
                if is_utilitys and finding.kind == _CHECKS[self.typed.kind] and finding.cause != "stale_month":
                    yield subject.file, subject.printed
            elif is_utilitys or not (self._is_borne_out or self._is_by_calendar(finding)):
                relief = self._relief_by(finding)
                if relief is not None:
                    yield subject.file, str(relief)

    def _fallen_silent(self) -> list[Account]:
        """The utilities' prices that showed the relief earlier in this run of months with one, and now do not."""
        earlier, month = set(), shift(self.typed.month, -1)
        while (known := self.reference.relief_in(month)) and any(known.values.values()):
            earlier.add(month)
            month = shift(month, -1)
        showed = {each.series for each in self.accounts if each.month in earlier and each.amounts.get(Column.RELIEF)}
        silent = (each for each in self._of_its_months() if isinstance(each.relief, Derived) and each.relief.value)
        return [each for each in silent if each.series in showed and home_of(each.issuer)]

    def _of_its_months(self) -> list[Account]:
        return [account for account in self.accounts if account.month in self.typed.months and account.has_fuel]

    def _bears_it_out(self, account: Account) -> bool:
        """It passed a check that another answer would have failed."""
        if self.typed.kind == RELIEF:
            typed = self.typed.values.get(account.series.item)
            is_in_price = Column.FUEL_AFTER_RELIEF in account.amounts and not account.holds
            return typed is not None and (account.relief == Printed(-typed) or is_in_price)
        is_confirmed = account.checked.evidence == "confirmed" and not account.fit.is_over_cap
        return is_confirmed and (self.typed.kind == TRADE_PRICES or Column.SURCHARGE in account.amounts)

    def _is_by_calendar(self, finding: Finding) -> bool:
        """It prints the relief of the month before or after, which is lawful for a retailer."""
        subject = finding.subject
        beside = filter(None, (self.reference.relief_in(shift(subject.month, by)) for by in (-1, 1)))
        theirs = [-known.values[subject.item] for known in beside if subject.item in known.values]
        return finding.kind == CheckCode.RELIEF and subject.value in theirs and not home_of(subject.owner.issuer)

    def _relief_by(self, finding: Finding) -> Decimal | None:
        """The relief that a notice prints, or has plainly deducted."""
        subject, typed = finding.subject, self.typed.values.get(finding.subject.item)
        if subject.value is None or finding.expected is None or typed is None or subject.tax == "excluded":
            return None
        own = [each.amounts for each in self._of_its_months() if each.source.file == subject.file]
        if finding.kind == CheckCode.RELIEF:
            return -subject.value if all(map(_adds_up, own)) else None
        more = finding.expected - subject.value
        is_unprinted = not any(Column.RELIEF in amounts for amounts in own)
        is_round = abs(more) >= _LEAST_RELIEF and not more % _RELIEF_STEP and typed + more >= 0
        is_a_sum = finding.kind in _WITH_RELIEF and not finding.cause
        return typed + more if is_a_sum and is_unprinted and is_round else None

    def asked(self, answers: Mapping[str, Decision]) -> Iterator[Asked]:
        """Its id goes by both sides, so a decision lapses when either changes."""
        if self._doubt:
            source, theirs = self._doubt
            typed, answer = self.typed, self._details["answer"]
            message = self.say("answer_differs", source=source, theirs=theirs, **self._details)
            marks = "answer_differs", typed.kind, typed.month, answer, theirs
            subject = FindingSubject(typed.file, month=typed.month, printed=answer)
            finding = Finding("answer_differs", "warning", subject, message, marks=marks, group=code_of(*marks))
            shifted = (account for account in self.accounts if self._takes_its_relief(account, answers))
            yield Asked(finding, [] if typed.kind == SURCHARGE else [*self._of_its_months(), *shifted])

    def _takes_its_relief(self, account: Account, answers: Mapping[str, Decision]) -> bool:
        relief = account.relief
        if account.calendar:
            relief = account.calendar.reliefs.get(answers.get(account.calendar.question, UNDECIDED).answer, relief)
        return isinstance(relief, Derived) and self._bases[0] in relief.basis

    def reworded(self, findings: list[Finding]) -> list[Finding]:
        """A check that fails says that it rests on the answer. In doubt, that convicts none."""
        failed = {finding.id for finding in self._failed}
        remark = self.say("rests_on_answer", **self._details)

        def changed(finding: Finding) -> Finding:
            if self._doubt and finding.status == "discrepancy" and finding.expected is not None:
                opening = self.say("unlike_formula", expected=f"{finding.expected:,}")
                return replace(finding, status="warning", cause="", message=f"{opening} {remark}")
            return replace(finding, message=f"{finding.message} {remark}", reason=RESTS_ON_ANSWER)

        return [changed(finding) if finding.id in failed else finding for finding in findings]


def contradicting(typed: Typed, loaded: Reference, official: OfficialFiles) -> Iterator[National]:
    """What the reference, the user's terms and the official files have for its month, where that is not the same."""
    tables = table_of(typed.kind, loaded), official.trade_prices if typed.kind == TRADE_PRICES else {}
    for other in (table[typed.month] for table in tables if typed.month in table):
        ranges = {name: other.ranges.get(name, (value, value)) for name, value in other.values.items()}
        if not other.is_presumed and any(not low <= typed.values[name] <= high for name, (low, high) in ranges.items()):
            yield other


def _adds_up(amounts: dict[Column, Decimal]) -> bool:
    """The printed relief is the one that the notice itself deducts."""
    stages = (Column.FUEL_BEFORE_RELIEF, Column.FUEL_AFTER_RELIEF), (Column.TOTAL_BEFORE_RELIEF, Column.TOTAL)
    return all(
        amounts[before] + amounts[Column.RELIEF] == amounts[after]
        for before, after in stages
        if {before, after, Column.RELIEF} <= amounts.keys()
    )
