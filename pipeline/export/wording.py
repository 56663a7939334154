"""`wording.csv`: a row for each issuer and sentence."""

from collections.abc import Iterator

from pipeline.billing.wording import Entry
from pipeline.results import tables
from pipeline.results.records import WordingRow
from pipeline.review.sentences import state_of


def _row(entry: Entry) -> WordingRow:
    check = entry.finding.check
    where = check.month, entry.last_month, check.file, check.page
    return WordingRow(check.issuer, entry.text, *where, entry.reading, state_of(entry), entry.id)


def wording_csv(entries: list[Entry]) -> Iterator[bytes]:
    return tables.chunks(WordingRow, map(_row, entries))
