"""How each notice stands: the short answer, which `summary.csv` and the terminal give."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from parsers.grouping import grouped
from parsers.quantities import CheckCode
from pipeline.messages import Messages
from pipeline.pricing.account import Summary
from pipeline.results.findings import Finding
from pipeline.results.kinds import kind_of
from pipeline.review.national.needs import needed_by
from pipeline.review.national.typed import TRADE_PRICES
from pipeline.review.prices import Price
from pipeline.review.results import Results
from pipeline.review.steps import most_pressing, step_for

VERDICTS = ("discrepancy", "unreadable", "question", "unchecked", "verified", "not_a_notice")
"""Problems first."""
_ON_READING = ("window", "unexplained", "missing_figures")
"""Findings on a notice as a whole that put its figures in doubt."""


class NoticeVerdict(NamedTuple):
    verdict: str
    """On the notice's own figures. Its prices may still wait for something else."""
    file: str
    action: str
    is_open: bool
    """A finding on it, or on its prices, has still to be settled."""
    notice: Summary | None = None
    to_bill: int = 0
    held: int = 0


def standings(results: Results, say: Messages) -> list[NoticeVerdict]:
    """One for each notice, and for each file that gave none and is none of the user's own or the official ones."""
    judge = _Judge(results, say)
    notices = list(map(judge.notice, results.summaries))
    notices = _told_apart(notices, say)
    originals = {each.file: each for each in sorted(notices, key=_order, reverse=True)}
    return sorted([*notices, *(judge.file(name, originals) for name, _ in results.unread)], key=_order)


def _told_apart(rows: list[NoticeVerdict], say: Messages) -> list[NoticeVerdict]:
    """Where a file has several notices of one issuer and month, each action says which it is about."""
    notices = [(row, row.notice) for row in rows if row.notice]
    alike = Counter((notice.file, notice.owner.issuer, notice.month) for _, notice in notices)

    def named(row: NoticeVerdict, notice: Summary) -> NoticeVerdict:
        place = ", ".join(filter(None, (say("step_page", page=notice.page), say.name(notice.area))))
        return row._replace(action=say("step_in_notice", number=notice.number, place=place, step=row.action))

    return [named(row, each) if alike[each.file, each.owner.issuer, each.month] > 1 else row for row, each in notices]


def _order(standing: NoticeVerdict) -> tuple[int, bool]:
    return VERDICTS.index(standing.verdict), not standing.is_open


def story(rows: list[NoticeVerdict], month: str, say: Messages) -> str:
    """How many notices were verified. One whose findings are all accepted is not counted as a problem."""
    notices = [row for row in rows if row.notice and month in ("", row.notice.month)]
    counts = Counter(row.verdict if row.is_open else "settled" for row in notices if row.verdict != "verified")
    parts = [say("story", verified=len(notices) - counts.total(), notices=len(notices))]
    parts += [say(f"story_{name}", count=counts[name]) for name in (*VERDICTS, "settled") if counts[name]]
    return " ".join(parts)


def _is_on_figures(finding: Finding) -> bool:
    return (bool(finding.subject.quantity) and not finding.words) or finding.kind in _ON_READING


class _Judge:
    def __init__(self, results: Results, say: Messages) -> None:
        self._results, self._say = results, say
        self._by_id = {finding.id: finding for finding in results.findings}
        owned = (each for each in results.findings if each.subject.notice or each.subject.digest)
        self._on = grouped(owned, lambda finding: (finding.subject.file, finding.subject.notice))
        worded = (each for each in results.findings if kind_of(each.kind).is_on_wording)
        self._on_wording = grouped(worded, lambda finding: finding.subject.file)
        self._of_area = {f.subject.owner.publisher: f for f in results.findings if f.kind == "which_area"}
        self._prices: dict[tuple[str, int], list[Price]] = {}
        for price in results.prices:
            for where in {(source.file, source.notice) for source in price.account.sources}:
                self._prices.setdefault(where, []).append(price)

    def notice(self, summary: Summary) -> NoticeVerdict:
        where = summary.file, summary.number
        own, prices = self._on.get(where, []), self._prices.get(where, [])
        of_file, bearing = self._on.get((summary.file, 0), []), list(self._bearing(summary, prices))
        due = [price for price in prices if price.is_due and not price.is_ignored]
        held = sum(price.net is None for price in due)
        on_figures = [*filter(_is_on_figures, own), *of_file]
        verdict = self._verdict(summary, on_figures, bearing)
        pressing = most_pressing([*on_figures, *own, *bearing], self._results)
        action = (
            step_for(pressing, self._results, self._say, summary.file)
            if pressing
            else self._idle(verdict, prices, held)
        )
        return NoticeVerdict(verdict, summary.file, action, bool(pressing or held), summary, len(due) - held, held)

    def _bearing(self, summary: Summary, prices: list[Price]) -> Iterator[Finding]:
        """What its prices wait for, wherever that was found."""
        names = {name for price in prices for name in (*price.asked, *needed_by(price, self._results.decisions))}
        yield from (self._by_id[name] for name in sorted(names) if name in self._by_id)
        if not summary.area and summary.owner.publisher in self._of_area:
            yield self._of_area[summary.owner.publisher]

    def _verdict(self, summary: Summary, own: list[Finding], bearing: list[Finding]) -> str:
        """A decision settles a question. It makes no misprint right, and checks nothing."""
        if any(finding.status == "discrepancy" for finding in own):
            return "discrepancy"
        if any(finding.status != "unverified" and self._results.is_open(finding) for finding in own):
            return "question"
        is_unproved = any(each.subject.quantity and each.kind != CheckCode.TERMS for each in own)
        is_unconfirmed = any(each.kind == TRADE_PRICES and self._results.is_open(each) for each in bearing)
        return "unchecked" if is_unproved or is_unconfirmed or not summary.checked else "verified"

    def _idle(self, verdict: str, prices: list[Price], held: int) -> str:
        """What to do where no finding is open."""
        if held:
            return self._say("step_held")
        if replaced := next((price.account.superseded_by for price in prices if price.account.superseded_by), ""):
            return self._say("step_replaced", file=replaced)
        due = [price for price in prices if price.is_due]
        if all(price.is_ignored for price in due):
            return self._say("step_ignored" if due else "step_no_price")
        if not all(price.is_wording_approved or price.is_ignored for price in due):
            return self._say("step_bill_unread")
        return self._say("step_bill" if verdict == "verified" else "step_bill_accepted")

    def file(self, name: str, originals: dict[str, NoticeVerdict]) -> NoticeVerdict:
        results, findings = self._results, self._on.get((name, 0), [])
        if original := originals.get(results.names[name].copy_of):
            return NoticeVerdict(original.verdict, name, self._say("step_copy", file=original.file), False)
        if pressing := most_pressing(findings, results):
            verdict = "unreadable" if pressing.status == "error" else "question"
            return NoticeVerdict(verdict, name, step_for(pressing, results, self._say, name), True)
        if findings:
            is_error = any(finding.status == "error" for finding in findings)
            return NoticeVerdict("unreadable" if is_error else "not_a_notice", name, self._say("step_accepted"), False)
        if pressing := most_pressing(self._on_wording.get(name, []), results):
            return NoticeVerdict("not_a_notice", name, step_for(pressing, results, self._say, name), True)
        code = "step_read_as_wording" if name in results.wording.papers else "step_not_a_notice"
        return NoticeVerdict("not_a_notice", name, self._say(code), False)
