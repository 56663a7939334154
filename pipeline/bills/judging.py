"""The verdict on each bill. When in doubt, a bill is not accused."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import product

from parsers.model import Status
from pipeline.bills.bill import Bill
from pipeline.bills.charged import Charged, YenLine
from pipeline.bills.dues import Authority, Due, Match, NoMatch, Rate
from pipeline.bills.fields import RATES
from pipeline.bills.matching import PriceBook
from pipeline.bills.supply import Supply, supply_of
from pipeline.messages import Messages
from pipeline.reference.derived import tax_factor
from pipeline.results.records import AuditRow, plain
from pipeline.verify.formula import SEN, rounded, shown

_TAX_ROUNDING = Decimal("0.025")
"""How far a price with tax may lie from the untaxed one with the tax put on."""


@dataclass(slots=True)
class Judgement:
    row: AuditRow
    reason: str = ""
    """The code of its message. Bills of one issuer with one reason are one finding."""
    match: Match | None = None
    fits_months: tuple[int, ...] = ()
    """Which neighbouring months' prices it fits: -1 for the one before, and 1."""

    def give(self, status: Status, reason: str, message: str, cause: str = "") -> None:
        self.row.status, self.reason, self.row.message, self.row.cause = status, reason, message, cause


class Auditor:
    def __init__(self, book: PriceBook, say: Messages) -> None:
        self._book, self._say = book, say

    def audit(self, bills: list[Bill]) -> list[Judgement]:
        with_sen = {bill.site for bill in bills if bill.line and bill.line not in RATES and bill.amounts[bill.line] % 1}
        verdicts = [self._judge(bill, bill.site in with_sen) for bill in bills]
        sites: dict[tuple[str, ...], list[Judgement]] = {}
        for bill, verdict in zip(bills, verdicts, strict=True):
            if verdict.row.status != "error":
                sites.setdefault((bill.site, bill.meter, verdict.row.issuer, bill.plan, bill.voltage), []).append(
                    verdict
                )
        self._expect_of_followers(verdicts)
        for group in (group for group in sites.values() if len(group) > 1):
            if any(each.row.status != "ok" for each in group):
                self._allow_for_offset(group)
            self._mark_repeats(group)
        return verdicts

    def _expect_of_followers(self, verdicts: list[Judgement]) -> None:
        """A retailer most of whose bills have the utility's price is expected to have it in the others."""
        retailers: dict[tuple[str, str], list[Judgement]] = {}
        for each in verdicts:
            if each.match and each.match.authority is Authority.ANOTHERS_TERMS and Decimal(each.row.kwh):
                retailers.setdefault((each.row.issuer or each.row.site, each.row.area), []).append(each)
        for group in retailers.values():
            odd = [each for each in group if each.reason == "bill_own_terms"]
            for each in odd if 2 * len(odd) <= len(group) else ():
                each.give("warning", "bill_unlike_others", self._say("bill_unlike_others"))

    def _allow_for_offset(self, site: list[Judgement]) -> None:
        """Two bills or more that all fit the neighbouring month show how the issuer counts months, and no slip."""
        for by in (-1, 1):
            known = [each for each in site if each.match and by in each.match.neighbours and Decimal(each.row.kwh)]
            if len(known) > 1 and all(by in each.fits_months for each in known):
                for each in (each for each in known if each.row.status != "ok"):
                    each.give("warning", "bill_offset", self._say("bill_offset", by=by))

    def _mark_repeats(self, site: list[Judgement]) -> None:
        months = [each.row.month for each in site]
        if len(set(months)) == len(months):
            return
        counts = Counter(months)
        for each in (each for each in site if counts[each.row.month] > 1):
            message = f"{self._say('bill_twice', count=counts[each.row.month])} {each.row.message}"
            each.give("warning", "bill_twice", message.strip(), each.row.cause)

    def _judge(self, bill: Bill, shows_sen: bool) -> Judgement:
        row = AuditRow(str(bill.row), bill.site, self._book.spelling(bill.issuer), month=bill.month)
        verdict = Judgement(row)
        if bill.fault:
            verdict.give("error", "bill_bad_cell", self._say("bill_bad_cell", header=bill.fault[0], text=bill.fault[1]))
            return verdict
        if not bill.use or not bill.line:
            reason = "bill_no_amount" if bill.use else "bill_no_kwh"
            verdict.give("error", reason, self._say(reason))
            return verdict
        supply = supply_of(bill)
        match = self._book.match(supply, bill.month)
        charged = Charged(bill, shows_sen, is_exact=isinstance(match, Match) and not match.unknown_block)
        row.kwh, row.area = plain(charged.kwh), match.area
        if isinstance(match, NoMatch):
            row.item, row.sources, row.billed = match.item, match.sources, _yen(charged.readings()[0].yen)
            verdict.give("unverified", match.reason, match.message)
            return verdict
        verdict.match, row.issuer = match, match.issuer or row.issuer
        row.sources = match.sources if match.authority is Authority.NOTICE else self._say("bill_reference")
        _Case(bill, supply, match, charged, self._say).decide(verdict)
        return verdict


class _Case:
    """One bill against its prices."""

    def __init__(self, bill: Bill, supply: Supply, match: Match, charged: Charged, say: Messages) -> None:
        self._bill, self._supply, self._match, self._charged, self._say = bill, supply, match, charged, say
        self._readings = charged.readings()

    def _fits(self, dues: list[Due]) -> bool:
        return any(self._charged.fits(line, due.net) for line, due in product(self._readings, dues))

    def decide(self, verdict: Judgement) -> None:
        charged, match = self._charged, self._match
        for due, line in product(match.dues, self._readings):
            if charged.fits(line, due.net):
                self._show(verdict.row, line, due)
                self._check_columns(verdict, due)
                verdict.fits_months = match.months_alike
                return
        verdict.fits_months = tuple(by for by, dues in match.neighbours.items() if self._fits(dues))
        cause, line = self._slip()
        due = min(self._expected_dues(), key=lambda due: abs(line.yen - charged.expected(line, due.net)))
        self._show(verdict.row, line, due)
        if doubt := next(self._doubts(cause, line, due), None):
            status, reason = doubt
            message = self._say(reason, header=self._bill.unread_part)
            verdict.give(status, reason, f"{match.sources} {message}" if reason == "bill_own_terms" else message)
        elif match.authority is Authority.DERIVED_TERMS:
            message = f"{self._say(f'bill_{cause}')} " if cause else ""
            verdict.give("warning", "bill_derived", message + self._say("bill_derived"), cause)
        else:
            reason = f"bill_{cause or 'differs'}"
            verdict.give("discrepancy", reason, self._say(reason), cause)

    def _expected_dues(self) -> list[Due]:
        """With the block, where there is one."""
        return [due for due in self._match.dues if due.net.block_kwh] or self._match.dues

    def _show(self, row: AuditRow, line: YenLine, due: Due) -> None:
        rate = Rate(due.net.per_kwh) if line.is_rate else due.net
        expected = rate.line(self._charged.kwh)
        row.item, row.working = due.item, f"{rate.working(self._charged.kwh, expected)}; {due.working}"
        row.billed, row.expected, row.difference = _yen(line.yen), _yen(expected), _yen(line.yen - expected)

    def _check_columns(self, verdict: Judgement, due: Due) -> None:
        """The adjustment as a whole is right."""
        verdict.row.status = "ok"
        for name, line, expected in self._charged.odd_columns(due):
            message = self._say("bill_odd_column", field=name, found=_shown(line.yen), expected=_shown(expected))
            verdict.give("warning", "bill_odd_column", message)

    def _slip(self) -> tuple[str, YenLine]:
        """The cause that explains a reading, with that reading; or else none, with the nearest reading."""
        charged, likeliest = self._charged, self._readings[0]
        for line, (cause, rate) in product(self._readings, self._match.slips()):
            if charged.fits(line, rate) and (line is likeliest or cause != "relief_omitted"):
                return cause, line
        rate = self._match.dues[0].net
        return "", min(self._readings, key=lambda line: abs(line.yen - charged.expected(line, rate)))

    def _doubts(self, cause: str, line: YenLine, due: Due) -> Iterator[tuple[Status, str]]:
        """The reasons not to accuse a bill that misses its price."""
        bill, match, charged = self._bill, self._match, self._charged
        if self._fits(match.held):
            yield "unverified", "bill_fits_held"
        if match.authority is Authority.ANOTHERS_TERMS:
            yield "unverified", "bill_own_terms"
        if self._supply.has_block and (match.is_block_held or charged.kwh < match.unknown_block):
            yield "unverified", "bill_no_block"
        if bill.unread_part:
            yield "warning", "bill_unread_part"
        if match.is_tax_guessed:
            yield "warning", "bill_tax_unknown"
        if any(part.yen and name not in due.parts for name, part in charged.parts.items() if name != "relief"):
            yield "warning", "bill_part_unknown"
        if any(charged.fits(each, rate) for each, rate in product(self._readings, self._without_parts())):
            yield "warning", "bill_part_apart"
        if not cause:
            yield from (("warning", reason) for reason in self._other_explanations(line, due))

    def _other_explanations(self, line: YenLine, due: Due) -> Iterator[str]:
        bill, charged = self._bill, self._charged
        if charged.may_be_part_month(line, due.net):
            yield "bill_part_month"
        if bill.use == "kwh_part":
            yield "bill_kwh_added"
        expected = charged.expected(line, due.net)
        miss_with_tax = abs(line.yen * tax_factor(bill.month) - expected)
        is_nearer = miss_with_tax < abs(line.yen - expected)
        if bill.tax in ("", "either") and is_nearer and miss_with_tax < _TAX_ROUNDING * charged.kwh + 1:
            yield "bill_seems_untaxed"
        if line.yen and expected and any(abs(line.yen.scaleb(power) / expected - 1) < SEN for power in (-3, -2, 3, 4)):
            yield "bill_seems_scaled"

    def _without_parts(self) -> Iterator[Rate]:
        """An island or market part may be on a line that the table lacks."""
        for due in self._match.dues:
            rest = due.net
            for name in ("island", "market"):
                if name in due.parts and name not in self._charged.parts:
                    rest = rest.plus(due.parts[name], -1)
                    yield from (due.net.plus(due.parts[name], -1), rest)


def _yen(amount: Decimal) -> str:
    return plain(rounded(amount, SEN))


def _shown(amount: Decimal) -> str:
    return shown(rounded(amount, SEN))
