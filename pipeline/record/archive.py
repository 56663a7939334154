"""A closed month's archive: reading it, and putting it in place whole or not at all."""

import csv
import hashlib
import io
import os
import shutil
import zipfile
import zlib
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import NamedTuple

import msgspec
from msgspec import Struct

from parsers import limits
from parsers.grouping import grouped
from pipeline.pricing.account import Fit, Series
from pipeline.reference.decisions import About

SUMS, FACTS, PRICES = "SHA256SUMS", "closing.json", "unit_prices.csv"
_DAMAGE = (OSError, zipfile.BadZipFile, zlib.error, EOFError, ValueError, KeyError, RuntimeError, csv.Error)


class Identity(Struct):
    """What finds a closed price's series in a later run."""

    publisher: str
    plan: str
    base: str
    about: dict[str, str]
    terms: tuple[tuple[str, bool], ...]
    folds_island: bool | None
    """How the price was worked out, for later months to be compared with."""


class ClosingFacts(Struct):
    """`closing.json`. Later releases must go on reading it."""

    format: int
    month: str
    closed_by: str
    closed_at: str
    version: str
    note: str
    replaces: str
    series: list[Identity]
    """One for each row of the archive's `unit_prices.csv`."""


class ClosedPrice(NamedTuple):
    row: dict[str, str]
    series: Series
    about: About
    fit: Fit


class Closing(NamedTuple):
    path: Path
    by: str = ""
    when: str = ""
    prices: tuple[ClosedPrice, ...] = ()
    damage: str = ""
    """The part that fails its checksum, if any does."""

    @property
    def date(self) -> str:
        return self.when[:10]

    @property
    def file(self) -> str:
        return f"{self.path.parent.name}/{self.path.name}"


def read_closings(paths: Iterable[Path], besides: str = "") -> dict[str, Closing]:
    """By month. One that has only a replaced or a renamed archive is damaged."""
    closings = {}
    for month, same in grouped(paths, lambda path: path.name[:7]).items():
        current = [path for path in same if path.name.lower() == f"{month}.zip"]
        if month != besides:
            closings[month] = read_closing(current[0], month) if current else Closing(same[0], damage=f"{month}.zip")
    return closings


def read_closing(path: Path, month: str) -> Closing:
    try:
        with zipfile.ZipFile(path) as archive:
            if damage := _damage(archive):
                return Closing(path, damage=damage)
            facts = msgspec.json.decode(archive.read(FACTS), type=ClosingFacts)
            rows = csv.DictReader(io.StringIO(archive.read(PRICES).decode("utf-8-sig"), newline=""))
            prices = tuple(_price(row, identity) for row, identity in zip(rows, facts.series, strict=True))
    except _DAMAGE:
        return Closing(path, damage=path.name)
    return (
        Closing(path, facts.closed_by, facts.closed_at, prices) if facts.month == month else Closing(path, damage=FACTS)
    )


def _damage(archive: zipfile.ZipFile) -> str:
    """The first part that is changed, missing or added."""
    lines = (line.partition("  ") for line in archive.read(SUMS).decode().splitlines())
    sums = {name: digest for digest, _, name in lines}
    for part in (each for each in archive.infolist() if each.filename != SUMS and not each.is_dir()):
        is_too_large = part.file_size > limits.FILE_BYTES
        if is_too_large or hashlib.sha256(archive.read(part)).hexdigest() != sums.pop(part.filename, ""):
            return part.filename
    return next(iter(sums), "")


def _price(cells: dict[str, str], identity: Identity) -> ClosedPrice:
    row = {name: cell.removeprefix("'") for name, cell in cells.items()}
    series = Series(
        identity.publisher, row["area"], row["item"], identity.plan, row["tax"] == "excluded", identity.base
    )
    about = About(*(identity.about.get(name, "") for name in About._fields))
    return ClosedPrice(row, series, about, Fit(identity.terms, folds_island=identity.folds_island))


def earlier_path(path: Path) -> Path:
    """Where the archive goes when another replaces it. A close that was killed may have put it there already."""
    names = (path.with_name(f"{path.stem}.earlier-{number}.zip") for number in count(1))
    return next(name for name in names if not name.exists() or name.read_bytes() == path.read_bytes())


def write_archive(path: Path, parts: Iterable[tuple[str, bytes]]) -> None:
    """Any archive that is there is kept beside it. The caller holds the folder's lock."""
    draft, copy = path.with_name(".draft"), path.with_name(".earlier")
    try:
        with draft.open("wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
                sums = []
                for name, data in parts:
                    archive.writestr(name, data)
                    sums.append(f"{hashlib.sha256(data).hexdigest()}  {name}\n")
                archive.writestr(SUMS, "".join(sums))
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            with path.open("rb") as earlier, copy.open("wb") as file:
                shutil.copyfileobj(earlier, file)
                file.flush()
                os.fsync(file.fileno())
            copy.replace(earlier_path(path))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
        copy.unlink(missing_ok=True)
