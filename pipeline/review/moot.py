"""The questions that need no decision, each with the reason."""

from parsers.grouping import grouped
from pipeline.messages import Messages
from pipeline.pricing.account import Account
from pipeline.pricing.deciding import Billed, Superseded
from pipeline.results.findings import Finding
from pipeline.review.prices import is_ignored
from pipeline.review.results import Results


def moot_by_prices(results: Results, say: Messages) -> dict[str, str]:
    """A finding needs no decision once all its prices are replaced, given by the reviewer, or not billed at all."""
    closed, live = dict[str, str](), set[str]()
    for price in results.prices:
        match price.outcome:
            case Superseded():
                reason = price.working if price.account.superseded_by else say("held_other_version")
                closed |= dict.fromkeys(price.asked, reason)
            case Billed(is_reviewed=True):
                closed |= dict.fromkeys(price.asked, say("moot_reviewed"))
            case _ if price.is_ignored:
                closed |= dict.fromkeys(price.asked, say("moot_ignored"))
            case _:
                live.update(price.asked)
    moot = {name: reason for name, reason in closed.items() if name not in live}
    return moot | _read_with_the_price(results, say)


def _read_with_the_price(results: Results, say: Messages) -> dict[str, str]:
    """To give a notice's prices settles its wording, and so the amounts in that which were only listed as unread."""
    listing = [finding for finding in results.findings if finding.id in results.wording.listed_in]
    due = (price for price in results.prices if price.is_due) if listing else ()
    given: dict[tuple[str, int, str], bool] = {}
    for price in due:
        for source in price.account.sources:
            place = source.file, source.notice, price.account.month
            given[place] = given.get(place, True) and price.evidence == "reviewed"
    settled = (each.id for each in listing if given.get((each.subject.file, each.subject.notice, each.subject.month)))
    return dict.fromkeys(settled, say("moot_reviewed"))


def moot_by_ignoring(results: Results, say: Messages) -> dict[str, str]:
    """Nor does one that holds no price, if nothing is billed of its series, its notice or its issuer."""
    if not any(decision.review == "ignored" for decision in results.decisions.values()):
        return {}
    ignored = [account for account in results.accounts if is_ignored(account, results.decisions)]
    billed = [each for each in results.accounts if each.has_fuel and not is_ignored(each, results.decisions)]
    idle = _places(ignored) - _places(billed)
    holding = {hold.question for account in billed for hold in account.every_hold}
    places = grouped(results.askable, lambda finding: finding.question)
    names = (name for name, same in places.items() if all(_place_of(finding) in idle for finding in same))
    return dict.fromkeys(set(names) - holding, say("moot_ignored"))


def _places(accounts: list[Account]) -> set[object]:
    notices = {(source.file, source.notice) for account in accounts for source in account.sources}
    return {*notices, *(name for each in accounts for name in (each.series.key, each.series.publisher))}


def _place_of(finding: Finding) -> object:
    subject = finding.subject
    if finding.kind == "no_notice":
        return finding.marks[0]
    return (subject.file, subject.notice) if subject.notice and not finding.words else subject.owner.publisher
