"""The Python interface. pandas and the pipeline are imported on use, so that workers start light."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import localcontext
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pipeline.errors import RunError

if TYPE_CHECKING:
    from pandas import DataFrame

    from pipeline.run.batch import Options

PathLike = str | os.PathLike[str]


class Dataset(NamedTuple):
    """The rows of `figures.csv`, `verification_report.csv` and `unit_prices.csv`."""

    figures: DataFrame
    checks: DataFrame
    unit_prices: DataFrame


def ingest(
    paths: PathLike | Iterable[PathLike],
    *,
    terms: PathLike | Iterable[PathLike] | None = None,
    password: str | None = None,
    lang: str = "en",
    jobs: int | None = None,
) -> Dataset:
    """Read and verify notices, as `nencho ingest` does, and write nothing.

    `paths` are files, folders or ZIP archives; the other arguments are the command's options.
    Amounts are `decimal.Decimal`, and None where unknown. A file that cannot be read is an `error`
    row of `checks`. Raises `RunError` for a path that does not exist or a mistake in a terms file.

    On Windows and macOS, a script must call this under `if __name__ == "__main__":`.
    """
    from pipeline.export.unit_prices import prices_csv
    from pipeline.run.batch import run

    with _options(terms, password, lang, jobs) as options, run(_listed(paths), options) as results:
        return Dataset(*map(_frame, (results.figures_csv(), results.report_csv(), prices_csv(results.prices))))


def audit(
    bills: PathLike,
    paths: PathLike | Iterable[PathLike] = (),
    *,
    columns: Mapping[str, str] | None = None,
    month_offset: int = 0,
    issuer: str = "",
    terms: PathLike | Iterable[PathLike] | None = None,
    password: str | None = None,
    lang: str = "en",
    jobs: int | None = None,
) -> DataFrame:
    """Check a table of bills, as `nencho audit` does, and return the rows of `audit.csv`.

    A bill that has no notice in `paths` is compared with its utility's price.

    `columns` gives the header of a field that is not recognised, such as `{"kwh": "数量"}`. With `issuer`,
    only its bills are audited. The other arguments are those of `ingest`.
    Raises `RunError` also for a column that is missing or ambiguous.
    """
    from pipeline.results.records import AuditRow
    from pipeline.results.tables import chunks
    from pipeline.run.auditing import AuditRequest, audited

    request = AuditRequest(Path(bills), columns or {}, month_offset, issuer)
    with _options(terms, password, lang, jobs) as options:
        return _frame(chunks(AuditRow, audited(request, _listed(paths), options).rows))


def calc(
    month: str,
    *,
    to: str | None = None,
    area: str = "all",
    item: str | None = None,
    paths: PathLike | Iterable[PathLike] = (),
    terms: PathLike | Iterable[PathLike] | None = None,
) -> DataFrame:
    """Work out the utilities' prices, and return the rows that `nencho calc --csv` writes.

    One row of each area, month and item has `standard` true, so those rows can be pivoted.

    `paths` are the official files, or input folders. What is amiss with them is given as a warning.
    Raises ValueError for a month, area or item that cannot be read.
    """
    from parsers.notation.dates import ordinal, shift
    from pipeline.messages import catalogue
    from pipeline.pricing.price_table import PriceRow, price_rows
    from pipeline.pricing.utilities import UtilityMonth
    from pipeline.reference import typed
    from pipeline.results.tables import chunks
    from pipeline.run.references import reference_for

    first, last = _read(typed.month_of, "month", month), _read(typed.month_of, "to", to or month)
    areas, only = _read(typed.areas_of, "area", area).split(), _read(typed.item_of, "item", item) if item else ""
    if last < first:
        raise ValueError(f"to is before month: {to!r}")
    months, say = [shift(first, by) for by in range(ordinal(last) - ordinal(first) + 1)], catalogue("en")
    with _options(terms, None, "en", None) as options:
        reference, remarks = reference_for(months, _listed(paths), options.terms, say)
        for remark in remarks:
            warnings.warn(remark, stacklevel=2)
        wanted = (UtilityMonth(reference, say, each_area, each_month) for each_area in areas for each_month in months)
        return _frame(chunks(PriceRow, (row for each in wanted for row in price_rows(each, only, "", say))))


def _read(read: Callable[[object], str | None], name: str, value: object) -> str:
    if (found := read(value)) is None:
        raise ValueError(f"{name} cannot be {value!r}")
    return found


@contextmanager
def _options(
    terms: PathLike | Iterable[PathLike] | None, password: str | None, lang: str, jobs: int | None
) -> Iterator[Options]:
    """Inside, arithmetic is the pipeline's own, and an error speaks `lang`."""
    from pipeline.messages import LANGUAGES
    from pipeline.run.batch import Options
    from pipeline.verify.formula import ARITHMETIC

    if lang not in LANGUAGES:
        raise ValueError(f"lang must be one of {LANGUAGES}, not {lang!r}")
    if jobs is not None and jobs < 1:
        raise ValueError(f"jobs must be at least 1, not {jobs}")
    try:
        with localcontext(ARITHMETIC):
            yield Options(_listed(terms or ()), (password,) if password else (), lang, jobs)
    except RunError as error:
        error.language = lang
        raise


def _listed(paths: PathLike | Iterable[PathLike]) -> tuple[Path, ...]:
    return (Path(paths),) if isinstance(paths, str | os.PathLike) else tuple(map(Path, paths))


def _frame(chunks: Iterable[bytes]) -> DataFrame:
    import pandas

    from pipeline.results.records import BOOLEAN_COLUMNS, DECIMAL_COLUMNS, INTEGER_COLUMNS
    from pipeline.results.tables import decode

    columns, rows = decode(chunks)
    frame = pandas.DataFrame(rows, columns=columns)
    kinds = {**dict.fromkeys(INTEGER_COLUMNS, "Int64"), **dict.fromkeys(DECIMAL_COLUMNS, "object")}
    kinds |= dict.fromkeys(BOOLEAN_COLUMNS, "bool")
    text = pandas.Series([""]).dtype  # so that a frame with no rows has the same types
    return frame.astype({name: kinds.get(name, text) for name in columns})
