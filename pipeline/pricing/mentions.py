"""The questions that a notice asks of an issuer as a whole hold a price only if its other notices leave them open."""

from collections.abc import Iterator

from parsers.lexicon.topics import Topic
from pipeline.pricing.account import ADDED, Account, OpenMention, Printed
from pipeline.pricing.holds import Asked, Stock


def open_mentions(stock: Stock) -> Iterator[Asked]:
    lasting = {finding.id: finding for finding in reversed(stock.findings) if finding.words}
    for account in stock.accounts:
        if account.calendar and account.calendar.is_asked:
            yield Asked(lasting[account.calendar.question], [account])
        for mention in account.mentions:
            if not _is_settled(mention, account):
                yield Asked(lasting[mention.question], [account])


def _is_settled(mention: OpenMention, account: Account) -> bool:
    """Another notice has given the part that it names; or it only restates a month that had a notice before."""
    given = [Topic(column) for column in ADDED if isinstance(account.parts[column], Printed)]
    is_restated = account.month < mention.month and any(source.month < mention.month for source in account.sources)
    return mention.topic in given or is_restated
