"""`changes.csv`: each `net` that differs from the last run's. No other output depends on an earlier run."""

import csv
import io
import json
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path

from parsers.model import UnreadableError
from parsers.readers.text.encoding import decode
from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.reference.typed import amount_of, month_of
from pipeline.results import tables
from pipeline.results.records import ChangeRow, UnitPrice, plain
from pipeline.review.prices import Price
from pipeline.review.results import Results

_Old = dict[str, str]
"""A row of the last run's `unit_prices.csv`."""
_Index = dict[tuple[str, str], list[Price]]
"""Prices by their series or one of their files, and their month."""


def sources_note(results: Results) -> bytes:
    """The inputs that gave prices. It is kept beside the outputs, to tell whose they are."""
    files = {str(results.paths[account.source.file]) for account in results.accounts}
    giving = (path for path in results.inputs if any(Path(file).is_relative_to(path) for file in files))
    return json.dumps([str(path.resolve()) for path in giving]).encode()


def _is_own_past(note: Path, olds: list[_Old], results: Results) -> bool:
    """They came from the same input; or from one that was moved or not noted, and had some of the same prices."""
    try:
        inputs = [Path(name) for name in json.loads(note.read_bytes())]
    except (OSError, ValueError, TypeError):
        inputs = []
    if any(path.resolve() in inputs for path in results.inputs):
        return True
    ids = {price.account.id for price in results.prices}
    has_same = any(
        old["id"] in ids if old["id"] and inputs else not results.paths.keys().isdisjoint(old["sources"].split(" | "))
        for old in olds
    )
    return has_same and not any(path.exists() for path in inputs)


def changes_since(earlier: Path, note: Path, results: Results, say: Messages) -> Iterator[ChangeRow]:
    """`earlier` is the `unit_prices.csv` that is about to be replaced. It may be from a release with no `series`."""
    olds = list(_billed_rows(earlier))
    olds = olds if _is_own_past(note, olds, results) else []
    index: _Index = {}
    for price in results.prices if olds else ():
        account = price.account
        if account.has_fuel:
            for key in {account.series.key, account.id, *(source.file for source in account.sources)}:
                index.setdefault((key, account.month), []).append(price)
    for old in olds:
        is_there = any(source in results.paths for source in old["sources"].split(" | "))
        if change := _change(old, _successors(old, index), say("change_gone" if is_there else "change_removed")):
            yield change


def _billed_rows(path: Path) -> Iterator[_Old]:
    """Excel may have saved it again, with Apr-20 for a month and -7.3 for a price."""
    text = _text(path)
    delimiter = max(",\t;", key=text.partition("\n")[0].count)
    for row in csv.DictReader(io.StringIO(text, newline=""), restval="", delimiter=delimiter):
        if row.get("net"):
            old = {name: str(row.get(name, "")).removeprefix("'") for name in UnitPrice.__struct_fields__}
            yield old | {"month": month_of(old["month"]) or old["month"]}


def _successors(old: _Old, index: _Index) -> list[Price]:
    month = old["month"]
    from_its_files = (price for source in old["sources"].split(" | ") for price in index.get((source, month), ()))
    alike = [price for price in from_its_files if _may_be(old, price)]
    return index.get((old["series"], month)) or alike or index.get((old["id"], month), [])


def _change(old: _Old, prices: list[Price], if_gone: str) -> ChangeRow | None:
    was = amount_of(old["net"])
    if was is None or any(price.net == was for price in prices):
        return None
    was += Decimal("0.00")
    what = old["issuer"], old["area"], old["month"], old["item"], old["contract"]
    if not prices:
        return ChangeRow(str(date.today()), old["series"], *what, plain(was), "", if_gone)
    now = max(prices, key=lambda price: (price.net is not None, not price.account.superseded_by))
    replaced = next((price.working + " " for price in prices if price.account.superseded_by and price is not now), "")
    return ChangeRow(
        str(date.today()), now.account.series.key, *what, plain(was), plain(now.net), replaced + now.working
    )


def _may_be(old: _Old, price: Price) -> bool:
    """A later run may know an area, item or plan that the earlier one did not."""
    series = price.account.series
    is_alike = all(old[name] in ("", getattr(series, name)) for name in ("area", "item", "contract"))
    return is_alike and (old["tax"] == "excluded") == series.is_untaxed


def _text(path: Path) -> str:
    """Excel may have saved it in Shift_JIS."""
    data = path.read_bytes() if path.is_file() else b""
    try:
        return data.decode("utf-8-sig") if data.startswith(b"\xef\xbb\xbf") or not data else decode(data)
    except (UnreadableError, UnicodeDecodeError) as error:
        raise RunError("terms_encoding", file=path, line=1) from error


def changes_csv(earlier: Path, changes: list[ChangeRow]) -> Iterator[bytes]:
    text = _text(earlier)
    yield (
        (text if text.endswith("\n") else f"{text}\r\n").encode("utf-8-sig")
        if text.strip()
        else tables.header(ChangeRow)
    )
    yield tables.encode(changes)
