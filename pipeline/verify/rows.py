"""The report's rows for one notice: what each check found, in words."""

import re
from collections.abc import Iterator
from decimal import Decimal

from parsers.model import Figure, Spot, Status, Stray
from parsers.notation.dates import MONTHLY_SINCE, shift, window_of
from parsers.quantities import ISLAND_PRICE, RELIEF, Formula
from pipeline.reference.labels import entries_to_paste
from pipeline.results.identifiers import code_of, ids_of, lasting_id
from pipeline.results.records import Check, Finding, Lack, plain
from pipeline.verify.causes import causes_of
from pipeline.verify.diagnosis import Blame, Diagnosis
from pipeline.verify.formula import SAME_UNIT_PRICE, Calc, Node, bases_of, shown
from pipeline.verify.notes import unsoundness
from pipeline.verify.proof import Proof
from pipeline.verify.relation import Firmness, Relation
from pipeline.verify.sources import Sources

_MOST_NAMED = 8
_LARGEST_ISLAND = Decimal("0.20")
_NATIONAL = ("missing_trade_prices", "missing_relief", "missing_surcharge", "missing_market", "missing_spot")
"""What one file or entry supplies for all of an issuer's prices. Any other lack is one of its terms."""


class Rows:
    def __init__(self, sources: Sources, number: int, proof: Proof) -> None:
        self.sources, self.say, self.number, self.proof = sources, sources.say, str(number), proof
        self.lacks: dict[str, Lack] = {}
        """What each check that could not be made is missing, by its id."""
        self.former: dict[str, tuple[str, ...]] = {}
        """The ids that each finding had before the user named its issuer or area."""
        self._blamed_ids: dict[Blame, str] = {}
        self._written: dict[object, list[Check]] = {}

    def of(self, figure: Figure) -> list[Check]:
        return self._written.get(figure.key, [])

    def _identify(self, row: Check, *details: str) -> None:
        ids = ids_of(row, self.sources.owner, *details)
        row.id, self.former[ids[0]] = ids[0], ids[1:]

    def about_notice(
        self, status: Status, check: str, message: str, spot: Spot | None = None, printed: str = ""
    ) -> Finding:
        notice = self.sources.notice
        page = spot.page if spot else notice.page
        area = notice.area or self.sources.inferred_area
        row = Check(status, self.sources.file, str(page), self.number, area, notice.month, check=check)
        row.printed, row.message, row.issuer = printed, message, notice.issuer
        if status != "ok":  # a decision on the notice as a whole lapses when its prices change
            prices = sorted(plain(figure.value) for figure in notice.figures if figure.quantity.is_price)
            self._identify(row, *prices)
        return Finding(row, spot)

    def about_wording(
        self, check: str, words: str, message: str, spot: Spot | None = None, printed: str = "", is_lasting: bool = True
    ) -> Finding:
        """One question for the issuer and the wording. A lasting answer holds in every month."""
        finding, owner = self.about_notice("warning", check, message, spot, printed), self.sources.owner
        row, finding.former = finding.check, self.former[finding.check.id]
        row.group = code_of(owner.publisher, f"{check} {words}")
        if is_lasting:
            finding.former += (row.id,)
            finding.lasting, row.id = (owner.publisher, check, words), lasting_id(owner, check, words)
        return finding

    def about(
        self, figure: Figure, status: Status, check: str, expected: Decimal | None = None, way: Node | None = None
    ) -> Check:
        value = figure.value
        row = Check(
            status, self.sources.file, str(figure.spot.page), self.number, self.sources.area_of(figure), figure.month,
            figure.quantity.name, figure.item, figure.contract, check, figure.printed, plain(value), plain(expected),
            "" if value is None or expected is None else plain(value - expected), figure.unit,
            issuer=self.sources.notice.issuer, tax=figure.tax,
        )  # fmt: skip
        if way:
            row.working = way.working()
            row.basis = self._basis(way)
        if figure.is_taught:
            row.basis = "; ".join(filter(None, (row.basis, self.say("basis_taught"))))
        if self.sources.is_named_by_user:
            row.basis = "; ".join(filter(None, (row.basis, self.say("basis_named"))))
        if status != "ok":
            self._identify(row)
        self._written.setdefault(figure.key, []).append(row)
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

    def unverified(self, relation: Relation, way: Node | None = None) -> Finding:
        """A check that cannot be made, or that `way` misses by too little to tell."""
        figure = relation.target.figure
        assert figure
        row = self.about(figure, "unverified", relation.check, way.value if way else None, way)
        self._explain_unchecked(row, relation, is_near=bool(way))
        return Finding(row, figure.spot)

    def _explain_unchecked(self, row: Check, relation: Relation, is_near: bool = False) -> None:
        if relation.target.figure and relation.target.figure.is_red:
            row.status, row.message = "warning", self.say("red")
            return
        if objection := relation.expectation.objection():
            row.status, row.cause = "warning", objection.cause
            row.message = self.say(objection.message, **objection.details)
            return
        lack = relation.expectation.missing or Lack("missing_terms", row.month, row.area, row.item)
        if lack.code in ("missing_spot", "missing_market") and self._is_off_by_an_island(relation):
            lack = Lack("missing_island_terms", row.month, row.area, row.item, ISLAND_PRICE.name)
        if is_near:
            is_window = any(
                leaf.spread and leaf.value > 1000 for way in relation.expectation.ways for leaf in way.leaves()
            )
            lack = (
                Lack("missing_trade_prices", row.month)
                if is_window
                else Lack("missing_exact", row.month, row.area, row.item)
            )
        self.lacks[row.id], row.group = lack, lack.code if lack.code in _NATIONAL else "missing_terms"
        row.message = self.say("near_miss" if is_near else "unverified", missing=lack.words(self.say))

    def _is_off_by_an_island(self, relation: Relation) -> bool:
        """A calculation misses by no more than an island part comes to, and the notice prints none."""
        figure = relation.target.figure
        if (
            not figure
            or figure.quantity.formula is not Formula.FUEL
            or self.sources.ledger.component(ISLAND_PRICE, figure)
        ):
            return False
        is_near = any(abs(way.value - relation.target.value) <= _LARGEST_ISLAND for way in relation.expectation.ways)
        return is_near and bool(self.sources.terms(Formula.ISLAND, figure))

    def malformed(self, figure: Figure, way: Node | None) -> Finding:
        row = self.about(figure, "warning", "malformed", way.value if way else None, way)
        row.message = self.say("malformed_expected", expected=shown(way.value)) if way else self.say("malformed")
        return Finding(row, figure.spot)

    def judged(self, relations: list[Relation], diagnosis: Diagnosis) -> Iterator[Finding]:
        at_fault = {blame.slot for blame in diagnosis.blames if blame.relation}
        mended = {relation: blame for blame in diagnosis.blames for relation in blame.mended}
        for blame in diagnosis.blames:
            finding = self._blamed(blame, diagnosis.blames)
            self._blamed_ids[blame] = finding.root or finding.check.id
            yield finding
        for relation in relations:
            figure, way = relation.target.figure, diagnosis.fitting[relation]
            assert figure
            if figure.value is None or relation.target in at_fault:
                continue
            root = ""
            if relation in diagnosis.followers:
                way, root = relation.expectation.ways[0], self._blamed_ids[diagnosis.followers[relation]]
                row = self.about(figure, "unverified", relation.check, way.value, way)
                row.follows_from = self._name(diagnosis.followers[relation].figure)
                row.message = self.say("follower", root=row.follows_from)
            elif way is None:
                row = self._doubted(figure, relation, diagnosis.doubts.get(relation, relation.expectation.doubt))
            else:
                row = self.about(figure, "ok", relation.check, figure.value, way)
                row.evidence = self.proof.evidence(relation.target)
                if relation in mended:
                    row.basis += "; " + self.say("basis_corrected", root=self._name(mended[relation].figure))
            yield Finding(row, figure.spot, root=root)

    def _doubted(self, figure: Figure, relation: Relation, doubt: str) -> Check:
        assert figure.value is not None
        printed, expectation = figure.value, relation.expectation
        slips = list(expectation.slips())
        explained = [(way, causes_of(printed, way.value, way, slips)) for way in expectation.ways]
        way, causes = max(explained, key=lambda entry: bool(entry[1]))
        # Beside a sum that lacks a whole part, any likeness to a slip is chance.
        lacks_part = expectation.missing and expectation.missing.code in ("missing_spot", "missing_market")
        is_open = expectation.firmness == Firmness.OPEN and doubt == expectation.doubt and (lacks_part or not causes)
        row = self.about(figure, "unverified" if is_open else "warning", relation.check, way.value, way)
        if is_open:
            self._explain_unchecked(row, relation)
        else:
            row.message, row.group = self.say(doubt, expected=shown(way.value)), doubt
            row.cause = causes[0] if causes and doubt == expectation.doubt else ""
        return row

    def _what_is_wrong(self, blame: Blame, is_in_doubt: bool) -> str:
        if not blame.relation:
            other = blame.slot.figure
            assert other
            return self.say("repeat", other=other.printed, page=other.spot.page)
        if blame.expected is None:
            return self.say("wrong_input")
        return self.say("unlike_formula" if is_in_doubt else "wrong", expected=shown(blame.expected))

    def _consequences(self, blame: Blame, blames: list[Blame]) -> list[str]:
        """Sentences that name the other figures that the slip bears on."""
        sharing = [other for other in blames if other.leader is blame]
        named: dict[str, list[Figure | None]] = {
            "also_wrong": [other.figure for other in sharing],
            "also_fail": [r.target.figure for b in (blame, *sharing) for r in b.mended],
            "carried_into": [r.target.figure for b in (blame, *sharing) for r in b.followers],
        }
        return [self.say(code, names=self._names(figures)) for code, figures in named.items() if figures]

    def _blamed(self, blame: Blame, blames: list[Blame]) -> Finding:
        figure, say = blame.figure, self.say
        if figure.value is None:
            return self.malformed(figure, blame.slot)
        row = self.about(
            figure, "discrepancy", blame.relation.check if blame.relation else "repeat", blame.expected, blame.way
        )
        row.working, row.basis = blame.working, row.basis or blame.slot.basis
        row.cause = blame.causes[0] if blame.causes else ""
        if figure.is_red and blame.expected == -figure.value:
            row.status, row.message = "warning", say("red")
            return Finding(row, figure.spot)
        if blame.leader:
            row.status, row.follows_from = "warning", self._name(blame.leader.figure)
            row.message = say("same_slip", root=row.follows_from)
            return Finding(row, figure.spot, root=self._blamed_ids[blame.leader])
        drawn_on = [slot.figure for slot in (blame.relation.inputs() if blame.relation else [blame.slot])]
        doubt = unsoundness(self.sources.notice, filter(None, [figure, *drawn_on]), row.cause, say)
        if doubt or (not blame.relation and _may_be_two_things(figure, blame.slot.figure or figure, blame)):
            row.status = "warning"
        cause = [say(f"because_{row.cause}")] if row.cause and not doubt else []
        opening = self._what_is_wrong(blame, is_in_doubt=bool(doubt))
        row.message = " ".join([opening, *cause, *self._consequences(blame, blames), doubt or say("ask_issuer")])
        return Finding(row, figure.spot, [(f.printed, f.spot) for f in drawn_on if f and f.value is not None])

    def windows(self) -> Iterator[Finding]:
        for window in self.sources.notice.windows:
            if window.month < MONTHLY_SINCE:
                continue
            first, last = window_of(window.month)
            holds = (window.first, window.last) == (first, last)
            message = "" if holds else self.say("wrong_window", month=window.month, first=first, last=last)
            prices = (figure for figure in self.sources.notice.figures if figure.quantity.is_price)
            doubt = "" if holds else unsoundness(self.sources.notice, prices, "stale_month", self.say)
            status: Status = "ok" if holds else "warning" if doubt else "discrepancy"
            row = self.about_notice(status, "window", f"{message} {doubt}".strip(), printed=window.printed).check
            row.page, row.evidence = str(window.spot.page), "arithmetic" if holds else ""
            row.month, row.basis = window.month, self.say("basis_notice")
            row.working = f"{window.month}: M−5 … M−3 = {first} … {last}"
            row.cause = "stale_month" if (window.first, window.last) == (shift(first, -1), shift(last, -1)) else ""
            yield Finding(row, window.spot)

    def remarks(self) -> Iterator[Finding]:
        """What reading left to be said: missing figures, and amounts that no label explains."""
        notice = self.sources.notice
        for problem in notice.problems:
            details = {
                key: re.sub(r"[a-z][\w.]+", lambda code: self.say.name(code[0]), text)
                for key, text in problem.details.items()
            }
            message = self.say(problem.code, **details)
            if problem.code == "month_of_use":
                yield self.about_wording(problem.code, "", message)
            else:
                yield self.about_notice(problem.status, problem.code, message)
        pages: dict[int, list[Stray]] = {}
        for stray in notice.strays:
            if stray.reason.is_doubt:
                pages.setdefault(stray.spot.page, []).append(stray)
        for strays in pages.values():
            reasons = list(dict.fromkeys(self.say.reason(stray.reason, stray.label) for stray in strays))
            message = " ".join([self.say("unexplained", count=len(strays)), *reasons[:_MOST_NAMED]])
            printed = " | ".join(stray.printed for stray in strays)[:4000]
            finding = self.about_notice("warning", "unexplained", message, strays[0].spot, printed)
            finding.check.working = entries_to_paste((stray.label for stray in strays), self.say("labels_remark"))
            finding.check.message += f" {self.say('labels_advice')}" if finding.check.working else ""
            yield finding


def _may_be_two_things(figure: Figure, other: Figure, blame: Blame) -> bool:
    """Two values for one thing prove a misprint only where nothing could have set them apart.

    A sentence may speak of another case, and two tables of prices may be for customers whom only the text names.
    """
    if figure.in_sentence or other.in_sentence:
        return figure.quantity == RELIEF or not (figure.in_sentence and blame.way and blame.causes)
    return figure.quantity.is_price and not (figure.prose or other.prose or blame.causes)
