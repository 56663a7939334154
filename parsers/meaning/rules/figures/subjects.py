"""An amount under its notice's setting, and the figures that it gives: one for each item, area and month."""

from decimal import Decimal

from msgspec import Struct

from parsers.lazy import lazy
from parsers.lexicon.facets import Facets, Measure, Per, Stage, Tax
from parsers.lexicon.text import facets_of
from parsers.meaning.mention import Mention
from parsers.meaning.outline.setting import Setting
from parsers.meaning.resolver import Facet, Subject
from parsers.meaning.rules.notes.remarks import Remark
from parsers.model import Reason
from parsers.notation.dates import Period
from parsers.quantities import AFTER_RELIEF, NATIONAL_KINDS, Formula, Kind, Quantity

NO_QUANTITY = Quantity(Kind.OTHER_CHARGE)


class Candidate(Subject):
    """An amount, while its own labels decide its quantity, month, item and area."""

    mention: Mention
    setting: Setting

    def __post_init__(self) -> None:
        mention = self.mention
        self.triggers = self.mention.triggers
        self.number = mention.amount.yen(mention.said.scale)
        self.per = mention.amount.per or mention.near.per
        self.is_per_kwh = (self.per or mention.headed.per) == Per.KWH

    quantity = Facet[Quantity | Reason](Reason.NO_LABEL)
    month = Facet[str | Period | Reason](Reason.NO_MONTH)
    """A period, for relief that is stated for a run of months."""
    item = Facet[tuple[str, ...] | Reason](("",))
    area = Facet[tuple[str, ...]](("",))
    sign = Facet(0)
    """−1 where it is negative however it is printed."""
    unread = Facet[Reason | None](None)

    @lazy
    def what(self) -> Quantity:
        return NO_QUANTITY if isinstance(self.quantity, Reason) else self.quantity

    @lazy
    def items(self) -> tuple[str, ...]:
        return ("",) if isinstance(self.item, Reason) else self.item

    @lazy
    def offers(self) -> list[list[Measure]]:
        """What its phrase names, or else its row and its column."""
        mention = self.mention
        axes = (mention.own,) if mention.own.measures else (facets_of(mention.row), facets_of(mention.column))
        return list(map(self.offered_by, axes))

    def offered_by(self, said: Facets) -> list[Measure]:
        """反映前 under 激変緩和措置 is the price, not the relief."""
        return [measure for measure in said.measures if not (self.mention.near.stages and measure is Measure.RELIEF)]

    @lazy
    def is_named(self) -> bool:
        """Its own phrase, row or column names its quantity, and not only a heading."""
        mention = self.mention
        near = self.mention.near
        is_stage = near.stages and not near.fuels and not any(self.offers)
        return bool(mention.step or mention.bill or (near.names_quantity and not is_stage))

    @property
    def says_unit_price(self) -> bool:
        mention = self.mention
        return (
            self.per == Per.KWH or "単価" in mention.phrase or any("単価" in label.folded for label in mention.labels)
        )

    @lazy
    def value(self) -> Decimal | None:
        amount = self.mention.amount
        is_bare = self.mention.bill or not (self.what.unit() or amount.scale == "%")
        value = amount.number if is_bare else self.number
        return -abs(value) if value and self.sign < 0 else value

    @lazy
    def reason(self) -> Reason | None:
        """Why it gives no figure."""
        if reason := self.mention.reason:
            return reason
        for facet in ("quantity", "item", "unread", "month"):
            found = getattr(self, facet)
            if facet in self.clashes:
                return Reason.CLASH
            if isinstance(found, Reason):
                return found
        return Reason.CLASH if self.has_clash or any(source.has_clash for source in self.mention.sources) else None


class Drafts(Struct, dict=True):
    """One notice's figures, while they are weighed against each other."""

    candidates: list[Candidate]
    setting: Setting
    remarks: list[Remark]

    @lazy
    def every(self) -> list["Draft"]:
        read = [candidate for candidate in self.candidates if not candidate.reason]
        priced = sorted({c.month for c in read if isinstance(c.month, str) and c.what.is_price})
        return [
            Draft(self, candidate, month, item, area)
            for candidate in read
            for month in self._months(candidate.month, priced)
            for area in (("",) if candidate.what.kind in NATIONAL_KINDS or candidate.what.line else candidate.area)
            for item in candidate.items
        ]

    def _months(self, period: str | Period | Reason, priced: list[str]) -> list[str]:
        if isinstance(period, Period):
            return [
                month for month in dict.fromkeys([self.setting.month, *priced]) if period.first <= month <= period.last
            ]
        return [period]

    @lazy
    def telling(self) -> list[Remark]:
        return [remark for remark in self.remarks if remark.may_matter]

    @lazy
    def adjustments(self) -> list["Draft"]:
        return [draft for draft in self.every if draft.is_adjustment]

    @lazy
    def standing(self) -> list["Draft"]:
        return [draft for draft in self.every if not draft.doubt]


class Draft(Subject):
    """One figure in the making, with its month, item and area. Its rules may compare it with the notice's others."""

    notice: Drafts
    candidate: Candidate
    month: str
    named_item: str
    named_area: str

    def __post_init__(self) -> None:
        self.mention = self.candidate.mention
        self.what = self.candidate.what
        self.value = self.candidate.value
        self.table = self.mention.table
        self.setting = self.notice.setting
        self.area = self.named_area or self.setting.area
        self.triggers = self.mention.triggers | {self.what.kind}
        self.is_adjustment = self.what.is_price and self.what.kind is not Kind.RELIEF
        """A unit price, and not the relief."""

    role = Facet[Quantity | None](None)
    """What the other figures, or a note, show it to be."""
    doubt = Facet[Reason | None](None)
    item = Facet("")
    tax = Facet[Tax | None](None)
    stage = Facet[Stage | None](None)
    contract = Facet("")
    """By its labels."""
    outranked = Facet[Reason | None](None)
    plan = Facet("")
    """The words that alone part it from another value."""
    rival = Facet[Reason | None](None)

    @lazy
    def plain(self) -> Quantity:
        """Its quantity, before it is known whether it holds relief."""
        return self.role or self.what

    @lazy
    def quantity(self) -> Quantity:
        plain = self.plain
        is_after = plain.kind is Kind.PRICE and plain.formula is Formula.FUEL and self.stage is Stage.AFTER
        return AFTER_RELIEF.changed(plain.is_change) if is_after else plain

    @property
    def is_contested(self) -> bool:
        """Its labels and a note differ on whether it holds relief or tax."""
        for claims in map(self.claims_on, ("tax", "stage")):
            if len({claim.value for claim in claims if claim.is_stated}) > 1:
                return True
        return False

    @lazy
    def reason(self) -> Reason | None:
        return self.doubt or self.outranked or self.rival or (Reason.CLASH if self.has_clash else None)
