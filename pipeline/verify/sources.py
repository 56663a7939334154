"""Where a notice's missing inputs come from: the reference, the user's terms, or other notices."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import regex

from parsers.model import Figure, Notice
from parsers.notation.characters import fold
from parsers.quantities import TRADE_PRICES, Fuel, Kind, Quantity
from parsers.wording.places import AREAS
from pipeline.messages import Messages
from pipeline.reference.model import National, Reference, Terms
from pipeline.verify.formula import AVERAGE, HUNDRED_YEN, Slot, rounded, shown
from pipeline.verify.ledger import Ledger, voltage_of
from pipeline.verify.trade_prices import FolderPrices

_UTILITY = regex.compile(
    rf"({'|'.join(AREAS)})電力(?:株式会社|\(株\)|送配電|ネットワーク|ミライズ|エナジーパートナー|パワーグリッド|ホールディングス)"
)


@dataclass(frozen=True)
class Context:
    """What is the same for every notice of a run."""

    reference: Reference
    folder: FolderPrices
    say: Messages


class Sources:
    def __init__(self, notice: Notice, file: str, context: Context) -> None:
        self.notice, self.file = notice, file
        self.reference, self.folder, self.say = context.reference, context.folder, context.say
        self.ledger = Ledger(notice, self.say("basis_notice"))
        self._issuers_own = [t for t in self.reference.terms if t.is_issuers_own and t.is_for(notice.issuer, file)]
        self._terms: dict[tuple[object, ...], list[Terms]] = {}
        self._bases: dict[tuple[Terms, str], str] = {}

    def area_of(self, figure: Figure) -> str:
        return figure.area or self.inferred_area

    def is_utility(self, area: str) -> bool:
        match = _UTILITY.match(fold(self.notice.issuer))
        return bool(match and AREAS[match[1]] == area)

    @cached_property
    def inferred_area(self) -> str:
        """The one area whose weights the notice prints, or whose weights turn its prices into its average."""
        if any(figure.area for figure in self.notice.figures):
            return ""
        month = self.notice.month
        printed = {f.quantity: f.value for f in self.notice.figures if f.month == month and f.value is not None}
        known = [t for t in self.reference.terms if t.formula == "fuel" and t.weights and not t.is_issuers_own]
        areas = {
            t.area
            for t in known
            if sum(bool(w) and printed.get(Quantity(Kind.WEIGHT, fuel=f)) == w for f, w in t.weights.items()) > 1
        }
        if (
            not areas
            and not any(Quantity(Kind.WEIGHT, fuel=fuel) in printed for fuel in Fuel)
            and all(TRADE_PRICES[fuel] in printed for fuel in Fuel)
        ):
            for terms in known:
                exact = AVERAGE.exact(*(x for fuel in Fuel for x in (printed[TRADE_PRICES[fuel]], terms.weights[fuel])))
                if terms.first <= month <= terms.last and rounded(exact, HUNDRED_YEN) == printed.get(
                    Quantity(Kind.AVERAGE)
                ):
                    areas.add(terms.area)
        return areas.pop() if len(areas) == 1 else ""

    def terms(self, formula: str, like: Figure, any_month: bool = False) -> list[Terms]:
        """The terms that may govern `like`. An issuer's own, from a terms file, shut out the utility's."""
        key = formula, any_month or like.month, like.area, voltage_of(like.item), like.contract
        if key not in self._terms:
            self._terms[key] = self._find_terms(formula, like, any_month)
        return self._terms[key]

    def _find_terms(self, formula: str, like: Figure, any_month: bool) -> list[Terms]:
        area, voltage = self.area_of(like), voltage_of(like.item)

        def fits(terms: Terms) -> bool:
            in_force = any_month or terms.first <= like.month <= terms.last
            serves = not voltage or any(voltage_of(item) == voltage for item in terms.unit_prices)
            return (
                terms.formula == formula
                and in_force
                and serves
                and terms.contract in ("", like.contract or terms.contract)
            )

        own = [t for t in self._issuers_own if fits(t) and (t.area in ("", area) or not like.area)]
        return own or [t for t in self.reference.terms if t.area == area and not t.is_issuers_own and fits(t)]

    def from_terms(self, value: Decimal, terms: Terms, like: Figure, is_unit_price: bool = False) -> Slot:
        mark = "basis_circular" if like.month in terms.derived_from else "basis_derived"
        key = terms, mark if terms.derived and is_unit_price else ""
        if key not in self._bases:
            name = terms.issuer or terms.files or self.say.name(terms.area)
            code = "basis_island_terms" if terms.formula == "island" else "basis_terms"
            notes = [
                self.say(
                    code,
                    origin=self._origin(terms.origin),
                    name=name,
                    base=shown(terms.base),
                    first=terms.first,
                    last=terms.last,
                )
            ]
            notes += [self.say(key[1])] if key[1] else []
            notes += [self.say("basis_inferred")] if self.inferred_area and not terms.is_issuers_own else []
            self._bases[key] = ", ".join(notes)
        return Slot(value, self._bases[key])

    def national(self, value: Decimal, source: National, what: str, month: str) -> Slot:
        return Slot(
            value, self.say("basis_national", origin=self._origin(source.origin), what=self.say.name(what), month=month)
        )

    def _origin(self, origin: str) -> str:
        return origin or self.say("basis_reference")

    def trade_price(self, fuel: Fuel, like: Figure) -> Slot | None:
        """As the notice prints it; else from the reference; else from other notices, if they all agree."""
        quantity = TRADE_PRICES[fuel]
        if printed := self.ledger.every(quantity, like.month):
            return printed[0][1]
        if known := self.reference.trade_prices.get(like.month):
            return self.national(known.values[fuel], known, "trade_prices", like.month)
        witnesses = self.folder.get((like.month, fuel), [])
        if len(witnesses) == 1:
            return Slot(witnesses[0].value, self.say("basis_file", file=witnesses[0].files[0]))
        return None

    def is_hearsay(self, month: str) -> bool:
        """True if the month's trade prices can come only from other notices."""
        return month not in self.reference.trade_prices and not any(
            self.ledger.every(TRADE_PRICES[fuel], month) for fuel in Fuel
        )
