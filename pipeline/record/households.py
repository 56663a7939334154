"""Sorting unsigned notices into issuers. A name sticks to files; other notices go by their wording and their folder."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from parsers.grouping import grouped
from pipeline.reference.decisions import About, Decision
from pipeline.results.likeness import Sketch, likeness, sketch_in
from pipeline.results.owners import Filed, folder_of

DIGEST = 12
"""How many signs of a file's digest the record keeps."""
_SHARED = 0.6
_LITTLE = 0.2
"""The shares of their wording above which two notices are one issuer's, and below which they never are."""
_MOST_COMPARED = 12
_YEAR = r"(?:FY|令和|平成|(?<![a-z])[RH](?=\d))?(?:(?<!\d)(?:19|20)\d\d(?:\d\d){0,2}(?!\d)|[\d元]{1,2}(?=年))(?:年度?)?"
_MONTH_NAME = r"(?:jan|febr?)(?:uary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|(?:sep|oct|nov|dec)(?:\w*ber)?"
_ONLY_A_NUMBER = r"(?<![^/])(?:FY|[RHQ])?\d[-_.\d]*(?![^/])"
_DATE = re.compile(
    rf"(?i){_YEAR}(?:[-_.\s]?\d\d?(?!\d)(?:月分?)?)*|\d\d?月分?|{_ONLY_A_NUMBER}|(?<![a-z])(?:{_MONTH_NAME})(?![a-z])"
)


@lru_cache(maxsize=4096)
def undated(folder: str) -> str:
    """The same for a folder and for its month and year folders."""
    names = (name.strip("-_. 　()（）") for name in _DATE.sub("", folder).split("/"))
    return "/".join(filter(None, names))


class Trace(NamedTuple):
    """What a notice leaves to know its issuer by."""

    folder: str
    title: str
    wording: Sketch


@dataclass(eq=False)
class Household:
    """The notices that are one issuer's, the earliest first."""

    notices: list[Filed] = field(default_factory=list)
    naming: Decision | None = None
    remembered: list[Trace] = field(default_factory=list)
    """From the record, for files that may have gone."""
    others: set[str] = field(default_factory=set)
    """The digests of files that are known to be another's."""
    fits: tuple["Household", ...] = ()
    """The named ones whose wording it shares."""

    @classmethod
    def remembering(cls, about: About, naming: Decision | None = None) -> "Household":
        trace = Trace(folder_of(about.file), about.title, sketch_in(about.wording))
        return cls([], naming, [trace], set(digests_in(about.others)))

    @property
    def traces(self) -> list[Trace]:
        return [Trace(folder_of(each.file), each.title, each.wording) for each in self.notices] or self.remembered

    @property
    def wordings(self) -> list[Sketch]:
        """The latest few."""
        latest = [each.wording for each in reversed(self.notices[-20 * _MOST_COMPARED :])]
        latest += [each.wording for each in self.remembered]
        return list(dict.fromkeys(latest))[:_MOST_COMPARED]

    def likeness_to(self, wordings: Iterable[Sketch]) -> float | None:
        """None where there is too little wording to tell."""
        ours = self.wordings
        shares = (likeness(one, other) for one in wordings for other in ours)
        return max((share for share in shares if share is not None), default=None)

    def is_unlike(self, wordings: Iterable[Sketch]) -> bool:
        share = self.likeness_to(wordings)
        return share is not None and share < _LITTLE

    def shares(self, wordings: Iterable[Sketch]) -> bool:
        return (self.likeness_to(wordings) or 0) >= _SHARED

    def is_rival_of(self, other: "Household") -> bool:
        """Each has a notice for one month, in a folder of its own; or the record knows them to be two."""
        folders = {
            month: {folder_of(each.file) for each in same} for month, same in grouped(self.notices, _month).items()
        }
        return any(
            each.digest[:DIGEST] in self.others
            or (each.month in folders and folder_of(each.file) not in folders[each.month])
            for each in other.notices
        )

    def places(self, name: Callable[[str], str]) -> set[tuple[str, str]]:
        return {(name(trace.folder), trace.title) for trace in self.traces}

    def take(self, notices: list[Filed]) -> None:
        self.notices = sorted(self.notices + notices, key=_order)


def digests_in(cell: str) -> list[str]:
    return cell.removeprefix("sha256:").split()


def _month(notice: Filed) -> str:
    return notice.month


def _order(notice: Filed) -> tuple[str, str, str]:
    return notice.month, notice.digest, notice.file


def sort_out(notices: list[Filed], named: list[Household], pins: dict[str, Household]) -> list[Household]:
    """`pins` gives the named household of each file that an answer lists."""
    free: list[Filed] = []
    for notice in sorted(notices, key=_order):
        pinned = pins.get(notice.digest[:DIGEST])
        (pinned.notices if pinned else free).append(notice)
    fits = {
        wording: tuple(each for each in named if each.shares([wording])) for wording in {each.wording for each in free}
    }
    in_folders = [each for same in grouped(free, lambda each: each.origin).values() for each in _parted(same, fits)]
    in_folders.sort(key=lambda each: _order(each.notices[0]))
    dated = grouped(in_folders, lambda each: min(each.places(undated)))
    unnamed = [each for same in dated.values() for each in _joined(same)]
    left = _attached(unnamed, named)
    return sorted([*(each for each in named if each.notices), *left], key=lambda each: _order(each.notices[0]))


def _parted(notices: list[Filed], fits: dict[Sketch, tuple[Household, ...]]) -> list[Household]:
    """Those of one folder and title. A correction has words of its own, and is no new issuer for that."""
    found: list[Household] = []
    for same in grouped(sorted(notices, key=lambda each: each.is_correction), lambda each: each.wording).values():
        named, wording = fits[same[0].wording], [same[0].wording]
        possible = [each for each in found if _may_be_one(each.fits, named)]
        if not same[0].is_correction:
            possible = [each for each in possible if not each.is_unlike(wording)]
        if possible:
            best = max(possible, key=lambda each: each.likeness_to(wording) or 0)
            best.notices += same
            best.fits = best.fits or named
        else:
            found.append(Household(same, fits=named))
    for each in found:
        each.notices.sort(key=_order)
    return found


def _may_be_one(ours: tuple[Household, ...], theirs: tuple[Household, ...]) -> bool:
    return not ours or not theirs or not set(ours).isdisjoint(theirs)


def _joined(households: list[Household]) -> list[Household]:
    """Those of one title whose folders differ only by a date."""
    found: list[Household] = []
    for later in households:
        alike = (each for each in found if _may_be_one(each.fits, later.fits) and not each.is_unlike(later.wordings))
        possible = [each for each in alike if not each.is_rival_of(later)]
        best = [each for each in possible if each.shares(later.wordings)] or possible
        if len(best) == 1:
            best[0].take(later.notices)
        else:
            found.append(later)
    return found


def _attached(unnamed: list[Household], named: list[Household]) -> list[Household]:
    """Give each to the named one that it fits, and return the rest. Of two rivals, only one in its folder is given."""
    claims = grouped(unnamed, lambda each: the_one_for(each, named))
    left = claims.pop(None, [])
    for owner, claimants in claims.items():
        assert owner
        for test in (str, undated, None):
            near = [each for each in claimants if not test or owner.places(test) & each.places(test)]
            for each in near:
                if owner.is_rival_of(each) or any(other.is_rival_of(each) for other in near if other is not each):
                    left.append(each)
                else:
                    owner.take(each.notices)
            claimants = [each for each in claimants if each not in near]
    return left


def the_one_for(household: Household, known: list[Household]) -> Household | None:
    """The one whose wording it shares. Where several fit, or there is too little wording, the folder decides."""
    wordings, place = household.wordings, household.places(undated)
    possible = [each for each in known if not each.is_rival_of(household) and not household.is_rival_of(each)]
    sharing = [each for each in possible if each.shares(wordings)]
    near = [each for each in sharing or possible if place & each.places(undated) and not each.is_unlike(wordings)]
    beside = [each for each in near if household.places(str) & each.places(str)]
    return next((found[0] for found in (sharing, near, beside) if len(found) == 1), None)
