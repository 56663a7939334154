"""`changes.csv`: each `net` that differs from the last run's. No other output depends on an earlier run."""

import csv
import io
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from parsers.model import UnreadableError
from parsers.readers.text.encoding import decode
from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.reference.typed import amount_of
from pipeline.results import tables
from pipeline.results.records import Change, UnitPrice, plain
from pipeline.results.results import Results


def changes_since(earlier: Path, results: Results, say: Messages) -> Iterator[Change]:
    """`earlier` is the `unit_prices.csv` that is about to be replaced. It may be from a release with no `series`."""
    by_series: dict[tuple[str, str], list[UnitPrice]] = {}
    for row in (price.row for price in results.prices if price.row.has_fuel):
        by_series.setdefault((row.series, row.month), []).append(row)
    same = {(row.series, row.month, row.net) for rows in by_series.values() for row in rows}
    olds = csv.DictReader(io.StringIO(_text(earlier), newline=""), restval="")
    suspects = [old for old in olds if old.get("net") and (old.get("series"), old.get("month"), old["net"]) not in same]
    by_source: dict[tuple[str, str], list[UnitPrice]] = {}
    for row in (row for rows in by_series.values() for row in rows) if suspects else ():
        for source in row.sources.split(" | "):
            by_source.setdefault((source, row.month), []).append(row)
    for suspect in suspects:
        old = {name: str(suspect.get(name, "")).removeprefix("'") for name in UnitPrice.__struct_fields__}
        sources, was = old["sources"].split(" | "), amount_of(old["net"])
        rows = by_series.get((old["series"], old["month"])) or [
            row for source in sources for row in by_source.get((source, old["month"]), ()) if _may_be(old, row)
        ]
        if was is None or any(amount_of(row.net) == was for row in rows):
            continue
        now = max(rows, key=lambda row: (bool(row.net), not row.superseded_by), default=None)
        if (now and now.net) or any(source in results.paths for source in sources):
            replaced = next((row.working + " " for row in rows if row.superseded_by and row is not now), "")
            reason = replaced + now.working if now else say("change_gone")
            series, net = (now.series, now.net) if now else (old["series"], "")
            what = old["issuer"], old["area"], old["month"], old["item"], old["contract"]
            yield Change(str(date.today()), series, *what, plain(was), net, reason)


def _may_be(old: dict[str, str], row: UnitPrice) -> bool:
    """A later run may know an area, item or plan that the earlier one did not."""
    is_alike = all(old[name] in ("", getattr(row, name)) for name in ("area", "item", "contract"))
    return is_alike and (old["tax"] == "excluded") == (row.tax == "excluded")


def _text(path: Path) -> str:
    """Excel may have saved it in Shift_JIS."""
    data = path.read_bytes() if path.is_file() else b""
    try:
        return data.decode("utf-8-sig") if data.startswith(b"\xef\xbb\xbf") or not data else decode(data)
    except (UnreadableError, UnicodeDecodeError) as error:
        raise RunError("terms_encoding", file=path, line=1) from error


def changes_csv(earlier: Path, changes: list[Change]) -> Iterator[bytes]:
    text = _text(earlier)
    yield (
        (text if text.endswith("\n") else f"{text}\r\n").encode("utf-8-sig") if text.strip() else tables.header(Change)
    )
    yield tables.encode(changes)
