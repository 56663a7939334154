"""Bringing each row of the record to what it is about."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from parsers.grouping import grouped
from pipeline.pricing.account import Account
from pipeline.record.issuers import WHICH_ISSUER, Issuers
from pipeline.record.ranking import last_word
from pipeline.record.subjects import PRICE, SERIES, Target, finding_target, hold_code, price_target, series_target
from pipeline.reference.decisions import About, Decision
from pipeline.results.findings import Finding
from pipeline.results.kinds import kind_of


@dataclass
class OldIds:
    """What the ids were found to mean that rows give alone, and that nothing has now."""

    meant: dict[str, set[str]] = field(default_factory=dict)
    """The present ids of each."""
    unclear: dict[str, set[str]] = field(default_factory=dict)
    """The prices for which each may give a price. That is never guessed."""
    held: dict[str, set[str]] = field(default_factory=dict)
    """The prices that each held, if it is a finding's that has gone."""


class Matcher:
    def __init__(self, rows: list[Decision], issuers: Issuers, old: OldIds) -> None:
        self._issuers, self._old, self._every = issuers, old, rows
        self._by_id = grouped((row for row in rows if not _goes_by_subject(row)), lambda row: row.id)
        self._by_facts = grouped(filter(_goes_by_subject, rows), lambda row: row.about and row.about.facts)
        self._kinds = {(row.about.about, row.about.month) for row in rows if row.about}
        self._former: dict[str, list[str]] = {}
        for name, present in old.meant.items():
            for each in present:
                self._former.setdefault(each, []).append(name)
        self.rows: dict[str, list[Decision]] = {}
        """Those on each thing that has been matched, by its present id."""

    def on_findings(self, findings: list[Finding]) -> dict[str, Decision]:
        """To accept one that takes no answer does nothing."""
        decisions = self._decided((each.id, finding_target(each) if self._by_facts else None) for each in findings)
        unanswerable = {each.id for each in findings if not kind_of(each.kind).answers}
        return {name: row for name, row in decisions.items() if name not in unanswerable or row.review != "accepted"}

    def on_prices(self, accounts: list[Account]) -> dict[str, Decision]:
        return self._decided(
            (each.id, price_target(each) if (PRICE, each.month) in self._kinds else None) for each in accounts
        )

    def on_series(self, accounts: list[Account]) -> dict[str, Decision]:
        if not any(not row.about or row.about.about == SERIES for row in self._every):
            return {}
        targets = map(series_target, {account.series: account for account in accounts}.values())
        return self._decided((target.id, target) for target in targets)

    def _decided(self, targets: Iterable[tuple[str, Target | None]]) -> dict[str, Decision]:
        decisions = {}
        for name, target in targets if self._every else ():
            rows = [row for each in (name, *self._former.get(name, ())) for row in self._by_id.get(each, ())]
            if target:
                rows += [
                    row
                    for row in self._by_facts.get(target.facts, ())
                    if row.about and fits(row.about, target, self._issuers)
                ]
            if rows:
                self.rows[name], decisions[name] = rows, last_word(rows, name)
        return decisions

    def _unmet(self, besides: Iterable[str] = ()) -> list[Decision]:
        """The decisions that stand, and have met nothing but these."""
        idle = set(besides)
        met = {id(row) for name, rows in self.rows.items() if name not in idle for row in rows}
        unmet = [row for row in self._every if id(row) not in met]
        subjects = {row.id: self._subject_of(row.about) for row in unmet if row.about}
        same = grouped(unmet, lambda row: self._subject_of(row.about) if row.about else subjects.get(row.id, row.id))
        return [row for rows in same.values() if (row := last_word(rows, "")).review]

    def _subject_of(self, about: About) -> object:
        return about.facts, about.area, frozenset(self._issuers.publishers_of(about)) or about.digests

    def still_held(self, accounts: list[Account], idle: Iterable[str]) -> dict[str, Decision]:
        """A rejection goes on holding its prices when its finding goes, or is an `idle` one that holds nothing."""
        held = {}
        for row in (row for row in self._unmet(idle) if row.review == "rejected"):
            for name in (*self._old.held.get(row.id, ()), *self._held_by(row.about, accounts)):
                held[name] = row
                self.rows.setdefault(name, []).append(row)
        return held

    def _held_by(self, about: About | None, accounts: list[Account]) -> Iterator[str]:
        if about and (codes := set(about.holds.split())):
            theirs = (each for each in accounts if self._issuers.is_of(about, each.source.owner))
            yield from (account.id for account in theirs if hold_code(account) in codes)

    def unclear(self) -> dict[str, Decision]:
        """By the id of each price that a typed price may have been meant for."""
        rows = (row for row in self._unmet() if row.price is not None)
        return {name: row for row in rows for name in self._old.unclear.get(row.id, ())}

    def lapsed(self) -> list[Decision]:
        return [row for row in self._unmet() if row.review != "ignored"]


def fits(about: About, target: Target, issuers: Issuers) -> bool:
    is_in_area = not target.areas or about.area in target.areas
    return about.facts == target.facts and is_in_area and issuers.is_of(about, target.owner)


def _goes_by_subject(row: Decision) -> bool:
    """An issuer's name is found by the files, and its question then takes the id of the row."""
    return row.about is not None and row.about.about != WHICH_ISSUER
