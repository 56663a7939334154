"""What was not read in a file may be a part of a price, or its correction."""

from collections.abc import Iterator
from pathlib import PurePosixPath

from parsers.grouping import grouped
from parsers.lexicon.places import issuer_key
from pipeline.pricing.account import Account
from pipeline.pricing.holds import Asked, FileNames, Stock
from pipeline.results.owners import is_signed, outermost


def file_doubts(stock: Stock) -> Iterator[Asked]:
    """A finding on a file holds its prices, those of its mail, and those of the issuer and month that it names."""
    doubts = [finding for finding in stock.findings if finding.subject.digest]
    if not doubts:
        return
    by_file = grouped(stock.said, lambda account: account.source.file)
    by_month = grouped(stock.said, lambda account: account.month)
    mails = grouped(stock.names, lambda file: outermost(file, stock.names))  # an archive is no file of the run
    for finding in doubts:
        file = finding.subject.file
        together = (stock.names[each].copy_of or each for each in mails[outermost(file, stock.names)])
        own = [account for each in together for account in by_file.get(each, ())]
        named = {(account.series.publisher, account.source.month) for account in own}
        others = [
            each for publisher, month in named for each in by_month.get(month, ()) if each.series.publisher == publisher
        ]
        yield Asked(finding, [*own, *others, *_named(file, stock.names[file], stock.said)])


def _named(file: str, names: FileNames, said: list[Account]) -> list[Account]:
    """With no issuer, it may be that of any unsigned notice beside it. With no month, it is taken for the latest."""
    if names.issuer:
        theirs = [account for account in said if account.series.publisher == issuer_key(names.issuer)]
    elif names.month:
        folder = PurePosixPath(file).parent
        unsigned = (account for account in said if not is_signed(account.source.owner.origin))
        theirs = [account for account in unsigned if PurePosixPath(account.source.file).parent == folder]
    else:
        return []
    month = names.month or max((account.month for account in theirs), default="")
    return [account for account in theirs if account.month == month]
