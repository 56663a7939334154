"""The one table of the kinds of finding. A kind that it does not list holds every price that its subject covers."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from msgspec.structs import replace

from pipeline.results.findings import Finding
from pipeline.results.identifiers import code_of, lasting_id
from pipeline.results.records import PROBLEMS, plain


class Holds(Enum):
    ITS_SUBJECT = auto()
    """A file's prices, with those of the issuer and month that it names; a notice's; or those that rest on a figure."""
    ITS_MONTH = auto()
    """Every price of its month in the notice, since all come from the same trade prices."""
    WHAT_IS_BESIDE = auto()
    """Only the prices in its own cell or row. Any other amount is wording, and is asked about as that."""
    THE_UNCONFIRMED = auto()
    """Only the prices whose inputs nothing confirms. For the others, the formula has answered it."""
    NOTHING = auto()
    """It is about something that is not there, or a month that is closed, and casts no doubt on what is billed."""


def by_figure(finding: Finding, whose: str) -> str:
    """From what was found and in whose notice: never from the file's name, the language or the status."""
    subject = finding.subject
    what = subject.area, subject.month, subject.quantity, subject.item, subject.contract, finding.kind
    return code_of(whose, *what, plain(subject.value) or subject.printed, plain(finding.expected), *finding.marks)


def by_both_values(finding: Finding, whose: str) -> str:
    """Which of two notices has the finding goes by their names, and its id must not."""
    values = sorted((plain(finding.subject.value), plain(finding.expected)))
    subject = replace(finding.subject, value=None, printed="")
    return by_figure(replace(finding, subject=subject, expected=None, marks=tuple(values)), whose)


def by_issuer_and_marks(finding: Finding, whose: str) -> str:
    return code_of(whose, *finding.marks)


def by_marks(finding: Finding, whose: str) -> str:
    return code_of(*finding.marks)


def by_publisher(finding: Finding, whose: str) -> str:
    return by_figure(finding, finding.subject.owner.publisher)


class FindingKind(NamedTuple):
    holds: Holds = Holds.ITS_SUBJECT
    id: Callable[[Finding, str], str] = by_figure
    group: str = ""
    """An issuer's findings with one group are one question. By default, those with one status and cause are."""
    answers: tuple[str, ...] = ("accept",)
    """The ways to say yes: a decision, and after a colon its answer. `*` stands for one that is typed."""
    is_latent: bool = False
    """It is reported only while a price waits for it, or once it is answered."""
    is_faultless: bool = False
    """It only asks. Once it is answered, it counts against no notice and no price."""

    @property
    def is_on_wording(self) -> bool:
        """It also takes the answers that say what a sentence does."""
        return self.group == "wording"

    @property
    def takes_a_name(self) -> bool:
        return self.answers == _TYPED


_TYPED = ("accept:*",)
_CALENDARS = ("accept", "accept:early", "accept:late", "accept:none")
_OF_A_MONTH = FindingKind(Holds.NOTHING, answers=_TYPED, is_faultless=True)
"""A price that lacks the figure is held by its own check."""

KINDS = {
    "window": FindingKind(Holds.ITS_MONTH),
    "trade_price": FindingKind(Holds.ITS_MONTH),
    "unexplained": FindingKind(Holds.WHAT_IS_BESIDE),
    "month_of_use": FindingKind(Holds.THE_UNCONFIRMED),
    "open_note": FindingKind(group="wording", is_latent=True),
    "new_wording": FindingKind(group="wording", is_faultless=True),
    "other_charge": FindingKind(answers=("add", "accept")),
    "relief_calendar": FindingKind(answers=_CALENDARS, is_latent=True, is_faultless=True),
    "versions": FindingKind(id=by_both_values, group="versions"),
    "previous_month": FindingKind(id=by_both_values, group="previous_month"),
    "terms_left": FindingKind(group="terms_left"),
    "missing_island": FindingKind(id=by_issuer_and_marks, group="missing_island"),
    "missing_market": FindingKind(id=by_issuer_and_marks, group="missing_market"),
    "missing_relief": FindingKind(id=by_issuer_and_marks, group="missing_relief"),
    "unclear_decision": FindingKind(id=by_marks, group="unclear_decision"),
    "own_price": FindingKind(group="own_price", answers=()),
    "closed_damaged": FindingKind(id=by_marks, answers=()),
    "closed_differs": FindingKind(Holds.NOTHING, group="closed_differs"),
    "torn_decision": FindingKind(Holds.NOTHING, by_marks),
    "gap": FindingKind(Holds.NOTHING, by_publisher, "gap"),
    "no_notice": FindingKind(Holds.NOTHING, by_marks, "no_notice", is_latent=True),
    "unused_label": FindingKind(Holds.NOTHING, by_marks),
    "which_issuer": FindingKind(Holds.NOTHING, group="which_issuer", answers=_TYPED, is_faultless=True),
    "which_area": FindingKind(Holds.NOTHING, group="missing_terms", answers=_TYPED, is_latent=True, is_faultless=True),
    "which_trade_prices": _OF_A_MONTH,
    "which_relief": _OF_A_MONTH,
    "which_surcharge": _OF_A_MONTH,
    "answer_differs": FindingKind(id=by_marks, is_faultless=True),
    "terms_revised": FindingKind(Holds.NOTHING, by_marks, is_faultless=True),
}
_UNLISTED = FindingKind()


def kind_of(code: str) -> FindingKind:
    return KINDS.get(code, _UNLISTED)


def identified(finding: Finding) -> Finding:
    """With its id and group, if it can take a decision."""
    subject, kind = finding.subject, kind_of(finding.kind)
    if finding.words:
        name = lasting_id(subject.owner, *finding.words)
    elif finding.status in (*PROBLEMS, "unverified"):
        name = kind.id(finding, subject.digest or subject.owner.names[0])
    else:
        return finding
    return replace(finding, id=name, group=finding.group or _group(finding, kind))


def _group(finding: Finding, kind: FindingKind) -> str:
    publisher = finding.subject.owner.publisher
    if not publisher:
        return code_of(finding.kind)
    return code_of(publisher, kind.group or finding.reason or f"{finding.status} {finding.cause or finding.kind}")
