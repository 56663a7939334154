"""Wording is read once. Each notice is compared with its issuer's earlier ones, and only what is new is asked about."""

from msgspec.structs import replace

from parsers.grouping import grouped
from parsers.notation.dates import shift
from pipeline.messages import Messages
from pipeline.pricing.account import Account, Hold, Said, Series, Summary
from pipeline.pricing.holds import FileNames
from pipeline.pricing.wording.dates import months_named
from pipeline.pricing.wording.entries import OF_ONE_MONTH, IssuerSentence, Wording, mark_changes
from pipeline.pricing.wording.history import History, ordinal_of
from pipeline.pricing.wording.papers import Paper, letters_of, with_their_mail
from pipeline.reference.decisions import Decision
from pipeline.results.identifiers import LENGTH
from pipeline.results.owners import is_signed

Holds = dict[Hold, None]


def compare_wording(
    summaries: list[Summary], papers: dict[str, Paper], names: dict[str, FileNames], rows: list[Decision], say: Messages
) -> tuple[Wording, list[Account]]:
    """Returns every notice's accounts too, in order, with their wording and its holds."""
    summaries, letters = with_their_mail(summaries, papers, names)
    decided = {row.id[:LENGTH] for row in rows} | {row.about.facts for row in rows if row.about}
    mailed = (said.file for summary in summaries for said in summary.wording if said.file) if papers else ()
    wording = Wording(papers=set(mailed))
    accounts: dict[int, list[Account]] = {}
    in_order = sorted(summaries, key=lambda summary: summary.month)
    firsts = {summary.owner.origin: summary.month for summary in reversed(in_order)}
    for _, notices in sorted(grouped(in_order, lambda summary: summary.owner.publisher).items()):
        unsigned = (firsts[each.owner.origin] for each in notices if not is_signed(each.owner.publisher))
        publisher = _Publisher(History(notices, min([notices[0].month, *unsigned]), decided), wording, say)
        read = [(summary, *publisher.read(summary)) for summary in notices]
        for letter, months, is_new in letters_of(notices, letters):
            publisher.read_letter(letter, months, is_new)
            wording.papers.add(letter.file)
        for summary, own, holds in read:
            wording.of_notice[summary.file, summary.number] = own
            accounts[id(summary)] = [publisher.worded(account, summary, own, holds) for account in summary.accounts]
        wording.entries += publisher.history.entries
    return wording, [account for summary in summaries for account in accounts[id(summary)]]


class _Publisher:
    def __init__(self, history: History, wording: Wording, say: Messages) -> None:
        self.history, self._listed_in, self._say = history, wording.listed_in, say
        self._last_notice: dict[IssuerSentence, None] = {}
        self._priced: set[tuple[Series, str]] = set()
        self._by_month: dict[str, Holds] = {}
        self._first_asked: dict[str, tuple[Summary, set[IssuerSentence]]] = {}
        """For each finding on a note, the notice in which it was first made, and the sentences that had the note."""

    def read(self, summary: Summary) -> tuple[tuple[str, ...], Holds]:
        """Take in the next notice. Returns the ids of its sentences, and the holds of those that need reading."""
        count, holds = len(self.history.entries), Holds()
        present: dict[IssuerSentence, None] = {}
        for said, entries in self.history.of_notice(summary):
            for entry in entries:
                present[entry] = None
                holds |= self._take(said, entry, summary)
        added = self.history.entries[count:]
        if added and added[0].is_new:
            mark_changes(added, [entry.text for entry in self._last_notice if entry not in present])
        self._last_notice = present
        return tuple([entry.id for entry in present]), holds

    def read_letter(self, letter: Summary, months: set[str], is_new: bool) -> None:
        for _, entries in self.history.of_letter(letter, is_new):
            for entry in entries:
                entry.months |= months
                for month in months if entry.is_new else ():
                    self._by_month.setdefault(month, {})[self._hold(entry)] = None

    def worded(self, account: Account, summary: Summary, ids: tuple[str, ...], holds: Holds) -> Account:
        """A month that is only restated has had a notice of its own."""
        is_restated = account.month < summary.month and (account.series, account.month) in self._priced
        self._priced.add((account.series, account.month))
        added = ({} if is_restated else holds) | self._by_month.get(account.month, {})
        return replace(account, wording=ids, holds=tuple(dict.fromkeys((*account.holds, *added))))

    def _take(self, said: Said, entry: IssuerSentence, summary: Summary) -> Holds:
        sentence, months = said.sentence, [summary.month]
        if sentence.dates or sentence.offsets:
            own = ordinal_of(summary)
            months += [shift(summary.month, month - own) for month in months_named(sentence, own, own) if own]
            entry.named_in[summary.file, summary.number] = tuple(months[1:])
        entry.last_month = summary.month
        entry.months.update(months)
        if said.listed_in:
            self._listed_in.setdefault(said.listed_in, []).append(entry.id)
        asking = self._asking(said, entry, summary) if said.asked else []
        if not entry.is_new:
            return {self._hold(entry): None} if sentence.has_price and not asking else {}
        lasting = [hold for hold in asking if hold.kind not in OF_ONE_MONTH]
        holds = dict.fromkeys(lasting[:1] or [self._hold(entry)])
        for month in months:
            self._by_month.setdefault(month, {}).update(holds)
        return holds

    def _asking(self, said: Said, entry: IssuerSentence, summary: Summary) -> list[Hold]:
        """The findings that stand for the sentence. One that was made on other words does not."""
        asking = []
        for hold in said.asked:
            first, entries = self._first_asked.setdefault(hold.question, (summary, set()))
            if first is summary or entry in entries:
                entries.add(entry)
                entry.asked[hold.question] = hold
                asking.append(hold)
        return asking

    def _hold(self, entry: IssuerSentence) -> Hold:
        if entry.finding.status != "warning":
            code = (entry.why or "new_wording") if entry.is_new else "unread_amount"
            entry.finding = replace(entry.finding, status="warning", message=self._say(code, note=entry.text))
        return Hold.by(entry.finding)
