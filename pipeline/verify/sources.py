"""Where a notice's missing inputs come from: the reference, the user's terms, or other notices."""

from dataclasses import dataclass
from decimal import Decimal

from parsers.lazy import lazy
from parsers.lexicon import places
from parsers.model import Figure, Notice
from parsers.quantities import AVERAGE, TRADE_PRICES, VOLTAGES, Formula, Fuel, Kind, Quantity
from pipeline.messages import Messages
from pipeline.reference.model import Grade, National, Reference, Terms
from pipeline.results.owners import Owner, publisher_of
from pipeline.verify import formula
from pipeline.verify.folder.extracts import title_of
from pipeline.verify.folder.knowledge import Folder, Learnt
from pipeline.verify.folder.quotes import Quote, Subject
from pipeline.verify.formula import Slot, shown
from pipeline.verify.ledger import Ledger, voltage_of

_ISLAND_BILLED_SINCE = "2019-04"
"""Kyushu Electric's revision of its rates. Elsewhere the island terms themselves begin later."""


@dataclass(frozen=True)
class Context:
    """What a file's notices are verified with."""

    reference: Reference
    folder: Folder
    say: Messages
    tries_habits: bool = True
    """False to doubt all but the utilities' way of pricing, as the findings that a reviewer rejected may have."""


def units_of(terms: Terms, like: Figure) -> list[tuple[str, Decimal]]:
    """The base unit prices that the figure may be on, each with its item. For no stated item, any voltage's."""
    items = (like.item,) if like.item else VOLTAGES
    return [(item, unit) for item in items for unit in terms.units(item, like.tax or "included", like.month)]


def is_listed(terms: Terms, item: str, like: Figure) -> bool:
    return item in terms.unit_prices and terms.tax == (like.tax or "included")


class Sources:
    def __init__(self, notice: Notice, file: str, context: Context) -> None:
        self.notice, self.file = notice, file
        self.folder, self.say, self.tries_habits = context.folder, context.say, context.tries_habits
        self.reference = context.reference.with_official(self.folder.official)
        self.ledger = Ledger(notice, self.say("basis_notice"))
        origin = publisher_of(notice.signature, title_of(notice), file)
        unnamed, anchor = self.folder.unsigned.get(origin, (origin, ""))
        publisher = places.issuer_key(notice.issuer) or unnamed
        self.owner = Owner(notice.issuer, publisher, origin, anchor, notice.is_area_taught)
        self.is_named_by_user = (bool(notice.issuer) and publisher != origin) or notice.is_area_taught
        self.learnt = self.folder.publishers.get(publisher, Learnt())
        self._issuers_own = [terms for terms in self.reference.issuers_own if terms.is_for(notice.issuer, file)]
        self._terms: dict[tuple[object, ...], list[Terms]] = {}
        self._trade_prices: dict[tuple[Fuel, str], Slot | None] = {}
        self._bases: dict[tuple[Terms, bool, str], str] = {}

    def area_of(self, figure: Figure) -> str:
        return figure.area or self.inferred_area

    @lazy
    def utility_area(self) -> str:
        """The area whose utility the issuer is."""
        return places.home_of(self.notice.issuer)

    def is_retail_utility(self, like: Figure) -> bool:
        """The issuer is the utility of the figure's area, and not its grid company."""
        return (
            bool(self.utility_area)
            and self.utility_area == self.area_of(like)
            and not places.GRID.search(self.notice.issuer)
        )

    def calendar(self, like: Figure) -> int | None:
        """By how many months the series' relief is ahead of the state's, if known. The utilities' is the state's."""
        if self.utility_area:
            return 0
        return dict(self.learnt.calendars).get((voltage_of(like.item), like.contract))

    def is_island_due(self, like: Figure) -> bool:
        """The island adjustment began in the grid's charges, and a utility's own bills have had it since later."""
        return (
            like.month >= _ISLAND_BILLED_SINCE
            and self.is_retail_utility(like)
            and bool(self.terms(Formula.ISLAND, like))
        )

    @lazy
    def inferred_area(self) -> str:
        if any(figure.area for figure in self.notice.figures):
            return ""
        return self._area_by_weights or self.learnt.area

    @lazy
    def _area_by_weights(self) -> str:
        """The one area whose weights the notice prints, or whose weights turn its prices into its average."""
        month = self.notice.month
        printed = {f.quantity: f.value for f in self.notice.figures if f.month == month and f.value is not None}
        weights = {fuel: printed[name] for fuel in Fuel if (name := Quantity(Kind.WEIGHT, fuel=fuel)) in printed}
        prices = {fuel: printed[name] for fuel, name in TRADE_PRICES.items() if name in printed}
        known = self.reference.fuel_weights
        areas: set[str] = set()
        if weights:
            areas = {t.area for t in known if sum(bool(w) and t.weights[fuel] == w for fuel, w in weights.items()) > 1}
        elif len(prices) == len(Fuel):
            sums = ((t.area, formula.weighted_sum(prices, t.weights)) for t in known if t.holds_in(month))
            areas = {
                area
                for area, exact in sums
                if exact and formula.rounded(exact, formula.HUNDRED_YEN) == printed.get(AVERAGE)
            }
        return areas.pop() if len(areas) == 1 else ""

    def terms(self, formula: Formula, like: Figure, any_month: bool = False) -> list[Terms]:
        """The terms that may govern `like`. An issuer's own, from a terms file, shut out the utility's."""
        key = formula, any_month or like.month, like.area, voltage_of(like.item), like.contract
        if key not in self._terms:
            self._terms[key] = self._find_terms(formula, like, any_month)
        return self._terms[key]

    def _find_terms(self, formula: Formula, like: Figure, any_month: bool) -> list[Terms]:
        area, voltage = self.area_of(like), voltage_of(like.item)

        def fits(terms: Terms) -> bool:
            return (
                (any_month or terms.holds_in(like.month))
                and terms.contract in ("", like.contract or terms.contract)
                and (not voltage or any(voltage_of(item) == voltage for item in terms.unit_prices))
            )

        own = [t for t in self._issuers_own if t.formula is formula and (t.area in ("", area) or not like.area)]
        return list(filter(fits, own)) or list(filter(fits, self.reference.by_area.get((area, formula), ())))

    def from_terms(self, value: Decimal, terms: Terms, like: Figure, part: str) -> Slot:
        """`part` is `base`, `cap`, a fuel for its weight, or an item for its base unit price."""
        grade = terms.grade("weights" if isinstance(part, Fuel) else part, like.month)
        mark = "" if grade > Grade.SOLVED else "basis_circular" if like.month in terms.derived_from else "basis_derived"
        mark = "basis_recalled" if terms.is_recalled else mark
        key = terms, like.month > terms.last, mark
        if key not in self._bases:
            self._bases[key] = self._basis(*key)
        if self.inferred_area and not self._area_by_weights and not terms.is_issuers_own:
            grade = min(grade, Grade.SOLVED)
        return Slot(value, self._bases[key], grade=grade, spread=terms.ranges.get(part))

    def unit_prices(self, terms: Terms, like: Figure) -> list[Slot]:
        slots = []
        for item, value in units_of(terms, like):
            slots.append(slot := self.from_terms(value, terms, like, item))
            if not is_listed(terms, item, like):
                way = "basis_untaxed" if item in terms.unit_prices else "basis_deemed"
                slot.basis, slot.grade, slot.spread = f"{slot.basis}, {self.say(way)}", Grade.SOLVED, None
        return slots

    def _basis(self, terms: Terms, is_past_its_end: bool, mark: str) -> str:
        say = self.say
        span = {"base": shown(terms.base), "first": terms.first, "last": terms.last}
        if any(terms is learnt for _, learnt in self.learnt.terms):
            return say("basis_learnt", count=len(terms.derived_from), **span)
        code = "basis_terms" if terms.formula is Formula.FUEL else f"basis_{terms.formula}_terms"
        name = terms.issuer or terms.files or say.name(terms.area)
        inferred = "basis_inferred" if self._area_by_weights else "basis_inferred_by_prices"
        marks = (
            terms.second_hand and "basis_second_hand",
            is_past_its_end and ("basis_presumed" if terms.is_open else "basis_former"),
            self.inferred_area and not terms.is_issuers_own and inferred,
            mark,
        )
        origin = terms.origin or say("basis_reference")
        return ", ".join([say(code, origin=origin, name=name, **span), *(say(mark) for mark in marks if mark)])

    def national(self, source: National, name: str, what: str, month: str, factor: Decimal | int = 1) -> Slot:
        say = self.say
        notes = [
            say("basis_national", origin=source.origin or say("basis_reference"), what=say.name(what), month=month)
        ]
        marks = {
            "basis_first_release": source.is_first_release,
            "basis_revised": source.is_revised,
            "basis_derived": source.grade is Grade.SOLVED,
            "basis_unconfirmed": source.is_presumed,
            "basis_second_hand": source.grade is not Grade.SURE,
        }
        notes += [say(code) for code, holds in marks.items() if holds][:1]
        ends = [end * factor for end in source.ranges.get(name, ())]
        spread = (min(ends), max(ends)) if ends else None
        return Slot(source.values[name] * factor, ", ".join(notes), grade=source.grade, spread=spread)

    def quotes(self, month: str, subject: Subject) -> list[Quote]:
        quoted = self.folder.months.get(month)
        found = quoted.quotes.get(subject, []) if quoted else []
        # An unsigned file may be a copy of anyone's, so it has no vote against an issuer.
        return [quote for quote in found if quote.issuers] or found if self.notice.issuer else found

    def from_quote(self, quote: Quote) -> Slot:
        file = next((name for name in quote.files if name != self.file), self.file)
        grade = Grade.OWN if quote.publisher == self.owner.publisher or not quote.issuers else Grade.UNSURE
        return Slot(quote.value, self.say("basis_file", file=file), grade=grade)

    def borrowed(self, month: str, subject: Subject) -> Slot | None:
        """What other notices print, if they all agree."""
        quotes = self.quotes(month, subject)
        is_lent = len(quotes) == 1 and quotes[0].files != (self.file,)
        return self.from_quote(quotes[0]) if is_lent else None

    def trade_price(self, fuel: Fuel, like: Figure) -> Slot | None:
        """As the notice prints it; else as the reference or other notices print it; else as solved."""
        key = fuel, like.month
        if key not in self._trade_prices:
            self._trade_prices[key] = self._find_trade_price(*key)
        return self._trade_prices[key]

    def _find_trade_price(self, fuel: Fuel, month: str) -> Slot | None:
        if printed := self.ledger.every(TRADE_PRICES[fuel], month):
            return printed[0][1]
        known, lent = self.reference.trade_prices.get(month), self.borrowed(month, fuel)
        return lent if lent or not known else self.national(known, fuel, "trade_prices", month)
