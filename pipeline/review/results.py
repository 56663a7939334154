"""Everything that a run found, ready for any output."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from pipeline.inputs.listing import Location
from pipeline.pricing.account import Account, Summary
from pipeline.pricing.holds import FileNames
from pipeline.pricing.wording.entries import Wording
from pipeline.pricing.wording.papers import Paper
from pipeline.record.archive import Closing
from pipeline.record.issuers import Issuers
from pipeline.record.matching import OldIds
from pipeline.reference.decisions import UNDECIDED, Decision
from pipeline.reference.model import Reference
from pipeline.results import tables
from pipeline.results.findings import Finding
from pipeline.results.records import STATUSES, Check, FigureRow
from pipeline.results.report import report_row
from pipeline.results.shown import Crop, Excerpt
from pipeline.results.spool import Extent, Spool
from pipeline.review.prices import Price


class Original(NamedTuple):
    """What it takes to open a file again, and to know that it is the same."""

    location: Location
    digest: str
    reading: Extent
    """In the spool."""


@dataclass
class Results:
    spool: Spool
    rows: list[Decision] = field(default_factory=list)
    """Those of the review files and of the log."""
    written: dict[str, Decision] = field(default_factory=dict)
    """The last word among them, by the ids that they give."""
    month: str = ""
    """The billing month that the verdict is on, if it is not on all."""
    reference: Reference = field(default_factory=Reference)
    """With the user's terms, and the official files that were among the notices."""
    decisions: dict[str, Decision] = field(default_factory=dict)
    """The same decisions, by the ids of this run."""
    rows_on: dict[str, list[Decision]] = field(default_factory=dict)
    """All the rows on each of those."""
    lapsed: list[Decision] = field(default_factory=list)
    """Those that meet nothing."""
    issuers: Issuers = field(default_factory=lambda: Issuers([], []))
    old_ids: OldIds = field(default_factory=OldIds)
    inputs: Sequence[Path] = ()
    own_files: list[Path] = field(default_factory=list)
    """The user's terms and labels."""
    closed: dict[str, Closing] = field(default_factory=dict)
    """By month."""
    undecided: "Results | None" = None
    """The same before any decision was applied, to be reviewed again."""
    passed_over: set[str] = field(default_factory=set)
    """The files that were skipped as no notice."""
    figure_count: int = 0
    counts: Counter[str] = field(default_factory=Counter)
    """Rows of the report, by status."""
    findings: list[Finding] = field(default_factory=list)
    """Those that a reviewer may be asked about. Once reviewed, those that stand, in the report's order."""
    latent: list[Finding] = field(default_factory=list)
    """Once reviewed, the others."""
    moot: dict[str, str] = field(default_factory=dict)
    """For each question that needs no decision, why."""
    unasked: list[Finding] = field(default_factory=list)
    """The checks that could not be made, and that no price waits for."""
    areas: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """For each publisher, the areas that its prices fit."""
    shown: dict[str, Crop | Excerpt] = field(default_factory=dict)
    """The source of a question, by the id of the finding that leads it."""
    paths: dict[str, Path] = field(default_factory=dict)
    """Where each file, or the archive that holds it, lies."""
    originals: dict[str, Original] = field(default_factory=dict)
    """Each file that was read, by its name."""
    summaries: list[Summary] = field(default_factory=list)
    unread: list[tuple[str, str]] = field(default_factory=list)
    """The name and status of each file that holds no notice, and is none of the user's own."""
    names: dict[str, FileNames] = field(default_factory=dict)
    papers: dict[str, Paper] = field(default_factory=dict)
    wording: Wording = field(default_factory=Wording)
    accounts: list[Account] = field(default_factory=list)
    prices: list[Price] = field(default_factory=list)
    """The accounts, once decided."""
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
        return self.month or max(((each.has_fuel, each.month) for each in self.accounts), default=(False, ""))[1]

    @property
    def askable(self) -> list[Finding]:
        """Every finding and sentence that has an id."""
        sentences = (entry.finding for entry in self.wording.entries)
        return [finding for finding in chain(self.findings, self.latent, self.unasked, sentences) if finding.id]

    def review_of(self, finding: Finding) -> str:
        """A finding that follows from another shares that one's decision."""
        own, root = (self.decisions.get(name, UNDECIDED) for name in (finding.id, finding.root))
        return own.review or root.review

    def is_open(self, finding: Finding) -> bool:
        return self.review_of(finding) != "accepted" and finding.question not in self.moot

    def figures_csv(self) -> Iterator[bytes]:
        yield tables.header(FigureRow)
        yield from map(self.spool.get, self.figures)

    def report_csv(self) -> Iterator[bytes]:
        yield tables.header(Check)
        for status in STATUSES:
            found = (each for each in chain(self.findings, self.unasked) if each.status == status)
            yield tables.encode([report_row(f, self.review_of(f), self.moot.get(f.question, "")) for f in found])
            yield from (self.spool.get(extent) for _, extent in self.settled.get(status, ()))
