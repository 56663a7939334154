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

_Index = dict[tuple[str, str], list[UnitPrice]]
"""Rows by their month, and their series or one of their files."""


def changes_since(earlier: Path, results: Results, say: Messages) -> Iterator[Change]:
    """`earlier` is the `unit_prices.csv` that is about to be replaced. It may be from a release with no `series`."""
    rows = [price.row for price in results.prices if price.row.has_fuel]
    same = {(row.series, row.month, row.net) for row in rows}
    olds = csv.DictReader(io.StringIO(_text(earlier), newline=""), restval="")
    suspects = [old for old in olds if old.get("net") and (old.get("series"), old.get("month"), old["net"]) not in same]
    index: _Index = {}
    for row in rows if suspects else ():
        for key in (row.series, *row.sources.split(" | ")):
            index.setdefault((key, row.month), []).append(row)
    for suspect in suspects:
        old = {name: str(suspect.get(name, "")).removeprefix("'") for name in UnitPrice.__struct_fields__}
        change = _change(old, _successors(old, index), say)
        if change and (change.now or any(source in results.paths for source in old["sources"].split(" | "))):
            yield change


def _successors(old: dict[str, str], index: _Index) -> list[UnitPrice]:
    from_its_files = (row for source in old["sources"].split(" | ") for row in index.get((source, old["month"]), ()))
    return index.get((old["series"], old["month"])) or [row for row in from_its_files if _may_be(old, row)]


def _change(old: dict[str, str], rows: list[UnitPrice], say: Messages) -> Change | None:
    was = amount_of(old["net"])
    if was is None or any(amount_of(row.net) == was for row in rows):
        return None
    what = old["issuer"], old["area"], old["month"], old["item"], old["contract"]
    if not rows:
        return Change(str(date.today()), old["series"], *what, plain(was), "", say("change_gone"))
    now = max(rows, key=lambda row: (bool(row.net), not row.superseded_by))
    replaced = next((row.working + " " for row in rows if row.superseded_by and row is not now), "")
    return Change(str(date.today()), now.series, *what, plain(was), now.net, replaced + now.working)


def _may_be(old: dict[str, str], row: UnitPrice) -> bool:
    """A later run may know an area, item or plan that the earlier one did not."""
    is_alike = all(old[name] in ("", getattr(row, name)) for name in ("area", "item", "contract"))
    return is_alike and (old["tax"] == "excluded") == row.is_untaxed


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
