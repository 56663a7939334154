"""Everything that a run found, ready for any output."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from pipeline.reference.decisions import Decision
from pipeline.results import tables
from pipeline.results.records import (
    PROBLEMS,
    STATUSES,
    Check,
    Crop,
    Excerpt,
    FigureRow,
    Finding,
    Price,
    Summary,
    UnitPrice,
)
from pipeline.results.spool import Extent, Spool


@dataclass
class Results:
    spool: Spool
    decisions: dict[str, Decision] = field(default_factory=dict)
    month: str = ""
    """The billing month that the verdict is on, if it is not on all."""
    blocks: dict[str, Decimal] = field(default_factory=dict)
    """The kWh of each area's minimum charge."""
    lapsed: list[str] = field(default_factory=list)
    """The ids of the decisions that meet no finding."""
    passed_over: int = 0
    """The files that were skipped as no notice."""
    figure_count: int = 0
    counts: Counter[str] = field(default_factory=Counter)
    """Rows of the report, by status."""
    findings: list[Finding] = field(default_factory=list)
    """The problem rows, and the checks of prices that could not be made, in the report's order."""
    shown: dict[str, Crop | Excerpt] = field(default_factory=dict)
    """The source of a question, by its group."""
    paths: dict[str, Path] = field(default_factory=dict)
    """Where each file, or the archive that holds it, lies."""
    summaries: list[Summary] = field(default_factory=list)
    unread: list[tuple[str, str]] = field(default_factory=list)
    """The name and status of each file that holds no notice."""
    prices: list[Price] = field(default_factory=list)
    figures: list[Extent] = field(default_factory=list)
    settled: dict[str, list[tuple[int, Extent]]] = field(default_factory=dict)
    """The report's other rows, by status, each file's with that file's number."""
    tracebacks: list[str] = field(default_factory=list)

    @property
    def files(self) -> int:
        return len(self.figures)

    @property
    def month_to_close(self) -> str:
        """The month asked for, or else the latest."""
        return self.month or max(((p.row.has_fuel, p.row.month) for p in self.prices), default=(False, ""))[1]

    @property
    def reviews(self) -> dict[str, str]:
        """`accepted` or `rejected`, by id."""
        return {name: decision.review for name, decision in self.decisions.items() if decision.review}

    def figures_csv(self) -> Iterator[bytes]:
        yield tables.header(FigureRow)
        yield from map(self.spool.get, self.figures)

    def report_csv(self) -> Iterator[bytes]:
        yield tables.header(Check)
        yield tables.encode([finding.check for finding in self.findings])
        for status in STATUSES[len(PROBLEMS) :]:
            yield from (self.spool.get(extent) for _, extent in self.settled.get(status, ()))

    def prices_csv(self) -> Iterator[bytes]:
        return tables.chunks(UnitPrice, [price.row for price in self.prices])
