"""The buttons of the page. Each carries the answers that it gives, and says what `decide` would bill after them."""

from collections import ChainMap
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from parsers.lexicon.facets import Area
from parsers.notation.dates import shift
from pipeline.messages import Messages
from pipeline.pricing.account import QUANTITIES, Account, Column, Missing
from pipeline.pricing.deciding import Billed, Decisions, addends, decide, decide_versions, versions_of
from pipeline.reference.decisions import UNDECIDED, Decision
from pipeline.results.findings import Finding
from pipeline.results.kinds import kind_of
from pipeline.results.records import plain, signed
from pipeline.review.answers import Answer
from pipeline.review.mistakes import limit_of
from pipeline.review.national.typed import RELIEF, SURCHARGE, TRADE_PRICES
from pipeline.review.questions import Question
from pipeline.review.results import Results
from pipeline.verify.plausibility import around, nearest_prices

_MOST_VERSIONS = 4
_MOST_QUOTED = 3
_MOST_ADDED, _MOST_NATIONAL = Decimal(30), Decimal(12)
_PARTS = {
    TRADE_PRICES: ("crude", "lng", "coal"),
    RELIEF: ("low", "high"),
    SURCHARGE: ("surcharge",),
}
"""The numbers that make up a typed answer."""


class AnswerField(NamedTuple):
    """Something to type or pick. It goes into the first answer of its button."""

    name: str
    """`price`, or `answer`. Several of one name are joined by slashes."""
    label: str
    value: str = ""
    bounds: tuple[Decimal, Decimal] | None = None
    """If it is a number, the least and the most."""
    options: tuple[tuple[str, str], ...] = ()
    slips: tuple[str, ...] = ()
    """The numbers that would be a slip of the sign. The page asks once before it takes one."""


class Choice(NamedTuple):
    label: str
    answers: list[Answer]
    blanks: tuple[AnswerField, ...] = ()
    is_chosen: bool = False
    echo: str = ""
    """What it says once its {price} is known."""


class Control(NamedTuple):
    """Choices of which one can stand at a time."""

    choices: list[Choice]
    withdrawal: list[Answer]
    """What takes back the answer that stands."""
    standing: Decision
    caveat: str = ""


def supposed(answers: Iterable[Answer]) -> dict[str, Decision]:
    def decision(answer: Answer) -> Decision:
        review = {"withdraw": "", "reject": "rejected"}.get(answer.decision, "accepted")
        price = Decimal(answer.price) if answer.price else None
        return UNDECIDED._replace(review=review, adds=answer.decision == "add", price=price, answer=answer.answer)

    return {answer.id: decision(answer) for answer in answers}


def _each(ids: Iterable[str], word: str) -> list[Answer]:
    """`word` is a decision, and after a colon its answer."""
    decision, _, answer = word.partition(":")
    return [Answer(name, decision, answer=answer) for name in dict.fromkeys(ids)]


def _corrected(account: Account, decisions: Decisions, finding: Finding) -> Decimal | None:
    """The price with the calculated figure in place of the printed one. None unless that is one of its addends."""
    subject, series, parts = finding.subject, account.series, list(addends(account, decisions))
    is_its_own = subject.month == account.month and subject.item in (series.item, "") and subject.unit == account.unit
    if finding.expected is None or subject.value is None or not finding.working or not is_its_own:
        return None
    known = [(name, part.value) for name, part in parts if not isinstance(part, Missing)]
    figures = [(QUANTITIES[name], value) for name, value in known if isinstance(name, Column)]
    if len(known) < len(parts) or (subject.quantity, subject.value) not in figures:
        return None
    return sum((value for _, value in known), finding.expected - subject.value)


class Controls:
    def __init__(self, results: Results, say: Messages) -> None:
        self._results, self._say = results, say

    def on_question(self, question: Question) -> Control:
        """Where a name or a figure is asked for, no button bills the prices without it."""
        ids, kind, say = question.ids, question.lead.kind, self._say
        accounts = [price.account for price in question.prices]
        if kind_of(kind).takes_a_name:
            return self._control([])
        if not kind_of(kind).answers:
            return self._control([self._hold(question)] if accounts else [])
        if not accounts:
            return self._control([Choice(say("choice_noted"), _each(ids, "accept"))])
        versions = self._versions(accounts, ids) if kind == "versions" else []
        ways = versions or [*self._ways(question), *self._calculated(question)]
        return self._control([*ways, self._hold(question)], accounts)

    def _calculated(self, question: Question) -> list[Choice]:
        """A given price settles every question on it, so it is offered only where this one alone holds it."""
        account, faults = question.prices[0].account, [each for each in question.findings if not each.root]
        if len(question.prices) > 1 or len(faults) != 1 or self._rivals(account):
            return []
        decisions = self._after([*_each(question.ids, "accept"), Answer(account.id, "withdraw")])
        net = _corrected(account, decisions, faults[0])
        if net is None or abs(net) > limit_of(account) or not isinstance(decide(account, decisions), Billed):
            return []
        label = self._say("choice_calculated", price=signed(net))
        return [Choice(label, [Answer(account.id, "accept", plain(net))])]

    def _ways(self, question: Question) -> list[Choice]:
        """To say yes. A button that bills a figure which is held to be wrong says so."""
        code, kind = question.lead.kind, kind_of(question.lead.kind)
        usual = self._say("choice_as_printed") if question.status == "discrepancy" else ""
        labels = {word: f"choice_{code}_{word}".replace(":", "_") for word in kind.answers}
        return [
            Choice(self._say.templates.get(label, usual), _each(question.ids, word)) for word, label in labels.items()
        ]

    def on_wording(self, question: Question, ids: list[str], label: str) -> Control:
        """`ids` approve the sentences that need no answer of their own."""
        approve = [Choice(label, _each(ids, "accept"))] if ids else []
        hold = [self._hold(question)] if question.prices else []
        return self._control(approve + hold, [price.account for price in question.prices])

    def on_sentence(self, name: str) -> Control:
        say, added = self._say, self._decision(name).price
        amount = AnswerField("price", say("blank_added"), signed(added), (-_MOST_ADDED, _MOST_ADDED))
        choices = [
            Choice(say("choice_changes_nothing"), _each([name], "accept")),
            Choice(say("choice_each_month"), _each([name], "accept:each_month")),
            Choice(say("choice_varies"), _each([name], "accept:varies")),
            Choice(say("choice_reject"), _each([name], "reject")),
            Choice(say("choice_adds"), _each([name], "add"), (amount,), echo=say.templates["choice_added"]),
        ]
        return self._control(choices)

    def on_price(self, account: Account) -> Control:
        """The price goes into the answer, so that what is billed is what the button said."""
        accept, limit = Answer(account.id, "accept"), limit_of(account)
        offer = decide(account, self._after([accept]))
        if not isinstance(offer, Billed):
            return self._control([])
        against_rivals = _each((rival.id for rival in self._rivals(account)), "reject")
        given = self._decision(account.id).price
        own = AnswerField(
            "price", self._say("blank_price"), "" if given == offer.net else signed(given), (-limit, limit)
        )
        own = own._replace(slips=self._slips(account, offer.net))
        choices = [
            Choice("", [accept._replace(price=plain(offer.net)), *against_rivals]),
            Choice(
                self._say("choice_own_price"),
                [accept, *against_rivals],
                (own,),
                echo=self._say.templates["choice_bill"],
            ),
            Choice(self._say("choice_hold"), _each([account.id], "reject")),
        ]
        return self._control(choices, [account])

    def _slips(self, account: Account, net: Decimal) -> tuple[str, ...]:
        """The printed and the expected price with the other sign, unless that is what was expected."""
        findings = [self._findings[hold.question] for hold in account.holds if hold.question in self._findings]
        corrected = (_corrected(account, self._results.decisions, finding) for finding in findings)
        expected = {price for price in corrected if price is not None}
        prices = {net, account.amounts[account.billed_column], *expected}
        return tuple(plain(-price) for price in sorted(prices) if price and -price not in (expected or {net}))

    @cached_property
    def _findings(self) -> dict[str, Finding]:
        return {finding.id: finding for finding in self._results.findings if finding.expected is not None}

    def on_series(self, accounts: Iterable[Account], label: str) -> Control:
        keys = [account.series.key for account in accounts]
        return self._control([Choice(label, _each(keys, "ignore"))] if keys else [])

    def on_awaited(self, accounts: list[Account], missed: list[Finding]) -> Control:
        """`missed` are the month's findings on the series that it waits for."""
        ids = [each.id for each in missed if each.subject.owner.publisher == accounts[0].series.publisher]
        skip = [Choice(self._say("choice_none_this_month"), _each(ids, "accept"))] if ids else []
        ignore = Choice(self._say("choice_ended"), _each((account.series.key for account in accounts), "ignore"))
        return self._control([*skip, ignore])

    def on_typed(self, finding: Finding) -> Control:
        say, name, kind = self._say, finding.id, finding.kind
        given, offers = self._decision(name).answer, dict[str, str]()
        blanks: tuple[AnswerField, ...] = (
            (AnswerField("answer", say(f"blank_{kind}"), given),) if kind == "which_issuer" else ()
        )
        if kind == "which_area":
            fitting = self._results.areas.get(finding.subject.owner.publisher, ())
            offers = {area: say("choice_area_fits", area=say.name(area)) for area in fitting}
            areas = tuple((str(area), say.name(area)) for area in Area)
            blanks = (AnswerField("answer", say("column_area"), "" if given in offers else given, options=areas),)
        elif kind in _PARTS:
            values = dict(enumerate("" if given == "none" else (given or finding.subject.printed).split("/")))
            blanks = tuple(
                AnswerField("answer", say(f"blank_{part}"), values.get(at, ""), self._bounds(finding, part))
                for at, part in enumerate(_PARTS[kind])
            )
            offers = {"none": say("choice_no_relief")} if kind == RELIEF else {}
        choices = [Choice(label, _each([name], f"accept:{answer}")) for answer, label in offers.items()]
        return self._control([*choices, Choice(say("choice_typed"), _each([name], "accept"), blanks)])

    def _bounds(self, finding: Finding, part: str) -> tuple[Decimal, Decimal]:
        """They catch a slip where it is typed. The run has the last word."""
        if finding.kind != TRADE_PRICES:
            return -_MOST_NATIONAL, _MOST_NATIONAL
        prices, months_apart = nearest_prices(self._results.reference, shift(finding.subject.month, -1))
        return around(prices[part], months_apart + 1)

    def _hold(self, question: Question) -> Choice:
        """It goes by the prices that are shown, since to reject a finding may hold months that are yet to come."""
        ids = set(question.ids)
        held = [price for price in question.prices if not ids.isdisjoint(price.asked)] or question.prices
        return Choice(self._say("choice_hold"), _each((price.account.id for price in held), "reject"))

    def _versions(self, accounts: list[Account], ids: list[str]) -> list[Choice]:
        """One for each file: its prices are billed, and their rivals held."""
        choices = []
        for file in list(dict.fromkeys(account.source.file for account in accounts))[:_MOST_VERSIONS]:
            others = [rival for each in accounts if each.source.file == file for rival in self._rivals(each)]
            if others and all(rival.source.file != file for rival in others):
                answers = _each(ids, "accept") + _each((rival.id for rival in others), "reject")
                choices.append(Choice(self._say("choice_version", file=file), answers))
        return choices

    def _control(self, choices: list[Choice], accounts: Sequence[Account] = ()) -> Control:
        """A choice also withdraws what the others gave. With `accounts`, it says what they would be billed at."""
        given = (answer.id for choice in choices for answer in choice.answers)
        decided = [name for name in given if self._decision(name).review and not self._decision(name).is_implied]
        withdrawal, whole = _each(decided, "withdraw"), list[Choice]()
        for choice in choices:
            own = {answer.id for answer in choice.answers}
            answers = choice.answers + [answer for answer in withdrawal if answer.id not in own]
            is_chosen = all(self._stands(answer, choice) for answer in choice.answers)
            is_chosen = is_chosen and not any(other.is_chosen for other in whole)
            names_its_price = choice.label and choice.answers[0].price
            says_yes = choice.answers[0].decision != "reject" and not choice.blanks and not names_its_price
            label = self._priced(choice.label, answers, accounts) if says_yes else choice.label
            whole.append(choice._replace(label=label, answers=answers, is_chosen=is_chosen))
        closed = sorted({account.month for account in accounts} & self._results.closed.keys())
        caveat = self._say("page_month_is_closed", month=", ".join(closed)) if closed else ""
        return Control(whole, withdrawal, self._decision(decided[0]) if decided else UNDECIDED, caveat)

    def _stands(self, answer: Answer, choice: Choice) -> bool:
        decision = self._decision(answer.id)
        is_as_printed = decision.price is None and not choice.label  # accepted with no price
        is_same_price = is_as_printed or not answer.price or decision.price == Decimal(answer.price)
        return decision.word == answer.decision and bool(
            choice.blanks or (decision.answer == answer.answer and is_same_price)
        )

    def _priced(self, label: str, answers: list[Answer], accounts: Sequence[Account]) -> str:
        say, decisions = self._say, self._after(answers)
        outcomes = ((each, decide_versions([each, *self._rivals(each)], decisions)[0]) for each in accounts)
        billed = [(account, outcome.net) for account, outcome in outcomes if isinstance(outcome, Billed)]
        if not billed:
            return label or say("choice_as_printed")
        price = " / ".join(signed(net) for _, net in billed[:_MOST_QUOTED])
        if len(billed) > _MOST_QUOTED:
            price = say("choice_and_others", prices=price, count=len(billed) - _MOST_QUOTED)
        words = say("choice_then_bill", answer=label, price=price) if label else say("choice_bill", price=price)
        parts = (addend for account, _ in billed for addend in addends(account, decisions))
        missing = dict.fromkeys(say(f"part_{name}") for name, part in parts if isinstance(part, Missing))
        return say("choice_without", choice=words, parts=" / ".join(missing)) if missing else words

    def _after(self, answers: list[Answer]) -> Decisions:
        return ChainMap(supposed(answers), self._results.decisions)

    def _decision(self, name: str) -> Decision:
        return self._results.decisions.get(name, UNDECIDED)

    def _rivals(self, account: Account) -> list[Account]:
        return [other for other in self._versions_of.get(id(account), ()) if other is not account]

    @cached_property
    def _versions_of(self) -> dict[int, list[Account]]:
        groups = (versions for versions in versions_of(self._results.accounts) if len(versions) > 1)
        return {id(account): versions for versions in groups for account in versions}
