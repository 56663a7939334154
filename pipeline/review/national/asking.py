"""One question for each month's missing figure, whatever the number of issuers that wait for it."""

from collections.abc import Iterable, Iterator
from functools import cache

from msgspec.structs import replace

from parsers.grouping import grouped
from parsers.lexicon.places import home_of
from parsers.notation.dates import MONTHLY_SINCE, shift, window_of
from parsers.quantities import Fuel
from pipeline.messages import Messages
from pipeline.pricing.account import Account, Column, Derived, Missing, NationalNeed
from pipeline.pricing.holds import Asked, on_price
from pipeline.pricing.relief import CALENDARS
from pipeline.reference.model import Reference
from pipeline.results.findings import Finding, FindingSubject
from pipeline.results.kinds import identified
from pipeline.results.records import PROBLEMS
from pipeline.review.national.typed import KINDS, RELIEF, SURCHARGE, TRADE_PRICES, Typed, as_answer, id_of
from pipeline.verify.folder.knowledge import FolderFacts
from pipeline.verify.folder.quotes import Quote, has_majority
from pipeline.verify.ledger import voltage_of

_KIND_OF_LACK = {"missing_trade_prices": TRADE_PRICES, "missing_relief": RELIEF, "missing_surcharge": SURCHARGE}


def _asked_under(kind: str, month: str) -> str:
    """The surcharge is set for the bills from May to April."""
    return f"{shift(month, -4)[:4]}-05" if kind == SURCHARGE else month


class Asker:
    def __init__(self, reference: Reference, facts: FolderFacts, say: Messages) -> None:
        """`reference` has the official files' prices and the typed figures."""
        self._reference, self._facts, self._say = reference, facts, say
        self._asked: dict[str, Finding] = {}
        self._is_attested = cache(self._has_two_issuers)

    def with_needs(self, account: Account) -> Account:
        if not account.has_fuel or account.superseded_by or account.month < MONTHLY_SINCE:
            return account
        needs = (*self._trade_prices(account), *self._relief(account), *self._surcharge(account))
        return replace(account, needs=needs) if needs else account

    def questions(self, typed: Iterable[Typed]) -> list[Finding]:
        """Those that the accounts so far need, and those that are answered, so that an answer can be changed."""
        answered = [
            self._question(each.kind, each.month, each.file, as_answer(each.values), "answered") for each in typed
        ]
        return [*self._asked.values(), *answered]

    def disputes(self, findings: list[Finding], accounts: list[Account]) -> Iterator[Asked]:
        """Where another issuer's price misses the trade prices that one retailer lends, either may be wrong."""
        misses = grouped((each for each in findings if each.status in PROBLEMS), lambda each: each.subject.month)
        priced = grouped((each for each in accounts if each.has_fuel), lambda each: each.month)
        for month in sorted((misses.keys() & priced.keys()) - self._reference.trade_prices.keys()):
            if self._offer(month)[0] and not self._is_attested(month):
                yield from self._dispute(month, misses[month], priced[month])

    def _dispute(self, month: str, misses: list[Finding], accounts: list[Account]) -> Iterator[Asked]:
        """A further issuer that fits them settles it against a retailer. A utility on their side always does."""
        [lent] = self._quotes(month)[Fuel.CRUDE]
        basis = self._say("basis_file", file=lent.files[0])
        borrowers = (each.subject for each in misses if basis in each.basis and not each.cause)
        against = {each.owner.publisher: each for each in borrowers if each.owner.publisher != lent.publisher}
        resting = (each for each in accounts if each.series.publisher == lent.publisher or basis in each.checked.basis)
        fitting = [each for each in resting if each.series.publisher not in against]
        if not against or any(home_of(each.issuer) for each in fitting):
            return
        is_outvoted = len({each.series.publisher for each in fitting}) > 1
        if is_outvoted and not any(home_of(each.owner.issuer) for each in against.values()):
            return
        message = self._say("prices_disputed", lender=lent.files[0], file=min(each.file for each in against.values()))
        for account in fitting:
            finding, held = on_price(account, "prices_disputed", message)
            yield Asked(replace(finding, status="unverified", group=id_of(TRADE_PRICES, month)), held)

    def _need(
        self, kind: str, month: str, account: Account, checks: Iterable[str] = (), calendar: str = ""
    ) -> NationalNeed:
        month = _asked_under(kind, month)
        if (name := id_of(kind, month)) not in self._asked:
            file, offer = self._offer(month) if kind == TRADE_PRICES else ("", "")
            state = "offered" if offer else "open"
            self._asked[name] = self._question(kind, month, file or account.source.file, offer, state)
        return NationalNeed(name, tuple(checks), calendar)

    def _question(self, kind: str, month: str, file: str, answer: str, state: str) -> Finding:
        first, last = window_of(month)
        details = {"month": month, "first": first, "last": last, "april": shift(month, 11)}
        message = f"{self._say(kind, **details)} " + self._say(
            f"national_{state}", answer=answer, file=file, form=self._say(f"form_{kind}")
        )
        subject = FindingSubject(file, month=month, printed=answer)
        return identified(Finding(kind, "unverified", subject, message, words=(kind, month), group=id_of(kind, month)))

    def _quotes(self, month: str) -> dict[Fuel, list[Quote]]:
        quotes = quoted.quotes if (quoted := self._facts.months.get(month)) else {}
        return {fuel: quotes[fuel] for fuel in Fuel if fuel in quotes}

    def _has_two_issuers(self, month: str) -> bool:
        """Two or more agree on each price that anyone prints, and are the most."""
        printed = self._quotes(month).values()
        return len(printed) > 1 and all(quotes[0].issuers > 1 and has_majority(quotes) for quotes in printed)

    def _offer(self, month: str) -> tuple[str, str]:
        """A file that prints all three prices, if no other disagrees, and those as an answer."""
        quotes = self._quotes(month)
        if len(quotes) < len(Fuel) or any(len(each) > 1 for each in quotes.values()):
            return "", ""
        return quotes[Fuel.CRUDE][0].files[0], as_answer({fuel: each[0].value for fuel, each in quotes.items()})

    def _trade_prices(self, account: Account) -> Iterator[NationalNeed]:
        """A price that follows from its notice's own trade prices needs them too, since those may be misprinted."""
        month = account.month
        known = self._reference.trade_prices.get(month)
        if _lacks(account, TRADE_PRICES):
            if not known or known.ranges:
                yield self._need(TRADE_PRICES, month, account, _unchecked(account))
        elif not known and not self._is_attested(month):
            yield self._need(TRADE_PRICES, month, account)

    def _surcharge(self, account: Account) -> Iterator[NationalNeed]:
        if _lacks(account, SURCHARGE) and account.month not in self._reference.surcharge:
            yield self._need(SURCHARGE, account.month, account, _unchecked(account))

    def _relief(self, account: Account) -> Iterator[NationalNeed]:
        """An issuer that gives the relief a month early or late needs the month after or before."""
        relief = account.relief
        if isinstance(relief, Derived):
            for answer, part in account.calendar.reliefs.items() if account.calendar else ():
                month = shift(account.month, CALENDARS[answer] or 0)
                if isinstance(part, Missing) and self._is_unknown(month):
                    yield self._need(RELIEF, month, account, calendar=answer)
        elif checks := [*filter(None, [account.question_on(Column.RELIEF)]), *_unchecked(account)]:
            month = shift(account.month, -1 if relief == Missing("relief_shifted") else self._ahead(account))
            if self._is_unknown(month):
                yield self._need(RELIEF, month, account, checks)

    def _ahead(self, account: Account) -> int:
        series = account.series
        return dict(self._facts.of(series.publisher).calendars).get((voltage_of(series.item), series.plan), 0)

    def _is_unknown(self, month: str) -> bool:
        known = self._reference.relief_in(month)
        return not known or known.is_presumed


def _lacks(account: Account, kind: str) -> bool:
    return any(_KIND_OF_LACK.get(lack.code) == kind for lack in account.checked.lacks)


def _unchecked(account: Account) -> list[str]:
    return [hold.question for hold in account.checked.unchecked]


def regrouped(findings: list[Finding], accounts: list[Account]) -> list[Finding]:
    """The checks that wait for a month's figure join its question, so that they are not asked issuer by issuer."""
    kinds = {finding.id: finding.kind for finding in findings if finding.kind in KINDS}
    lacks = {finding.id: _KIND_OF_LACK.get(finding.lack.code) for finding in findings if finding.lack}
    groups: dict[str, str] = {}
    for account in (account for account in accounts if account.needs):
        is_unplaced = account.relief == Missing("relief_unplaced")  # until the price is checked
        on_relief = account.question_on(Column.RELIEF)
        lacks[on_relief] = TRADE_PRICES if is_unplaced else RELIEF
        for need in (need for need in account.needs if need.checks):
            waiting = (check for check in (*need.checks, on_relief) if lacks.get(check) == kinds[need.question])
            groups |= dict.fromkeys(filter(None, waiting), need.question)
    return [replace(finding, group=groups[finding.id]) if finding.id in groups else finding for finding in findings]
