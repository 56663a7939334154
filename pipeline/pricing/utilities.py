"""A price worked out from terms, with no notice. `calc`, its table and the audit all display `UtilityMonth.prices`."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from msgspec.structs import replace

from parsers.lexicon.facets import Contract
from parsers.lexicon.places import AREAS
from parsers.model import Figure, Notice, Spot
from parsers.quantities import (
    FUEL_PRICE,
    ISLAND_PRICE,
    MARKET_PRICE,
    MINIMUM_BLOCK,
    VOLTAGES,
    Formula,
    Kind,
    Quantity,
    Voltage,
)
from pipeline.messages import Messages
from pipeline.reference.model import Grade, Reference, Terms
from pipeline.results.records import Evidence, Lack, terms_label
from pipeline.verify import formula, market
from pipeline.verify.averages import areas_average
from pipeline.verify.checks import Checks
from pipeline.verify.folder.knowledge import Folder
from pipeline.verify.formula import Calc, Node, Slot
from pipeline.verify.ledger import voltage_of
from pipeline.verify.national import national_relief
from pipeline.verify.relation import Firmness
from pipeline.verify.sources import Context, Sources, is_listed
from pipeline.verify.terms import Tariff


class Worked(NamedTuple):
    """One price under one set of terms."""

    item: str
    contract: str
    terms: str
    average: Decimal | None
    parts: dict[str, Node]
    """`fuel`, and whichever of `island`, `market`, `relief` and `own_discount` apply and are known."""
    missing: tuple[Lack, ...]
    since: str = ""
    """The first month of its terms."""

    @property
    def total(self) -> Calc:
        """The sum of the parts that are known. A month without relief shows none."""
        values = (part.value for name, part in self.parts.items() if part.value or name != "relief")
        return Calc(formula.SUM, *(Slot(value, "") for value in values))

    @property
    def net(self) -> Decimal | None:
        return None if self.missing else self.total.value

    @property
    def evidence(self) -> Evidence:
        if "fuel" not in self.parts:
            return ""
        return "confirmed" if self.grade > Grade.SOLVED else "fitted"

    @property
    def grade(self) -> Grade:
        return min(leaf.grade for part in self.parts.values() for leaf in formula.bearing(part))


_Choices = list[Node] | Lack
_ADDED = {"island": ISLAND_PRICE, "market": MARKET_PRICE}


def _utility_of(area: str) -> str:
    return next(name for name, code in AREAS.items() if code == area) + "電力株式会社"


class UtilityMonth:
    """One area's prices in one month.

    An `issuer` that has terms in the user's file gets those. `market_inputs` stand in place of the market terms.
    """

    def __init__(
        self, reference: Reference, say: Messages, area: str, month: str, issuer: str = "",
        market_inputs: Mapping[Kind, Decimal] | None = None,
    ) -> None:  # fmt: skip
        self.area, self.month = area, month
        self._like = Figure(FUEL_PRICE, None, "", Spot(), month, "", "", area)
        given = [
            replace(self._like, quantity=Quantity(kind, Formula.MARKET), value=value)
            for kind, value in (market_inputs or {}).items()
        ]
        notice = Notice("", [], "", issuer or _utility_of(area), area, month, 1, given)
        self._sources = Sources(notice, "", Context(reference, Folder(), say))
        for slot in self._sources.ledger.slots:
            slot.basis = say("calc_options")
        self._checks, self._tariff = Checks(self._sources), Tariff(self._sources, Formula.FUEL)

    @property
    def items(self) -> list[str]:
        """Every metered one, and the minimum block where the area has one."""
        return [*VOLTAGES, MINIMUM_BLOCK] if self.area in self._sources.reference.blocks else [*VOLTAGES]

    def prices(self, item: str, contract: str = "", tax: str = "") -> list[Worked]:
        """One for each set of terms in force, with and without a cap where they differ. There is always one."""
        like = replace(self._like, item=item, contract=contract, tax=tax)
        in_force = [terms for terms in self._tariff.in_force(like) if self._sources.unit_prices(terms, like)]
        listed = [terms for terms in in_force if is_listed(terms, item, like)] or in_force
        found = [price._replace(since=terms.first) for terms in listed for price in self._on_terms(like, terms)]
        if not found or self._tariff.firmness_of(listed, like) is Firmness.OPEN:
            found += self._with_parts(like, Worked(item, contract, "", None, {}, (self._tariff.lacking(like),)))
        return list({(price.contract, price.terms, price.net, price.missing): price for price in found}.values())

    def rests_on_answer(self, item: str) -> bool:
        """The month's trade prices, or a relief that the item could get, were typed."""
        reference = self._sources.reference
        tables = [reference.trade_prices] if item == Voltage.EXTRA_HIGH else [reference.trade_prices, reference.relief]
        return any(table[self.month].is_typed for table in tables if self.month in table)

    def confirmed_until(self, item: str) -> str:
        """The last month for which the terms are known, if they are only presumed to reach this one."""
        in_force = self._tariff.in_force(replace(self._like, item=item))
        return max((terms.last for terms in in_force if terms.last < self.month), default="")

    def left_out(self, item: str) -> dict[str, list[Node]]:
        """The area's island and market prices that are in none of `prices`. A retailer may pass them on."""
        included = {name for price in self.prices(item) for name in price.parts}
        ways = {name: self._ways(replace(self._like, quantity=price, item=item)) for name, price in _ADDED.items()}
        return {name: found for name, found in ways.items() if name not in included and isinstance(found, list)}

    def _on_terms(self, like: Figure, terms: Terms) -> Iterator[Worked]:
        sources, average = self._sources, areas_average(self._tariff, like, terms)
        base = sources.from_terms(terms.base, terms, like, "base")
        for unit in sources.unit_prices(terms, like):
            label = terms_label(terms.base, unit.value)
            if not average:
                lack = Lack("missing_trade_prices" if terms.weights else "missing_weights", like.month)
                yield from self._with_parts(like, Worked(like.item, terms.contract, label, None, {}, (lack,)))
                continue
            for contract, cap in self._caps(like, terms, average):
                fuel = formula.adjustment(average, base, unit, cap)
                yield from self._with_parts(like, Worked(like.item, contract, label, average.value, {"fuel": fuel}, ()))

    def _caps(self, like: Figure, terms: Terms, average: Node) -> list[tuple[str, Node | None]]:
        """Each contract with its cap. Where the cap bites at low voltage, a free contract is listed without it."""
        caps = [cap for cap in self._tariff.caps(replace(like, contract=""), [terms]) if cap]
        if not caps or average.value <= caps[0].value:
            return [(terms.contract, None)]
        may_drop_it = None in self._tariff.caps(replace(like, contract=Contract.FREE), [terms])
        if voltage_of(like.item) != Voltage.LOW or terms.contract or not may_drop_it:
            return [(terms.contract, caps[0])]
        both: list[tuple[str, Node | None]] = [(Contract.REGULATED, caps[0]), (Contract.FREE, None)]
        return [(contract, cap) for contract, cap in both if like.contract in ("", contract)]

    def _with_parts(self, like: Figure, price: Worked) -> Iterator[Worked]:
        sources = self._sources
        parts = {"relief": self._relief(like)}
        if sources.is_island_due(like) or self._has_own(Formula.ISLAND, like):
            parts["island"] = self._ways(replace(like, quantity=ISLAND_PRICE))
        is_market_given = bool(sources.notice.figures) or self._has_own(Formula.MARKET, like)
        if is_market_given or market.is_due(sources, like, price.terms):
            parts["market"] = self._ways(replace(like, quantity=MARKET_PRICE))
        if discount := market.own_discount(sources, like):
            parts["own_discount"] = [discount]
        missing = (*price.missing, *(part for part in parts.values() if isinstance(part, Lack)))
        known = {name: part for name, part in parts.items() if isinstance(part, list)}
        for choice in product(*known.values()):
            yield price._replace(parts=price.parts | dict(zip(known, choice, strict=True)), missing=missing)

    def _has_own(self, part: Formula, like: Figure) -> bool:
        return any(terms.is_issuers_own for terms in self._sources.terms(part, like))

    def _ways(self, like: Figure) -> _Choices:
        expected = self._checks.expect(like)
        assert expected and expected.missing
        return list({way.value: way for way in expected.ways}.values()) or expected.missing

    def _relief(self, like: Figure) -> _Choices:
        """One that is only announced is not known."""
        slots, known = national_relief(self._sources, like), self._sources.reference.relief_in(like.month, like.area)
        if not slots or slots[0].spread or (known and known.is_presumed and slots[0].value):
            return Lack("missing_relief", like.month)
        return [slots[0]]
