"""What the templates are given. The desk and the file differ only in where a link or a panel leads."""

import hashlib
import re
from abc import ABC, abstractmethod
from base64 import b64encode
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import ClassVar, NamedTuple

import msgspec
from markupsafe import Markup

from parsers.grouping import grouped
from parsers.notation.dates import shift, span_of
from pipeline.export.remedies import remedies
from pipeline.export.report import chart
from pipeline.export.report.issuers import columns_of, is_flat_rate, plan_of
from pipeline.export.report.month import Month
from pipeline.export.templates import asset, template
from pipeline.messages import Messages
from pipeline.pricing.account import QUANTITIES, Account, Column
from pipeline.pricing.deciding import Superseded
from pipeline.pricing.wording.entries import IssuerSentence
from pipeline.reference.decisions import UNDECIDED, Decision
from pipeline.results.findings import Finding
from pipeline.results.identifiers import code_of
from pipeline.results.kinds import kind_of
from pipeline.results.records import plain, signed
from pipeline.results.shown import MarkedPlace
from pipeline.review.answers import Answer
from pipeline.review.choices import Control, Controls
from pipeline.review.national import typed
from pipeline.review.prices import Price, item_of
from pipeline.review.questions import Question
from pipeline.review.sentences import redline, state_of

_MOST_SENTENCES = 60
_MONTHS_CHARTED = range(-23, 7)
_MINUS = re.compile(r"(?<![\w.)/-])-(?=\d[\d,]*\.\d)", re.ASCII)
_ID = re.compile(r"\b[a-z0-9]{8}\b", re.ASCII)
_HELPERS = {
    "signed": signed, "plain": plain, "span_of": span_of, "redline": redline, "remedies": remedies, "kind_of": kind_of,
    "item_of": item_of, "plan_of": plan_of, "columns_of": columns_of, "code_of": code_of, "Column": Column,
    "chart_size": (chart.WIDTH, chart.HEIGHT),
}  # fmt: skip


class Assets(NamedTuple):
    style: Markup
    script: Markup

    @classmethod
    def with_script(cls, name: str) -> "Assets":
        return cls(Markup(asset("report/page.css")), Markup(asset("report/page.js") + asset(f"report/{name}")))

    @property
    def policy(self) -> str:
        """Only this style and this script may run, whatever gets into the page."""
        style, script = (b64encode(hashlib.sha256(text.encode()).digest()).decode() for text in self)
        allowed = f"img-src data:; style-src 'sha256-{style}'; script-src 'sha256-{script}'"
        return f"default-src 'none'; base-uri 'none'; form-action 'none'; {allowed}"


class ListedSentence(NamedTuple):
    finding: Finding
    entry: IssuerSentence | None
    """None where the finding quotes a note that is no sentence of its own."""

    @property
    def id(self) -> str:
        return self.entry.id if self.entry else self.finding.id

    @property
    def stands_alone(self) -> bool:
        """It has an amount per kWh, and so needs an answer of its own."""
        return bool(self.entry and self.entry.sentence.has_price)


class MonthPage(ABC):
    is_served: ClassVar[bool]
    most_listed: ClassVar[int]
    """Of questions, issuers or files in one list."""
    most_open: ClassVar[int]
    """The questions after these are folded."""
    most_priced: ClassVar[int]
    """Of a question's prices, to be decided one by one."""

    def __init__(self, month: Month, say: Messages) -> None:
        self.month, self.results, self.say = month, month.results, say
        self.controls = Controls(month.results, say)

    @abstractmethod
    def link(self, file: str) -> str:
        """Where a file can be opened without running anything that it holds. Empty if nowhere."""

    def render(self, name: str, /, **more: object) -> str:
        given = {"page": self, "month": self.month, "results": self.results, "say": self.say, "controls": self.controls}
        return template(f"report/{name}").render(_HELPERS | given | more)

    def encoded(self, answers: list[Answer]) -> str:
        return msgspec.json.encode([[each.id, each.decision, each.price, each.answer] for each in answers]).decode()

    def name_of(self, control: Control) -> str:
        """It changes when the control would do something else, or when what stands has changed."""
        answers = (text for choice in control.choices for answer in choice.answers for text in answer)
        standing = control.standing
        return code_of(*answers, standing.word, standing.answer, plain(standing.price), str(standing.decided))

    def title_of(self, month: str) -> str:
        names = self.say("page_month_names").split()
        return self.say("page_month", year=month[:4], month=names[int(month[5:]) - 1]) if month else ""

    def worded(self, text: str) -> str:
        """A text of the run as the page writes it: with ▲, and with a question's title in place of its id."""
        text = _ID.sub(lambda found: self._titles.get(found[0], found[0]), _MINUS.sub("▲", text))
        return re.sub("`([^`]+)`", lambda found: self.say("page_quoted", text=found[1]), text)

    def message_of(self, finding: Finding) -> str:
        """Without what the card's own fields and buttons stand for."""
        message = finding.message.replace(self.say.templates.get(f"form_{finding.kind}", "\n"), " ")
        if self.is_served and finding.kind == typed.TRADE_PRICES:
            message = message.replace("nencho update", self.say("desk_update"))
        return self.worded(message)

    @cached_property
    def _titles(self) -> dict[str, str]:
        """Of the questions that a message may name."""
        national = (
            finding for finding in (*self.results.findings, *self.results.latent) if finding.kind in typed.KINDS
        )
        return {each.id: self.say("page_quoted", text=self._title_of_kind(each.kind)) for each in national}

    def whose(self, question: Question) -> str:
        """An unsigned issuer's wording goes by the file that stands for it in the month's table."""
        subject = question.lead.subject
        if question.lead.kind in typed.KINDS:
            return self.say("page_every_issuer")
        name = self._issuer_names.get(subject.owner.publisher) if question.is_on_wording else ""
        return subject.owner.issuer or name or subject.file

    @cached_property
    def _issuer_names(self) -> dict[str, str]:
        return {issuer.account.series.publisher: issuer.name for issuer in self.month.issuers}

    def places_of(self, account: Account) -> list[MarkedPlace]:
        return [MarkedPlace(account.source.spot)]

    def standing_of(self, price: Price) -> str:
        if price.is_ignored:
            return "ignored"
        return "closed" if price.closed else "superseded" if isinstance(price.outcome, Superseded) else price.standing

    def parts_of(self, account: Account) -> str:
        amounts = {column: value for column, value in account.amounts.items() if column != Column.SURCHARGE}
        return " / ".join(f"{self.say(f'part_{each}')} {signed(amounts[each])}" for each in Column if each in amounts)

    def items_of(self, accounts: list[Account]) -> str:
        return ", ".join(dict.fromkeys(item_of(account, self.say) for account in accounts))

    @cached_property
    def _sentence_of(self) -> dict[str, IssuerSentence]:
        entries = self.results.wording.entries
        return {name: entry for entry in entries for name in entry.asked} | {entry.id: entry for entry in entries}

    def sentences(self, question: Question) -> tuple[list[ListedSentence], int]:
        """Those to show, the most telling first, and how many follow once these are answered."""
        every = (ListedSentence(finding, self._sentence_of.get(finding.id)) for finding in question.findings)
        listed = [same[0] for same in grouped(every, lambda each: each.id).values()]
        listed.sort(key=lambda each: (not each.stands_alone, each.finding.status == "skipped"))
        return listed[:_MOST_SENTENCES], len(listed[_MOST_SENTENCES:])

    def approval(self, question: Question) -> Control:
        """It covers only what is shown. A finding that asks about a sentence is answered with it."""
        listed = self.sentences(question)[0]
        plain_ones = {each.id for each in listed if not each.stands_alone and not self._is_singled_out(each.id)}
        every = (ListedSentence(finding, self._sentence_of.get(finding.id)) for finding in question.findings)
        ids = [name for each in every if each.id in plain_ones for name in (each.id, each.finding.id)]
        which = "_others" if len(plain_ones) < len(listed) else "_one" if len(listed) == 1 else ""
        return self.controls.on_wording(question, ids, self.say(f"choice_approve{which}", count=len(plain_ones)))

    def _is_singled_out(self, name: str) -> bool:
        """The reviewer has said more of it than that it changes nothing."""
        decision = self.results.decisions.get(name, UNDECIDED)
        return bool(decision.answer) or decision.word not in ("", "accept")

    def places(self, question: Question) -> tuple[str, list[MarkedPlace]]:
        """The file to show beside a question, and what to mark in it."""
        if question.is_on_wording:
            subjects = [(each.entry or each).finding.subject for each in self.sentences(question)[0]]
            file = subjects[0].file
            return file, [MarkedPlace(each.spot) for each in subjects if each.file == file and each.spot]
        subject = question.lead.subject
        return subject.file, [MarkedPlace.of(question.spot, subject.printed)] if question.spot else []

    def unread_beside(self, finding: Finding) -> list[str]:
        """The sentences of a finding's notice that the reviewer has not approved."""
        names = self.results.wording.of_notice.get((finding.subject.file, finding.subject.notice), ())
        entries = (self._sentence_of[name] for name in names)
        return [entry.text for entry in entries if state_of(entry, self.results.decisions) != "approved"]

    def bills_more(self, question: Question) -> Price | None:
        """A price that is not the figure which the question shows, but has it as a part or rests on it."""
        quantity = question.lead.subject.quantity
        price = question.prices[0] if question.prices and question.lead.expected is not None else None
        return price if price and quantity != QUANTITIES[price.account.billed_column] else None

    def chart_of(self, account: Account) -> chart.Chart | None:
        months = (month for month in _around(account.month) if month in self.month.by_month)
        nets = ((month, self.month.nets_in(month).get(account.series)) for month in months)
        return chart.chart_of({month: net for month, net in nets if net is not None})

    def decided(self, price: Price) -> list[tuple[str, Decision, int]]:
        """Each decision behind a price: on what, the decision, and on how many sentences it was made at once."""
        account, say = price.account, self.say
        subjects = {account.series.key: say("page_on_series"), account.id: say("page_on_price")}
        subjects |= {hold.question: self._title_of_kind(hold.kind) for hold in account.every_hold}
        if account.calendar:
            subjects[account.calendar.question] = say("ask_relief_calendar")
        subjects |= dict.fromkeys(account.wording, say("sheet_wording"))
        decisions = ((what, self.results.decisions.get(name)) for name, what in subjects.items())
        same = [
            (what, d, (what, d.word, d.answer, d.price, d.by, d.decided)) for what, d in decisions if d and d.review
        ]
        counts = Counter(key for _, _, key in same)
        return list({key: (what, decision, counts[key]) for what, decision, key in same}.values())

    def _title_of_kind(self, kind: str) -> str:
        return self.say.templates.get(f"ask_{kind}") or self.say("page_on_finding")

    def asking(self, price: Price) -> list[Question]:
        return self._holding.get(id(price), [])

    @cached_property
    def _holding(self) -> dict[int, list[Question]]:
        holding: dict[int, list[Question]] = {}
        for question in self.month.questions:
            for price in question.prices if question.state != "settled" else ():
                holding.setdefault(id(price), []).append(question)
        return holding

    def series_of(self, publisher: str) -> Iterable[Account]:
        """A price of each series that an issuer has ever had."""
        return self._series.get(publisher, {}).values()

    def flat_rates_of(self, accounts: Iterable[Account]) -> list[Account]:
        return list(filter(is_flat_rate, accounts))

    @cached_property
    def _series(self) -> dict[str, dict[object, Account]]:
        found: dict[str, dict[object, Account]] = {}
        for account in self.results.accounts:
            found.setdefault(account.series.publisher, {})[account.series] = account
        return found


def _around(month: str) -> list[str]:
    return [shift(month, by) for by in _MONTHS_CHARTED]
