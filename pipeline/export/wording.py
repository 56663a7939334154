"""`wording.csv`: a row for each issuer and sentence."""

from collections.abc import Iterator

from pipeline.pricing.wording import IssuerSentence
from pipeline.results import tables
from pipeline.results.records import WordingRow
from pipeline.review.sentences import state_of


def _row(entry: IssuerSentence) -> WordingRow:
    check = entry.finding.check
    where = check.month, entry.last_month, check.file, check.page
    return WordingRow(check.issuer, entry.text, *where, entry.reading, state_of(entry), entry.id)


def wording_csv(entries: list[IssuerSentence]) -> Iterator[bytes]:
    return tables.chunks(WordingRow, map(_row, entries))
