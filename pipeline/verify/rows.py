"""One notice's findings: what each check found, in words."""

import re
from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from parsers.model import Figure, Spot, Status, Stray
from parsers.notation.dates import MONTHLY_SINCE, shift, window_of
from parsers.quantities import ISLAND_PRICE, RELIEF, Formula
from pipeline.reference.labels import entries_to_paste
from pipeline.results.findings import Finding, FindingSubject
from pipeline.results.kinds import identified
from pipeline.results.records import Lack, plain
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
        self.sources, self.say, self.number, self.proof = sources, sources.say, number, proof

    def about_notice(
        self, status: Status, kind: str, message: str, spot: Spot | None = None, printed: str = ""
    ) -> Finding:
        """A decision on the notice as a whole lapses when its prices change."""
        sources, notice = self.sources, self.sources.notice
        where = sources.file, spot.page if spot else notice.page, self.number, sources.owner
        subject = FindingSubject(*where, notice.area or sources.inferred_area, notice.month, printed=printed, spot=spot)
        prices = sorted(plain(figure.value) for figure in notice.figures if figure.quantity.is_price)
        return Finding(kind, status, subject, message, marks=tuple(prices))

    def about_wording(
        self, kind: str, words: str, message: str, spot: Spot | None = None, printed: str = "", is_lasting: bool = True
    ) -> Finding:
        """One question for the issuer and the wording. A lasting answer holds in every month."""
        finding = self.about_notice("warning", kind, message, spot, printed)
        return replace(finding, reason=f"{kind} {words}", words=(kind, words) if is_lasting else ())

    def about(
        self, figure: Figure, status: Status, kind: str, expected: Decimal | None = None, way: Node | None = None
    ) -> Finding:
        sources = self.sources
        subject = FindingSubject(
            sources.file, figure.spot.page, self.number, sources.owner, sources.area_of(figure), figure.month,
            figure.item, figure.contract, figure.tax, figure.quantity.name, figure.printed, figure.value, figure.unit,
            figure.spot,
        )  # fmt: skip
        bases = self._bases(way) if way else []
        if figure.is_taught:
            bases.append(self.say("basis_taught"))
        if sources.is_named_by_user:
            bases.append(self.say("basis_named"))
        working = way.working() if way else ""
        return Finding(kind, status, subject, expected=expected, working=working, basis="; ".join(bases))

    def _bases(self, way: Node) -> list[str]:
        bases = bases_of(way)
        if isinstance(way, Calc) and way.operation is SAME_UNIT_PRICE:
            bases.append(self.say("basis_same_unit_price"))
        return bases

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
        finding = self.about(figure, "unverified", relation.check, way.value if way else None, way)
        return self._unchecked(finding, relation, is_near=bool(way))

    def _unchecked(self, finding: Finding, relation: Relation, is_near: bool = False) -> Finding:
        if relation.target.figure and relation.target.figure.is_red:
            return replace(finding, status="warning", message=self.say("red"))
        if objection := relation.expectation.objection():
            message = self.say(objection.message, **objection.details)
            return replace(finding, status="warning", cause=objection.cause, message=message)
        lack = self._lack(finding.subject, relation, is_near)
        message = self.say("near_miss" if is_near else "unverified", missing=lack.words(self.say))
        reason = lack.code if lack.code in _NATIONAL else "missing_terms"
        return replace(finding, message=message, lack=lack, reason=reason)

    def _lack(self, subject: FindingSubject, relation: Relation, is_near: bool) -> Lack:
        where = subject.month, subject.area, subject.item
        if is_near:
            inputs = (leaf for way in relation.expectation.ways for leaf in way.leaves())
            is_window = any(leaf.spread and leaf.value > 1000 for leaf in inputs)
            return Lack("missing_trade_prices", subject.month) if is_window else Lack("missing_exact", *where)
        lack = relation.expectation.missing or Lack("missing_terms", *where)
        if lack.code in ("missing_spot", "missing_market") and self._is_off_by_an_island(relation):
            return Lack("missing_island_terms", *where, ISLAND_PRICE.name)
        return lack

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
        message = self.say("malformed_expected", expected=shown(way.value)) if way else self.say("malformed")
        return replace(self.about(figure, "warning", "malformed", way.value if way else None, way), message=message)

    def judged(self, relations: list[Relation], diagnosis: Diagnosis) -> Iterator[Finding]:
        at_fault = {blame.slot for blame in diagnosis.blames if blame.relation}
        mended = {relation: blame for blame in diagnosis.blames for relation in blame.mended}
        questions: dict[Blame, str] = {}
        for blame in diagnosis.blames:
            finding = self._blamed(blame, diagnosis.blames, questions)
            questions[blame] = identified(finding).question
            yield finding
        for relation in relations:
            figure, way = relation.target.figure, diagnosis.fitting[relation]
            assert figure
            if figure.value is None or relation.target in at_fault:
                continue
            if leader := diagnosis.followers.get(relation):
                way = relation.expectation.ways[0]
                finding = self.about(figure, "unverified", relation.check, way.value, way)
                yield self._following(finding, "follower", leader, questions[leader])
            elif way is None:
                yield self._doubted(figure, relation, diagnosis.doubts.get(relation, relation.expectation.doubt))
            else:
                finding = self.about(figure, "ok", relation.check, figure.value, way)
                basis = finding.basis
                if relation in mended:
                    basis += "; " + self.say("basis_corrected", root=self._name(mended[relation].figure))
                yield replace(finding, basis=basis, evidence=self.proof.evidence(relation.target))

    def _following(self, finding: Finding, message: str, leader: Blame, root: str) -> Finding:
        name = self._name(leader.figure)
        return replace(finding, message=self.say(message, root=name), follows_from=name, root=root)

    def _doubted(self, figure: Figure, relation: Relation, doubt: str) -> Finding:
        assert figure.value is not None
        printed, expectation = figure.value, relation.expectation
        slips = list(expectation.slips())
        explained = [(way, causes_of(printed, way.value, way, slips)) for way in expectation.ways]
        way, causes = max(explained, key=lambda entry: bool(entry[1]))
        # Beside a sum that lacks a whole part, any likeness to a slip is chance.
        lacks_part = expectation.missing and expectation.missing.code in ("missing_spot", "missing_market")
        is_open = expectation.firmness == Firmness.OPEN and doubt == expectation.doubt and (lacks_part or not causes)
        finding = self.about(figure, "unverified" if is_open else "warning", relation.check, way.value, way)
        if is_open:
            return self._unchecked(finding, relation)
        cause = causes[0] if causes and doubt == expectation.doubt else ""
        is_utilitys_own = doubt in ("unlike_terms", "unlike_utility") and self.sources.is_retail_utility(figure)
        message = self.say("unlike_known_terms" if is_utilitys_own else doubt, expected=shown(way.value))
        return replace(finding, message=message, reason=doubt, cause=cause)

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

    def _blamed(self, blame: Blame, blames: list[Blame], questions: dict[Blame, str]) -> Finding:
        figure, say = blame.figure, self.say
        if figure.value is None:
            return self.malformed(figure, blame.slot)
        kind, cause = blame.relation.check if blame.relation else "repeat", blame.causes[0] if blame.causes else ""
        finding = self.about(figure, "warning", kind, blame.expected, blame.way)
        finding = replace(finding, working=blame.working, basis=finding.basis or blame.slot.basis, cause=cause)
        finding = replace(finding, is_refuted=bool(blame.mended))
        if figure.is_red and blame.expected == -figure.value:
            return replace(finding, message=say("red"))
        if blame.leader:
            return self._following(finding, "same_slip", blame.leader, questions[blame.leader])
        drawn_on = [slot.figure for slot in (blame.relation.inputs() if blame.relation else [blame.slot])]
        doubt = unsoundness(self.sources.notice, filter(None, [figure, *drawn_on]), cause, say)
        is_unproved = doubt or (not blame.relation and _may_be_two_things(figure, blame.slot.figure or figure, blame))
        because = [say(f"because_{cause}")] if cause and not doubt else []
        opening = self._what_is_wrong(blame, is_in_doubt=bool(doubt))
        return replace(
            finding,
            status="warning" if is_unproved else "discrepancy",
            message=" ".join([opening, *because, *self._consequences(blame, blames), doubt or say("ask_issuer")]),
            inputs=tuple((each.printed, each.spot) for each in drawn_on if each and each.value is not None),
        )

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
            finding = self.about_notice(status, "window", f"{message} {doubt}".strip(), window.spot, window.printed)
            yield replace(
                finding,
                subject=replace(finding.subject, month=window.month),
                cause="stale_month" if (window.first, window.last) == (shift(first, -1), shift(last, -1)) else "",
                working=f"{window.month}: M−5 … M−3 = {first} … {last}",
                basis=self.say("basis_notice"),
                evidence="arithmetic" if holds else "",
            )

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
            entries = entries_to_paste((stray.label for stray in strays), self.say("labels_remark"))
            message += f" {self.say('labels_advice')}" if entries else ""
            yield replace(
                self.about_notice("warning", "unexplained", message, strays[0].spot, printed), working=entries
            )


def _may_be_two_things(figure: Figure, other: Figure, blame: Blame) -> bool:
    """Two values for one thing prove a misprint only where nothing could have set them apart.

    A sentence may speak of another case, and two tables of prices may be for customers whom only the text names.
    """
    if figure.in_sentence or other.in_sentence:
        return figure.quantity == RELIEF or not (figure.in_sentence and blame.way and blame.causes)
    return figure.quantity.is_price and not (figure.prose or other.prose or blame.causes)
