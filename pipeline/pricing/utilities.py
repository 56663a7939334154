"""The utilities' prices, worked out from the reference with no notice."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from msgspec.structs import replace

from parsers.lexicon.facets import Contract
from parsers.lexicon.places import AREAS
from parsers.model import Figure, Notice, Spot
from parsers.quantities import FUEL_PRICE, ISLAND_PRICE, MARKET_PRICE, Formula, Voltage
from pipeline.messages import Messages
from pipeline.reference.model import Grade, Reference, Terms
from pipeline.results.records import Evidence, Lack, terms_label
from pipeline.verify import formula, market
from pipeline.verify.averages import areas_average
from pipeline.verify.checks import Checks
from pipeline.verify.folder.knowledge import Folder
from pipeline.verify.formula import Node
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

    @property
    def net(self) -> Decimal | None:
        return None if self.missing else sum((part.value for part in self.parts.values()), Decimal(0))

    @property
    def evidence(self) -> Evidence:
        if "fuel" not in self.parts:
            return ""
        return "confirmed" if self.grade > Grade.SOLVED else "fitted"

    @property
    def grade(self) -> Grade:
        return min(leaf.grade for part in self.parts.values() for leaf in formula.bearing(part))


_Choices = list[Node] | Lack


def utility_of(area: str) -> str:
    return next(name for name, code in AREAS.items() if code == area) + "電力株式会社"


class UtilityMonth:
    """One area's prices in one month. An `issuer` that has terms in the user's file gets those."""

    def __init__(self, reference: Reference, say: Messages, area: str, month: str, issuer: str = "") -> None:
        notice = Notice("", [], "", issuer or utility_of(area), area, month, 1, [])
        self._sources = Sources(notice, "", Context(reference, Folder(), say))
        self._checks, self._tariff = Checks(self._sources), Tariff(self._sources, Formula.FUEL)
        self._like = Figure(FUEL_PRICE, None, "", Spot(), month, "", "", area)

    def prices(self, item: str, contract: str = "", tax: str = "") -> list[Worked]:
        """One for each set of terms in force, with and without a cap where they differ. There is always one."""
        like = replace(self._like, item=item, contract=contract, tax=tax)
        in_force = [terms for terms in self._tariff.in_force(like) if self._sources.unit_prices(terms, like)]
        listed = [terms for terms in in_force if is_listed(terms, item, like)] or in_force
        found = [price for terms in listed for price in self._on_terms(like, terms)]
        if not found or self._tariff.firmness_of(listed, like) is Firmness.OPEN:
            found.append(Worked(item, contract, "", None, {}, (self._tariff.lacking(like),)))
        return list({(price.contract, price.terms, price.net, price.missing): price for price in found}.values())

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
        if voltage_of(like.item) != Voltage.LOW or terms.contract:
            return [(terms.contract, caps[0])]
        both: list[tuple[str, Node | None]] = [(Contract.REGULATED, caps[0]), (Contract.FREE, None)]
        return [(contract, cap) for contract, cap in both if like.contract in ("", contract)]

    def _with_parts(self, like: Figure, price: Worked) -> Iterator[Worked]:
        sources = self._sources
        parts = {"relief": self._relief(like)}
        if sources.is_island_due(like):
            parts["island"] = self._ways(replace(like, quantity=ISLAND_PRICE))
        if market.is_due(sources, like, price.terms):
            parts["market"] = self._ways(replace(like, quantity=MARKET_PRICE))
        if discount := market.own_discount(sources, like):
            parts["own_discount"] = [discount]
        missing = (*price.missing, *(part for part in parts.values() if isinstance(part, Lack)))
        known = {name: part for name, part in parts.items() if isinstance(part, list)}
        for choice in product(*known.values()):
            yield price._replace(parts=price.parts | dict(zip(known, choice, strict=True)), missing=missing)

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
