"""What the script of `report.html` draws. Every amount in it is final: the script works none out."""

from collections import defaultdict
from itertools import count

from pipeline.export.price_list import Listed, parts
from pipeline.export.unit_prices import sources_of
from pipeline.messages import Messages
from pipeline.pricing.account import Account
from pipeline.pricing.deciding import versions_of
from pipeline.results.records import STATUSES, plain
from pipeline.review.choices import Rivals, choices, offer, ways_to_bill
from pipeline.review.prices import item_of
from pipeline.review.questions import Question
from pipeline.review.results import Results
from pipeline.review.verdict import Verdict


def page_data(
    results: Results, verdict: Verdict, listed: list[Listed], asked: list[Question], say: Messages
) -> dict[str, object]:
    """Prices repeat most of their texts, so each text is given once, and then by number."""
    rivals: Rivals = {
        id(account): [other for other in versions if other is not account]
        for versions in versions_of(results.accounts)
        for account in versions
        if len(versions) > 1
    }
    texts: defaultdict[str, int] = defaultdict(count().__next__)
    prices = [_price(entry, results, rivals, say) for entry in listed]
    places = {id(entry.price): place for place, entry in enumerate(listed)}
    accounts = (entry.price.account for entry in listed)
    return {
        "notices": _notices(results, say),
        "fields": list(prices[0]) if prices else [],
        "prices": [list(map(texts.__getitem__, fields.values())) for fields in prices],
        "texts": list(texts),
        "ways": [[(way.answer, plain(way.net)) for way in ways_to_bill(a, rivals.get(id(a), []))] for a in accounts],
        "awaited": [_which(account, say) | {"month": verdict.month_to_close} for account in verdict.awaited],
        "questions": [_question(question, places, rivals, say) for question in asked],
        "decisions": {
            name: {
                "decision": d.word,
                "note": d.note,
                "price": plain(d.price),
                "decided": d.decided or "",
                "answer": d.answer,
                "isImplied": d.is_implied,
            }
            for name, d in (results.written | results.decisions).items()
        },
        "words": {code[3:]: text for code, text in say.templates.items() if code.startswith("js_")},
        "statuses": {status: say.name(status) for status in STATUSES},
    }


def _notices(results: Results, say: Messages) -> list[tuple[str, str, int, str, str, str]]:
    notices = [(str(s.status), s.file, s.number, s.owner.issuer, say.name(s.area), s.month) for s in results.summaries]
    notices += [(status, file, 0, "", "", "") for file, status in results.unread]
    return sorted(notices, key=lambda notice: STATUSES.index(notice[0]))


def _which(account: Account, say: Messages) -> dict[str, str]:
    return {
        "issuer": account.issuer,
        "file": account.source.file,
        "area": say.name(account.series.area),
        "month": account.month,
        "item": item_of(account, say),
    }


def _price(entry: Listed, results: Results, rivals: Rivals, say: Messages) -> dict[str, str]:
    price, account = entry.price, entry.price.account
    return _which(account, say) | {
        "id": account.id,
        "standing": price.standing,
        "net": plain(price.net),
        "offer": plain(offer(account, results.decisions)),
        "unit": say.name(account.unit),
        "parts": parts(account, say),
        "change": plain(entry.change),
        "evidence": say.name(price.evidence or price.review),
        "account": price.working,
        "working": account.checked.working.replace("; ", "\n"),
        "basis": account.checked.basis.replace("; ", "\n"),
        "sources": sources_of(price).replace(" | ", "\n"),
        "asked": " ".join([*price.asked, account.calendar.question] if account.calendar else price.asked),
        "wording": " ".join(account.wording),
        "rivals": " ".join(rival.id for rival in rivals.get(id(account), ())),
    }


def _question(question: Question, places: dict[int, int], rivals: Rivals, say: Messages) -> dict[str, object]:
    return {
        "key": question.key,
        "title": question.title(say),
        "issuer": question.lead.subject.owner.issuer,
        "isOpen": question.is_open,
        "isOptional": question.status == "skipped",
        "ids": question.ids,
        "months": sorted(question.months),
        "prices": [places[id(price)] for price in question.prices if id(price) in places],
        "choices": [choice._asdict() for choice in choices(question, rivals, say)],
    }
