"""Finding a bill's price: its issuer's notice comes first, and then the utility's terms."""

from decimal import Decimal
from functools import cache

from parsers.lexicon.facets import Area, Contract
from parsers.notation.dates import shift
from parsers.quantities import MINIMUM_BLOCK, VOLTAGES, Voltage
from pipeline.bills.dues import Authority, Due, Match, NoMatch, Rate
from pipeline.bills.fields import PARTS
from pipeline.bills.notices import Notices
from pipeline.bills.supply import Supply
from pipeline.messages import Messages
from pipeline.pricing.utilities import UtilityMonth, Worked
from pipeline.reference.model import Grade, Reference
from pipeline.review.prices import Price
from pipeline.verify.formula import shown


class PriceBook:
    def __init__(self, prices: list[Price], reference: Reference, say: Messages) -> None:
        self._reference, self._say = reference, say
        self._notices = Notices(prices, reference.blocks, say)
        self._month = cache(lambda area, month, issuer: UtilityMonth(reference, say, area, month, issuer))
        self.spelling, self.match = cache(self._notices.spelling), cache(self._match)

    def _match(self, supply: Supply, month: str) -> Match | NoMatch:
        found = self._notices.match(supply, month)
        if isinstance(found, Match) or found.reason != "bill_no_notice":
            return found
        area = supply.area or supply.home or self._notices.area_of(supply.issuer)
        if area not in tuple(Area):
            return NoMatch("bill_no_area", f"{found.message} {self._say('bill_no_area')}")
        return self._by_terms(supply._replace(area=area), month, found.message)

    def _by_terms(self, supply: Supply, month: str, why: str) -> Match | NoMatch:
        worked = self._worked(supply, month)
        dues = self._dues(supply, month)
        if not dues:
            missing = next(lack for price in worked for lack in price.missing).words(self._say)
            message = f"{why} {self._say('bill_no_terms', missing=missing)}"
            return NoMatch("bill_no_terms", message, supply.area, supply.item)
        match = Match(self._authority(supply, worked), self.spelling(supply.issuer), supply.area, why, dues)
        match.neighbours = {by: near for by in (-1, 1) if (near := self._dues(supply, shift(month, by)))}
        match.others = self._dues(supply._replace(item="", plan=""), month)
        if supply.may_have_block and supply.item in ("", Voltage.LOW) and not dues[0].net.block_kwh:
            match.unknown_block = self._reference.blocks.get(supply.area, Decimal(0))
        return match

    def _has_own_terms(self, supply: Supply) -> bool:
        return any(terms.issuer and terms.is_for(supply.issuer, "") for terms in self._reference.issuers_own)

    def _authority(self, supply: Supply, worked: list[Worked]) -> Authority:
        """A utility's free plans may have terms that the reference lacks, so only its regulated ones are sure."""
        if supply.home != supply.area:
            return Authority.DERIVED_TERMS if self._has_own_terms(supply) else Authority.ANOTHERS_TERMS
        is_printed = all(price.net is not None and price.grade is Grade.SURE for price in worked)
        is_standard = _is_regulated(supply) and supply.tax != "excluded"
        return Authority.PRINTED_TERMS if is_printed and is_standard else Authority.DERIVED_TERMS

    def _worked(self, supply: Supply, month: str, only_item: str = "") -> list[Worked]:
        prices = self._month(supply.area, month, supply.issuer if self._has_own_terms(supply) else "")
        contract = Contract.REGULATED if _is_regulated(supply) else ""
        items = [only_item or supply.item] if only_item or supply.item else VOLTAGES
        taxes = ["included", "excluded"] if supply.may_be_untaxed else [supply.tax or "included"]
        return [price for item in items for tax in taxes for price in prices.prices(item, contract, tax)]

    def _dues(self, supply: Supply, month: str) -> list[Due]:
        kwh = self._reference.blocks.get(supply.area)
        blocks = self._worked(supply, month, MINIMUM_BLOCK) if kwh and supply.may_have_block else []
        dues = []
        for price in (price for price in self._worked(supply, month) if price.net is not None):
            due = self._due(price, supply)
            dues += [due.with_block(self._due(b, supply), kwh) for b in blocks if kwh and _is_block_of(b, price)]
            dues.append(due)
        return dues

    def _due(self, price: Worked, supply: Supply) -> Due:
        say, net = self._say, price.net or Decimal(0)
        parts = {name: Rate(part.value) for name, part in price.parts.items() if name in PARTS}
        terms = " + ".join(f"{say(f'part_{name}')} {shown(part.value)}" for name, part in price.parts.items())
        code = "bill_by_utility" if supply.home == supply.area else "bill_follows_utility"
        if self._has_own_terms(supply):
            code = "bill_by_own_terms"
        which = f"{say.name(supply.area)} {say.name(price.item)} {say.name(price.contract)} {price.terms}"
        return Due(
            Rate(net), parts, price.item, say(code, terms=" ".join(which.split()), sum=f"{terms} = {shown(net)}")
        )


def _is_regulated(supply: Supply) -> bool:
    """A utility's 従量電灯 is, and so has the cap."""
    return supply.home == supply.area and "従量電灯" in supply.plan


def _is_block_of(block: Worked, price: Worked) -> bool:
    is_on_same_base = block.terms.partition("/")[0] == price.terms.partition("/")[0]
    return price.item == Voltage.LOW and block.net is not None and block.contract == price.contract and is_on_same_base
