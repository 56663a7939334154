"""The report's rows for one notice: what each check found, in words."""

from collections.abc import Iterator
from decimal import Decimal

from parsers.model import Figure, Spot, Status, Stray
from parsers.notation.dates import WINDOW_LAG, shift
from parsers.quantities import RELIEF
from pipeline.results.records import Check, Finding, plain
from pipeline.verify.causes import causes_of
from pipeline.verify.diagnosis import Blame, Diagnosis
from pipeline.verify.formula import SAME_UNIT_PRICE, Calc, Node, bases_of, shown
from pipeline.verify.relation import Firmness, Relation
from pipeline.verify.sources import Sources

_MONTHLY_SINCE = "2009-05"
"""Before this, prices were set by the quarter, on another lag."""
_MOST_NAMED = 8


class Rows:
    def __init__(self, sources: Sources, number: int) -> None:
        self.sources, self.say, self.number = sources, sources.say, str(number)

    def about_notice(
        self, status: Status, check: str, message: str, spot: Spot | None = None, printed: str = ""
    ) -> Finding:
        notice = self.sources.notice
        page = spot.page if spot else notice.page
        area = notice.area or self.sources.inferred_area
        row = Check(status, self.sources.file, str(page), self.number, area, notice.month, check=check)
        row.printed, row.message = printed, message
        return Finding(row, spot)

    def about(
        self, figure: Figure, status: Status, check: str, expected: Decimal | None = None, way: Node | None = None
    ) -> Check:
        value = figure.value
        row = Check(
            status, self.sources.file, str(figure.spot.page), self.number, self.sources.area_of(figure), figure.month,
            figure.quantity.name, figure.item, figure.contract, check, figure.printed, plain(value), plain(expected),
            "" if value is None or expected is None else plain(value - expected), figure.unit,
        )  # fmt: skip
        if way:
            row.working = way.working()
            row.basis = self._basis(way)
        return row

    def _basis(self, way: Node) -> str:
        bases = bases_of(way)
        if isinstance(way, Calc) and way.operation is SAME_UNIT_PRICE:
            bases.append(self.say("basis_same_unit_price"))
        return "; ".join(bases)

    def _name(self, figure: Figure | None) -> str:
        assert figure
        return self.say.figure(figure.month, figure.quantity.name, figure.item)

    def _names(self, figures: list[Figure | None]) -> str:
        names = list(dict.fromkeys(map(self._name, figures)))
        more = len(names) - _MOST_NAMED
        return ", ".join(names[:_MOST_NAMED]) + (self.say("and_more", count=more) if more > 0 else "")

    def unverified(self, relation: Relation) -> Finding:
        figure = relation.target.figure
        assert figure
        row = self.about(figure, "unverified", relation.check)
        row.message = self.say("unverified", missing=relation.expectation.missing)
        return Finding(row, figure.spot)

    def malformed(self, figure: Figure, way: Node | None) -> Finding:
        row = self.about(figure, "warning", "malformed", way.value if way else None, way)
        row.message = self.say("malformed_expected", expected=shown(way.value)) if way else self.say("malformed")
        return Finding(row, figure.spot)

    def judged(self, relations: list[Relation], diagnosis: Diagnosis) -> Iterator[Finding]:
        at_fault = {blame.slot for blame in diagnosis.blames if blame.relation}
        mended = {relation: blame for blame in diagnosis.blames for relation in blame.mended}
        for blame in diagnosis.blames:
            yield self._blamed(blame, diagnosis.blames)
        for relation in relations:
            figure, way = relation.target.figure, diagnosis.fitting[relation]
            assert figure
            if figure.value is None or relation.target in at_fault:
                continue
            if relation in diagnosis.followers:
                way = relation.expectation.ways[0]
                row = self.about(figure, "unverified", relation.check, way.value, way)
                row.follows_from = self._name(diagnosis.followers[relation].figure)
                row.message = self.say("follower", root=row.follows_from)
            elif way is None:
                row = self._doubted(figure, relation, diagnosis.doubts.get(relation, relation.expectation.doubt))
            else:
                row = self.about(figure, "ok", relation.check, figure.value, way)
                if relation in mended:
                    row.basis += "; " + self.say("basis_corrected", root=self._name(mended[relation].figure))
            yield Finding(row, figure.spot)

    def _doubted(self, figure: Figure, relation: Relation, doubt: str) -> Check:
        assert figure.value is not None
        printed, expectation = figure.value, relation.expectation
        explained = [(way, causes_of(printed, way.value, way, expectation.slips())) for way in expectation.ways]
        way, causes = max(explained, key=lambda entry: bool(entry[1]))
        is_open = expectation.firmness == Firmness.OPEN and doubt == expectation.doubt and not causes
        row = self.about(figure, "unverified" if is_open else "warning", relation.check, way.value, way)
        if is_open:
            row.message = self.say("unverified", missing=expectation.missing)
        else:
            row.message = self.say(doubt, expected=shown(way.value))
            row.cause = causes[0] if causes and doubt == expectation.doubt else ""
        return row

    def _blamed(self, blame: Blame, blames: list[Blame]) -> Finding:
        figure, say = blame.figure, self.say
        if figure.value is None:
            return self.malformed(figure, blame.slot)
        row = self.about(
            figure, "discrepancy", blame.relation.check if blame.relation else "repeat", blame.expected, blame.way
        )
        row.working, row.basis = blame.working, row.basis or blame.slot.basis
        row.cause = blame.causes[0] if blame.causes else ""
        if blame.leader:
            row.status, row.follows_from = "warning", self._name(blame.leader.figure)
            row.message = say("same_slip", root=row.follows_from)
            return Finding(row, figure.spot)
        if blame.relation is None:
            other = blame.slot.figure
            assert other
            parts = [say("repeat", other=other.printed, page=other.spot.page)]
            if _may_be_two_things(figure, other, blame):
                row.status = "warning"
        else:
            parts = [say("wrong_input") if blame.expected is None else say("wrong", expected=shown(blame.expected))]
        sharing = [other for other in blames if other.leader is blame]
        parts += [say(f"because_{row.cause}")] if row.cause else []
        for code, figures in (
            ("also_wrong", [other.figure for other in sharing]),
            ("also_fail", [r.target.figure for b in (blame, *sharing) for r in b.mended]),
            ("carried_into", [r.target.figure for b in (blame, *sharing) for r in b.followers]),
        ):
            parts += [say(code, names=self._names(list(figures)))] if figures else []
        row.message = " ".join([*parts, say("ask_issuer")])
        drawn_on = [slot.figure for slot in (blame.relation.inputs() if blame.relation else [blame.slot])]
        return Finding(row, figure.spot, [(f.printed, f.spot) for f in drawn_on if f and f.value is not None])

    def windows(self) -> Iterator[Finding]:
        for window in self.sources.notice.windows:
            if window.month < _MONTHLY_SINCE:
                continue
            first, last = shift(window.month, -WINDOW_LAG - 2), shift(window.month, -WINDOW_LAG)
            holds = (window.first, window.last) == (first, last)
            message = "" if holds else self.say("wrong_window", month=window.month, first=first, last=last)
            row = self.about_notice("ok" if holds else "discrepancy", "window", message, printed=window.printed).check
            row.page = str(window.spot.page)
            row.month, row.basis = window.month, self.say("basis_notice")
            row.working = f"{window.month}: M−5 … M−3 = {first} … {last}"
            row.cause = "stale_month" if (window.first, window.last) == (shift(first, -1), shift(last, -1)) else ""
            yield Finding(row, window.spot)

    def remarks(self) -> Iterator[Finding]:
        """What reading left to be said: missing figures, and amounts that no label explains."""
        notice = self.sources.notice
        for problem in notice.problems:
            yield self.about_notice(problem.status, problem.code, self.say(problem.code, **problem.details))
        pages: dict[int, list[Stray]] = {}
        for stray in notice.strays:
            if stray.reason.is_doubt:
                pages.setdefault(stray.spot.page, []).append(stray)
        for strays in pages.values():
            reasons = list(dict.fromkeys(self.say.reason(stray.reason, stray.label) for stray in strays))
            message = " ".join([self.say("unexplained", count=len(strays)), *reasons[:_MOST_NAMED]])
            printed = " | ".join(stray.printed for stray in strays)[:4000]
            yield self.about_notice("warning", "unexplained", message, strays[0].spot, printed)


def _may_be_two_things(figure: Figure, other: Figure, blame: Blame) -> bool:
    """Two values for one thing prove a misprint only where nothing could have set them apart.

    A sentence may speak of another case, and two tables of prices may be for customers whom only the text names.
    """
    if figure.in_sentence or other.in_sentence:
        return figure.quantity == RELIEF or not (figure.in_sentence and blame.way and blame.causes)
    return figure.quantity.is_price and not (figure.prose or other.prose or blame.causes)
