"""`wording.csv`: a row for each issuer and sentence."""

from collections.abc import Iterator

from pipeline.pricing.deciding import Decisions
from pipeline.pricing.wording.entries import IssuerSentence
from pipeline.results import tables
from pipeline.results.records import WordingRow
from pipeline.review.results import Results
from pipeline.review.sentences import state_of


def _row(entry: IssuerSentence, decisions: Decisions) -> WordingRow:
    subject = entry.finding.subject
    where = subject.month, entry.last_month, subject.file, str(subject.page)
    return WordingRow(subject.owner.issuer, entry.text, *where, entry.reading, state_of(entry, decisions), entry.id)


def wording_csv(results: Results) -> Iterator[bytes]:
    return tables.chunks(WordingRow, (_row(entry, results.decisions) for entry in results.wording.entries))
