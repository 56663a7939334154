"""How a bill misses its contract's price, and which slip would give its amount."""

from decimal import Decimal
from itertools import product
from typing import NamedTuple

from pipeline.bills.charged import Charged, YenLine
from pipeline.bills.contracts import Case, SupplyContract
from pipeline.bills.dues import Authority, Due, Match, Offer


class Miss(NamedTuple):
    case: Case
    match: Match
    line: YenLine
    due: Due
    cause: str
    """The slip that reproduces the amount, if any does."""

    @property
    def yen(self) -> Decimal:
        return self.line.yen - self.case.charged.expected(self.line, self.due.net)

    @property
    def per_kwh(self) -> Decimal:
        return self.yen / (self.case.charged.kwh or 1)


def miss_of(case: Case, contract: SupplyContract) -> Miss | None:
    """None if it fits, or if there is no one price that it could miss."""
    offers = _missed_at_offset(case, contract) or ([] if case.fit else case.left)
    charged = case.charged
    if not offers or not (match := _missed(charged, offers)):
        return None
    cause, line = _slip(charged, match, contract.dues(case, -1) + contract.dues(case, 1))
    dues = [due for due in match.dues if due.net.block_kwh] or match.dues
    undivided = [due for due in dues if not due.net.is_divided] or dues
    return Miss(case, match, line, min(undivided, key=lambda due: _distance(charged, line, due)), cause)


def _missed_at_offset(case: Case, contract: SupplyContract) -> list[Offer]:
    if not contract.offset:
        return []
    offers = contract.offers(case, contract.offset).on(contract.bases)
    return offers if all(isinstance(offer, Match) for offer in offers) and not case.fit_to(offers) else []


def _missed(charged: Charged, offers: list[Offer]) -> Match | None:
    """Of several prices, a bill misses one only if they are all from terms, and it fits none."""
    matches = [offer for offer in offers if isinstance(offer, Match)]
    is_one_price = len(matches) == len(offers) and len({match.dues[0].net for match in matches}) == 1
    if not is_one_price and any(match.authority is Authority.NOTICE or charged.fit(match.dues) for match in matches):
        return None
    return min(matches, key=lambda match: _distance(charged, charged.readings[0], match.dues[0]), default=None)


def _slip(charged: Charged, match: Match, neighbours: list[Due]) -> tuple[str, YenLine]:
    """The cause that explains a reading, with that reading; or else none, with the nearest reading."""
    for line, (cause, rate) in product(charged.readings, match.slips(neighbours)):
        if charged.fits(line, rate) and (line is charged.readings[0] or cause != "relief_omitted"):
            return cause, line
    return "", min(charged.readings, key=lambda line: _distance(charged, line, match.dues[0]))


def _distance(charged: Charged, line: YenLine, due: Due) -> Decimal:
    return abs(line.yen - charged.expected(line, due.net))
