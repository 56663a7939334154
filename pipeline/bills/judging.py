"""The verdict on each bill, against its contract's price alone. When in doubt, a bill is not accused."""

from collections import Counter
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

from parsers.notation.dates import shift
from pipeline.bills.bill import RED, STRUCK, Bill
from pipeline.bills.charged import YenLine
from pipeline.bills.contracts import Case, SupplyContract, contracts_of
from pipeline.bills.doubts import Doubt, Doubter, Witnesses
from pipeline.bills.dues import Basis, Due, Match, NoMatch, Rate
from pipeline.bills.fields import RATES, ROLE, SURCHARGES, may_be_a_part, stem
from pipeline.bills.matching import PriceBook
from pipeline.bills.misses import Miss, miss_of
from pipeline.bills.supply import Supply
from pipeline.bills.surcharge import surcharge_fault
from pipeline.bills.tables.figures import NO_AMOUNT
from pipeline.bills.tables.months import month_number
from pipeline.bills.verdicts import Fault, Judgement
from pipeline.messages import Messages
from pipeline.reference.typed import amount_of
from pipeline.results.records import AuditRow, plain
from pipeline.verify.formula import SEN, rounded, shown

_OF_THE_TABLE = ("bill_void", "bill_copy", "bill_may_be_total", "bill_misplaced", "bill_seems_scaled")
"""Doubts under which the difference is no claim."""
_QUOTING = ("bill_void", "bill_remark", "bill_other_year", "bill_sign_clue")
"""Doubts that quote the office's own words."""
_STYLES = {STRUCK: "bill_struck", RED: "bill_red"}


class Auditor:
    def __init__(self, book: PriceBook, say: Messages, is_for_issuer: bool = False) -> None:
        self._book, self._say, self._is_for_issuer = book, say, is_for_issuer
        self._offsets: set[int] = set()
        """Those at which some contract fits."""
        self._described, self._price = cache(self._describe), cache(plain)
        self.relief_columns: list[str] = []
        """The headers of those that were known by their values."""

    def audit(self, bills: list[Bill]) -> list[Judgement]:
        """`bills` is emptied, and each is let go once it is judged, since there may be a great many."""
        verdicts = [self._opened(bill) for bill in bills]
        _tell_apart(bills, verdicts)
        waiting = {bill: verdict for bill, verdict in zip(bills, verdicts, strict=True) if not verdict.faults}
        contracts = contracts_of(list(waiting), self._book)
        self.relief_columns = list(dict.fromkeys(bill.relief_from for bill in bills if bill.relief_from))
        self._offsets = {contract.offset for contract in contracts if contract.fitting}
        bills.clear()
        misses = {case: miss for each in contracts for case in each.cases if (miss := miss_of(case, each))}
        witnesses = Witnesses([case for contract in contracts for case in contract.telling], misses)
        while contracts:
            contract = contracts.pop()
            doubter, repeats = Doubter(contract, witnesses), _repeats(contract)
            for case in contract.cases:
                verdict = waiting.pop(case.bill)
                self._judge(verdict, case, contract, misses.get(case), doubter)
                if case in repeats:
                    self._mark_repeat(verdict, *repeats[case])
                self._check_surcharge(verdict, case, contract)
        return verdicts

    def _opened(self, bill: Bill) -> Judgement:
        """With a fault already, if it cannot be judged."""
        say, meter = self._say, bill.meter or bill.supply_point
        row = AuditRow(str(bill.row), bill.site, self._book.spelling(bill.issuer), month=bill.month, meter=meter)
        verdict, use = Judgement(row, bill.sheet), bill.use
        if _is_unused(bill):
            verdict.give(Fault("skipped", "bill_unused", say("bill_unused")))
        elif bill.fault:
            header, text = bill.fault
            reason = "bill_bad_cell" if text else "bill_no_month"
            if not bill.month and month_number(text):
                reason = "bill_no_year"
            elif text and bill.month and text in NO_AMOUNT:
                reason = "bill_dash"
            verdict.give(Fault("error", reason, say(reason, header=header, text=self._quoted(text))))
        elif not use or not bill.line:
            reason = "bill_no_amount" if use else "bill_no_kwh"
            verdict.give(Fault("error", reason, say(reason)))
        elif bill.amounts[use] < 0:
            verdict.give(Fault("unverified", "bill_reversed", say("bill_reversed")))
        return verdict

    def _judge(
        self, verdict: Judgement, case: Case, contract: SupplyContract, miss: Miss | None, doubter: Doubter
    ) -> None:
        verdict.row.kwh = plain(case.charged.kwh)
        if miss:
            self._show(verdict, case, contract, miss.match, miss.line, miss.due)
            verdict.give(self._fault(miss, contract, doubter))
        elif case.fit:
            self._show(verdict, case, contract, *case.fit)
            verdict.row.status = "ok"
            if fault := next(self._faults_of_a_fit(case, case.fit[2]), None):
                verdict.give(fault)
        else:
            refusal, row = self._refusal(case), verdict.row
            row.area, row.item, row.sources = refusal.basis.area, refusal.basis.item, refusal.sources
            row.billed = _yen(case.charged.readings[0].yen)
            verdict.give(Fault("unverified", refusal.reason, refusal.message))

    def _refusal(self, case: Case) -> NoMatch:
        say, left = self._say, case.left
        if not left:
            return NoMatch("bill_no_notice", say("bill_no_price", month=case.bill.month))
        if isinstance(left[0], NoMatch) and all(isinstance(offer, NoMatch) for offer in left):
            return left[0] if len(left) == 1 else left[0]._replace(basis=Basis(area=left[0].basis.area))
        names = (" ".join(say.name(part) for part in offer.basis[:-1] if part) for offer in left[:12])
        return NoMatch("bill_several", say("bill_several", choices="; ".join(names)))

    def _show(
        self, verdict: Judgement, case: Case, contract: SupplyContract, match: Match, line: YenLine, due: Due
    ) -> None:
        row, kwh = verdict.row, case.charged.kwh
        rate = Rate(due.net.per_kwh) if line.is_rate else due.net
        expected = rate.line(kwh)
        verdict.contract = self._described(contract.supply, contract.choices, contract.bases, contract.offset)
        verdict.is_wording_approved = match.is_wording_approved
        row.issuer, row.area, row.item = match.issuer or row.issuer, match.basis.area, match.basis.item
        row.unit_price, row.sources = self._price(rate.per_kwh), match.sources
        row.working = f"{rate.working(kwh, expected)}; {due.working}; {verdict.contract}"
        row.billed, row.expected, row.difference = _yen(line.yen), _yen(expected), _yen(line.yen - expected)

    def _describe(self, supply: Supply, choices: tuple[Basis, ...], taken: tuple[Basis, ...], offset: int) -> str:
        """What the table did not say, and the bills settled, is marked. What is still open is left out."""
        say, words = self._say, [supply.plan] if supply.plan else []
        for facet in ("area", "item", "plan", "tax"):
            offered, settled = ({getattr(basis, facet) for basis in bases} - {""} for bases in (choices, taken))
            if len(settled) == 1 and (name := say.name(*settled)) not in words:
                is_fitted = len(offered) > 1 and settled != {"included"}
                words.append(say("contract_fitted", name=name) if is_fitted else name)
        return " / ".join([*words, say("contract_offset", by=offset) if offset else say("contract_own_month")])

    def _fault(self, miss: Miss, contract: SupplyContract, doubter: Doubter) -> Fault:
        say, cause = self._say, miss.cause
        if not miss.case.bill.is_counted:
            doubt, cause = _of_uncounted(miss.case.bill), ""
        elif contract.offset:
            doubt, cause = _of_offset(miss, contract), ""
        elif not (found := doubter.doubt(miss)):
            reason = f"bill_{cause or 'differs'}"
            return Fault("discrepancy", reason, say(reason), cause, rounded(miss.yen, SEN))
        else:
            doubt = found
        message = self._worded(doubt, by=contract.offset)
        if doubt.reason in ("bill_offset", "bill_offset_miss"):
            message += " " + say("bill_offset_all" if len(self._offsets) < 2 else "bill_offset_one", by=contract.offset)
        if doubt.reason == "bill_own_terms":
            message = f"{miss.match.no_notice} {message}"
        if cause:
            message = f"{say('bill_looks_like', cause=say(f'slip_{cause}'))} {message}"
        yen = Decimal(0) if doubt.reason in _OF_THE_TABLE else rounded(miss.yen, SEN)
        return Fault(doubt.status, doubt.reason, message, cause, yen)

    def _worded(self, doubt: Doubt, by: int = 0) -> str:
        words = self._quoted(doubt.words) if doubt.reason in _QUOTING else doubt.words
        if doubt.words in _STYLES:
            words = self._say(_STYLES[doubt.words])
        return self._say(doubt.reason, words=words, by=by, command=self._book.command)

    def _quoted(self, words: str) -> str:
        """What an office notes for itself is not sent to the issuer."""
        return self._say("bill_withheld") if self._is_for_issuer else words

    def _faults_of_a_fit(self, case: Case, due: Due) -> Iterator[Fault]:
        """The adjustment as a whole is right."""
        bill, say = case.bill, self._say
        if bill.void:
            yield Fault("warning", "bill_void", self._worded(Doubt("bill_void", bill.void)))
        for name, line, expected in case.charged.odd_columns(due) if len(bill.amounts) > 2 else ():
            details = {"field": say(f"field_{name.removesuffix('_rate')}"), "found": _shown(line.yen)}
            yield Fault("warning", "bill_odd_column", say("bill_odd_column", expected=_shown(expected), **details))
        for header, text in bill.beside if bill.line in RATES else ():
            if _may_be_the_amount(header, text, due.net.per_kwh * bill.kwh):
                yield Fault("warning", "bill_unread_amount", self._worded(Doubt("bill_unread_amount", header)))

    def _mark_repeat(self, verdict: Judgement, count: int, is_copy: bool) -> None:
        """It comes before any other fault, whose yen are then only suspected, and only once."""
        earlier, verdict.faults = verdict.faults, ()
        message = " ".join([self._say("bill_twice", count=count), *(fault.message for fault in earlier)])
        yen = sum((fault.yen for fault in earlier if not is_copy), Decimal(0))
        verdict.give(Fault("warning", "bill_twice", message, verdict.row.cause, yen))

    def _check_surcharge(self, verdict: Judgement, case: Case, contract: SupplyContract) -> None:
        if not case.bill.amounts.keys().isdisjoint(SURCHARGES) and case.bill.is_counted:
            basis = case.left[0].basis if case.left else Basis()
            month = shift(case.bill.month, contract.offset)
            if fault := surcharge_fault(case.bill, month, basis, self._book.reference, self._say):
                verdict.give(fault)
                price, due, billed = map(shown, fault.figures)
                verdict.row.message += " " + self._say("bill_surcharge_sum", price=price, expected=due, found=billed)


def _is_unused(bill: Bill) -> bool:
    """Its one figure is 0. With no kWh used, the amount may be a word, such as 休止."""
    if any(bill.amounts.values()) or (bill.use and bill.line):
        return False
    return not bill.fault or bool(bill.use and bill.month and not any(map(str.isdecimal, bill.fault[1])))


def _may_be_the_amount(header: str, text: str, due: Decimal) -> bool:
    """And it is not what is due. A bare 金額 may be the whole bill's, so it must also be of about that size."""
    yen = amount_of(text)
    if not yen or abs(yen - due) < 1:
        return False
    return may_be_a_part(header) or (bool(ROLE.fullmatch(stem(header))) and abs(abs(yen) - abs(due)) < abs(due) / 2)


def _of_uncounted(bill: Bill) -> Doubt:
    if bill.void:
        return Doubt("bill_void", bill.void)
    return Doubt("bill_copy", bill.copy_of) if bill.copy_of else Doubt("bill_may_be_total")


def _of_offset(miss: Miss, contract: SupplyContract) -> Doubt:
    """An offset that was only fitted may be how the issuer counts months, or a slip that it makes every month."""
    if abs(contract.offset) == 12:
        return Doubt("bill_other_year", miss.case.bill.year_from)
    return Doubt(
        "bill_offset" if miss.case.charged.fit(contract.dues(miss.case, contract.offset)) else "bill_offset_miss"
    )


def _repeats(contract: SupplyContract) -> dict[Case, tuple[int, bool]]:
    """The bills of a month that has several: how many, and whether an earlier one has the same figures."""
    cases = [case for case in contract.cases if not case.bill.void]
    if len({case.bill.month for case in cases}) == len(cases):
        return {}
    counts = Counter(case.bill.month for case in cases)
    firsts = {(case.bill.month, case.charged.kwh): case for case in reversed(cases)}
    repeated = (case for case in cases if counts[case.bill.month] > 1)
    return {case: (counts[case.bill.month], firsts[case.bill.month, case.charged.kwh] is not case) for case in repeated}


def _tell_apart(bills: list[Bill], verdicts: list[Judgement]) -> None:
    """Where a site has several contracts, each is named by what differs."""
    kinds = Counter(site for site, *_ in {(bill.site, bill.plan, bill.voltage, bill.tag) for bill in bills})
    for bill, verdict in zip(bills, verdicts, strict=True):
        if kinds[bill.site] > 1:
            verdict.tag = " ".join(name for name in (bill.plan or bill.voltage, bill.tag) if name not in bill.site)


def _yen(amount: Decimal) -> str:
    return str(amount.quantize(SEN, ROUND_HALF_UP) + 0)  # which leaves no negative zero


def _shown(amount: Decimal) -> str:
    return shown(rounded(amount, SEN))
