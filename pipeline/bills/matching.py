"""The prices that may be a bill's: its issuer's notices come first, and then the utility's terms."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cache

from parsers.grouping import grouped
from parsers.lexicon.facets import Area, Contract
from parsers.quantities import MINIMUM_BLOCK, VOLTAGES, Voltage
from pipeline.bills.dues import Authority, Basis, Due, Match, NoMatch, Offer, Offers, Rate
from pipeline.bills.fields import PARTS
from pipeline.bills.notices import Notices
from pipeline.bills.supply import Supply, homes_of
from pipeline.messages import Messages
from pipeline.pricing.utilities import UtilityMonth, Worked
from pipeline.reference.derived import tax_factor
from pipeline.reference.model import Grade, Reference
from pipeline.review.prices import Price
from pipeline.verify.formula import bases_of, bounds, shown


class PriceBook:
    def __init__(self, prices: list[Price], reference: Reference, command: str, say: Messages) -> None:
        """`command` is the one that shows the questions of the notices."""
        self.reference, self.command, self._say = reference, command, say
        self._notices = Notices(prices, reference.blocks, command, say)
        self._month = cache(lambda area, month, issuer: UtilityMonth(reference, say, area, month, issuer))
        self._worked = cache(lambda prices, item, contract, tax: prices.prices(item, contract, tax))
        self.spelling, self.offers = cache(self._notices.spelling), cache(self._offers)

    def _offers(self, supply: Supply, month: str) -> Offers:
        offers = self._notices.offers(supply, month)
        if isinstance(offers, NoMatch):
            offers = self._without_notice(supply, month, offers.message)
        if supply.tax != "included":
            offers = self._with_tax_taken_off(offers, month)
        for match in (offer for offer in offers if isinstance(offer, Match) and offer.is_divided):
            match.dues[:0] = self._utilitys_untaxed(supply, month, match, offers)
        if supply.tax == "excluded":
            offers = [offer for offer in offers if offer.basis.tax != "included"]
        for match in (offer for offer in offers if isinstance(offer, Match) and offer.unknown_block):
            match.dues = [
                due._replace(net=due.net._replace(leeway=max(due.net.leeway, Decimal(1)))) for due in match.dues
            ]
        return Offers(offers)

    def _with_tax_taken_off(self, offers: list[Offer], month: str) -> list[Offer]:
        """A tariff has prices of its own without tax. An office may instead divide the amount that it was billed."""
        by_basis, factor = {offer.basis: offer for offer in offers}, tax_factor(month)

        def divided(dues: list[Due]) -> list[Due]:
            return [
                Due(due.net.divided(factor), {name: part.divided(factor) for name, part in due.parts.items()},
                    self._say("bill_divided", factor=factor, working=due.working), due.spread)
                for due in dues
            ]  # fmt: skip

        for offer in (offer for offer in offers if offer.basis.tax == "included"):
            basis = offer.basis._replace(tax="excluded")
            twin = by_basis.get(basis)
            if isinstance(offer, NoMatch):
                by_basis.setdefault(basis, offer._replace(basis=basis))
            elif isinstance(twin, Match):
                twin.dues += divided(offer.dues)
            elif not twin or twin.reason != "bill_price_held":
                dues, others = divided(offer.dues), divided(offer.others)
                by_basis[basis] = replace(offer, basis=basis, dues=dues, others=others, is_divided=True)
        return list(by_basis.values())

    def _utilitys_untaxed(self, supply: Supply, month: str, match: Match, offers: list[Offer]) -> list[Due]:
        """Where a notice gives the utility's price with tax, the utility's price without tax goes with it."""
        _, area, item, _, _ = match.basis
        is_likely = supply.tax or item != Voltage.LOW
        if match.authority is not Authority.NOTICE or not is_likely or area not in tuple(Area) or not item:
            return []
        taxed = next(each for each in offers if each.basis == match.basis._replace(tax="included"))
        with_tax, without = (supply._replace(area=area, item=item, tax=tax) for tax in ("included", "excluded"))
        nets = {due.net.per_kwh for due in taxed.dues} if isinstance(taxed, Match) else set()
        same = {_lineage(price) for price in self._prices(with_tax, month, item) if price.net in nets}
        twins = [price for price in self._prices(without, month, item) if _lineage(price) in same]
        return self._dues(without, month, [price for price in twins if price.net is not None])

    def _without_notice(self, supply: Supply, month: str, why: str) -> list[Offer]:
        areas = (supply.area,) if supply.area else homes_of(supply.issuer) or (self._notices.area_of(supply.issuer),)
        if not set(areas) <= set(Area):
            return [NoMatch("bill_no_area", f"{why} {self._say('bill_no_area')}")]
        items = [supply.item] if supply.item else VOLTAGES
        taxes = ["included"] if supply.tax == "included" else ["included", "excluded"]
        supplies = (supply._replace(area=area, item=item, tax=tax) for tax in taxes for area in areas for item in items)
        return [offer for each in supplies for offer in self._by_terms(each, month, why)]

    def _by_terms(self, supply: Supply, month: str, why: str) -> Iterator[Offer]:
        """For a supply whose area, voltage and tax basis are given: a price with the cap, and one without."""
        worked = self._prices(supply, month, supply.item)
        known = [price for price in worked if price.net is not None]
        basis = Basis("", supply.area, supply.item, "", supply.tax)
        if not known:
            missing = next(lack for price in worked for lack in price.missing).words(self._say)
            yield NoMatch("bill_no_terms", f"{why} {self._say('bill_no_terms', missing=missing)}", basis)
        for plan, prices in grouped(known, lambda price: price.contract).items():
            authority = self._authority(supply, [*prices, *(price for price in worked if price.net is None)])
            sources = dict.fromkeys(
                text for price in prices for part in price.parts.values() for text in bases_of(part)
            )
            dues = self._dues(supply, month, prices)
            match = Match(
                basis._replace(plan=plan), authority, self.spelling(supply.issuer), " | ".join(sources), dues, why
            )
            others = (self._prices(supply._replace(plan=""), month, item) for item in VOLTAGES)
            match.others = self._dues(
                supply, month, [price for each in others for price in each if price.net is not None]
            )
            if supply.may_have_block and supply.item == Voltage.LOW and not dues[0].net.block_kwh:
                match.unknown_block = self.reference.blocks.get(supply.area, Decimal(0))
            yield match

    def _has_own_terms(self, supply: Supply) -> bool:
        return any(terms.issuer and terms.is_for(supply.issuer, "") for terms in self.reference.issuers_own)

    def _authority(self, supply: Supply, worked: list[Worked]) -> Authority:
        """A utility's free plans may have terms that the reference lacks, so only its regulated ones are sure."""
        if not supply.is_utilitys:
            return Authority.DERIVED_TERMS if self._has_own_terms(supply) else Authority.ANOTHERS_TERMS
        is_printed = all(price.net is not None and price.grade is Grade.SURE for price in worked)
        is_standard = supply.is_regulated and supply.tax != "excluded"
        return Authority.PRINTED_TERMS if is_printed and is_standard else Authority.DERIVED_TERMS

    def _prices(self, supply: Supply, month: str, item: str) -> list[Worked]:
        prices = self._month(supply.area, month, supply.issuer if self._has_own_terms(supply) else "")
        worked: list[Worked] = self._worked(prices, item, Contract.REGULATED if supply.is_regulated else "", supply.tax)
        return worked

    def _dues(self, supply: Supply, month: str, prices: list[Worked]) -> list[Due]:
        kwh = self.reference.blocks.get(supply.area)
        blocks = self._prices(supply, month, MINIMUM_BLOCK) if kwh and supply.may_have_block else []
        dues = []
        for price in prices:
            due = self._due(price, supply)
            dues += [due.with_block(self._due(b, supply), kwh) for b in blocks if kwh and _is_block_of(b, price)]
            dues.append(due)
        return dues

    def _due(self, price: Worked, supply: Supply) -> Due:
        say, net = self._say, price.net or Decimal(0)
        parts = {name: Rate(part.value) for name, part in price.parts.items() if name in PARTS}
        terms = " + ".join(f"{say(f'part_{name}')} {shown(part.value)}" for name, part in price.parts.items())
        code = "bill_by_utility" if supply.is_utilitys else "bill_follows_utility"
        if self._has_own_terms(supply):
            code = "bill_by_own_terms"
        spread = sum((high - low for low, high in map(bounds, price.parts.values())), Decimal(0))
        return Due(Rate(net), parts, say(code, terms=price.terms, sum=f"{terms} = {shown(net)}"), spread)


def _lineage(price: Worked) -> tuple[str, str]:
    """Its contract and its base fuel price, which its minimum block and its twin without tax share."""
    return price.contract, price.terms.partition("/")[0]


def _is_block_of(block: Worked, price: Worked) -> bool:
    return price.item == Voltage.LOW and block.net is not None and _lineage(block) == _lineage(price)
