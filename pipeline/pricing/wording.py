"""Wording is read once. Each notice is compared with its issuer's earlier ones, and only what is new is asked about."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches

from msgspec.structs import replace

from pipeline.messages import Messages
from pipeline.pricing.account import Account, Hold, Said, Series, Summary
from pipeline.results.findings import Finding
from pipeline.results.kinds import identified

_MOST_JOINED = 8
"""The most lines over which one sentence is looked for."""
_MOST_COMPARED = 40
_MOST_DROPPED = 3


@dataclass(eq=False, slots=True)
class IssuerSentence:
    """One sentence of one publisher, in all its months."""

    finding: Finding
    """Its id and its first place. The status is `warning` if it holds prices, and `skipped` if it is only listed."""
    publisher: str
    last_month: str
    reading: str
    is_new: bool
    """The publisher's earliest month does not have it."""
    asked: dict[str, None] = field(default_factory=dict)
    """The ids of the other findings that ask about it."""
    replaces: str = ""
    """The sentence most like it that the notice before had, and this one has not."""
    dropped: tuple[str, ...] = ()
    """A few other sentences that went when it came."""

    @property
    def id(self) -> str:
        return self.finding.id

    @property
    def text(self) -> str:
        return self.finding.subject.printed


@dataclass
class Wording:
    entries: list[IssuerSentence] = field(default_factory=list)
    of_notice: dict[tuple[str, int], tuple[str, ...]] = field(default_factory=dict)
    """The ids of each notice's sentences."""
    listed_in: dict[str, list[str]] = field(default_factory=dict)
    """For each finding that only lists unread amounts, the ids of the sentences that have them."""


def compare_wording(summaries: list[Summary], say: Messages) -> tuple[Wording, list[Account]]:
    """Returns every notice's accounts too, in order, with their wording and its holds."""
    wording, publishers = Wording(), dict[str, _Publisher]()
    accounts: dict[int, list[Account]] = {}
    for summary in sorted(summaries, key=lambda summary: summary.month):
        name = summary.owner.publisher
        publisher = publishers.get(name) or publishers.setdefault(name, _Publisher(summary.month, wording, say))
        ids, holds = publisher.read(summary)
        wording.of_notice[summary.file, summary.number] = ids
        accounts[id(summary)] = [publisher.worded(account, summary, ids, holds) for account in summary.accounts]
    wording.entries = [entry for name in sorted(publishers) for entry in publishers[name].entries]
    return wording, [account for summary in summaries for account in accounts[id(summary)]]


def _joined(run: list[Said]) -> Said:
    if len(run) == 1:
        return run[0]
    sentence = replace(
        run[0].sentence,
        text="".join(said.sentence.text for said in run),
        key="".join(said.sentence.key for said in run),
        may_go_on=run[-1].sentence.may_go_on,
        has_price=any(said.sentence.has_price for said in run),
    )
    reading = "; ".join(said.reading for said in run if said.reading)
    asked, listed_in = sum((said.asked for said in run), ()), max(said.listed_in for said in run)
    return Said(sentence, reading, all(said.is_acted_on for said in run), asked, listed_in)


def _runs(wording: list[Said], start: int) -> Iterator[tuple[int, str]]:
    """The sentence at `start`, and it with each further line that may be the rest of it: the end and the key."""
    key = ""
    for end, said in enumerate(wording[start : start + _MOST_JOINED], start + 1):
        key += said.sentence.key
        yield end, key
        if not said.sentence.may_go_on:
            return


class _Publisher:
    def __init__(self, earliest: str, wording: Wording, say: Messages) -> None:
        self._earliest, self._listed_in, self._say = earliest, wording.listed_in, say
        self.entries: list[IssuerSentence] = []
        self._known: dict[str, tuple[IssuerSentence, ...]] = {}
        """By key. Lines that may be one sentence are known together too, as a later notice may wrap them otherwise."""
        self._last_notice: dict[IssuerSentence, None] = {}
        self._priced: set[tuple[Series, str]] = set()

    def read(self, summary: Summary) -> tuple[tuple[str, ...], tuple[Hold, ...]]:
        """Take in the next notice. Returns the ids of its sentences, and the holds of those that need reading."""
        count = len(self.entries)
        found = [(said, self._known.get(said.sentence.key) or self._add(said, summary)) for said in self._cut(summary)]
        present = {entry: None for _, entries in found for entry in entries}
        self._learn_runs(found)
        self._mark_changes(self.entries[count:], present)
        holds = []
        for said, entries in found:
            for entry in entries:
                entry.last_month = summary.month
                entry.asked |= dict.fromkeys(said.asked)
                if said.listed_in:
                    self._listed_in.setdefault(said.listed_in, []).append(entry.id)
                if not said.asked and (said.sentence.has_price or (entry.is_new and not said.is_acted_on)):
                    holds.append(self._hold(entry))
        return tuple(entry.id for entry in present), tuple(dict.fromkeys(holds))

    def worded(self, account: Account, summary: Summary, ids: tuple[str, ...], holds: tuple[Hold, ...]) -> Account:
        """A month that is only restated has had a notice of its own."""
        is_restated = account.month < summary.month and (account.series, account.month) in self._priced
        self._priced.add((account.series, account.month))
        return replace(account, wording=ids, holds=account.holds + (() if is_restated else holds))

    def _cut(self, summary: Summary) -> list[Said]:
        """Its sentences, with the lines joined that make up a known one, and in a later notice those that are new."""
        wording, cut, start, was_new = summary.wording, list[Said](), 0, False
        while start < len(wording):
            end = max((end for end, key in _runs(wording, start) if key in self._known), default=0)
            is_new = not end and summary.month > self._earliest
            said = _joined(wording[start : end or start + 1])
            if is_new and was_new and cut[-1].sentence.may_go_on and said.sentence.text.endswith("。"):
                said = _joined([cut.pop(), said])
            cut.append(said)
            start, was_new = end or start + 1, is_new
        return cut

    def _add(self, said: Said, summary: Summary) -> tuple[IssuerSentence, ...]:
        sentence, owner, is_new = said.sentence, summary.owner, summary.month > self._earliest
        subject = replace(summary.subject, page=sentence.spot.page, printed=sentence.text, spot=sentence.spot)
        kind = "new_wording" if is_new else "open_note"
        finding = identified(Finding(kind, "skipped", subject, words=("wording", sentence.key)))
        self.entries.append(IssuerSentence(finding, owner.publisher, summary.month, said.reading, is_new))
        self._known[sentence.key] = (self.entries[-1],)
        return self._known[sentence.key]

    def _learn_runs(self, found: list[tuple[Said, tuple[IssuerSentence, ...]]]) -> None:
        wording = [said for said, _ in found]
        for start in range(len(found)):
            for end, key in _runs(wording, start):
                if key not in self._known:
                    self._known[key] = tuple(entry for _, entries in found[start:end] for entry in entries)

    def _mark_changes(self, added: list[IssuerSentence], present: dict[IssuerSentence, None]) -> None:
        if added and added[0].is_new:
            gone = [entry.text for entry in self._last_notice if entry not in present][:_MOST_COMPARED]
            for entry in added[:_MOST_COMPARED]:
                for text in get_close_matches(entry.text, gone, n=1, cutoff=0.5):
                    entry.replaces = text
                    gone.remove(text)
            added[-1].dropped = tuple(gone[:_MOST_DROPPED])
        self._last_notice = present

    def _hold(self, entry: IssuerSentence) -> Hold:
        if entry.finding.status != "warning":
            message = self._say("new_wording" if entry.is_new else "unread_amount", note=entry.text)
            entry.finding = replace(entry.finding, status="warning", message=message)
        return Hold.by(entry.finding)
