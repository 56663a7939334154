"""`summary.csv`, for people, and `to_bill.csv`, for programs."""

import codecs
from collections.abc import Iterator

from msgspec import Struct

from pipeline.export.unit_prices import row_of
from pipeline.messages import Messages
from pipeline.results import tables
from pipeline.review.results import Results
from pipeline.review.standings import NoticeVerdict


class SummaryRow(Struct, array_like=True, gc=False):
    verdict: str
    file: str
    issuer: str
    month: str
    figures: str
    checked: str
    to_bill: str
    held: str
    action: str


class ToBillRow(Struct, array_like=True, gc=False):
    series: str
    issuer: str
    area: str
    month: str
    item: str
    contract: str
    tax: str
    net: str
    unit: str


def summary_headers(say: Messages) -> list[str]:
    return [say(f"summary_{name}") for name in SummaryRow.__struct_fields__]


def summary_csv(standings: list[NoticeVerdict], say: Messages) -> Iterator[bytes]:
    yield codecs.BOM_UTF8 + ",".join(summary_headers(say)).encode() + b"\r\n"
    yield tables.encode([_summary_row(standing, say) for standing in standings])


def _summary_row(standing: NoticeVerdict, say: Messages) -> SummaryRow:
    notice = standing.notice
    issuer, month = (notice.owner.issuer, notice.month) if notice else ("", "")
    counts = *((notice.figures, notice.checked) if notice else (0, 0)), standing.to_bill, standing.held
    figures, checked, to_bill, held = map(str, counts)
    verdict = say(f"standing_{standing.verdict}")
    return SummaryRow(verdict, standing.file, issuer, month, figures, checked, to_bill, held, standing.action)


def to_bill_csv(results: Results) -> Iterator[bytes]:
    of_month = (price for price in results.prices if results.month in ("", price.account.month))
    billed = (price for price in of_month if price.net is not None and not price.is_ignored)
    rows = ([getattr(row, name) for name in ToBillRow.__struct_fields__] for row in map(row_of, billed))
    return tables.chunks(ToBillRow, (ToBillRow(*cells) for cells in rows))
