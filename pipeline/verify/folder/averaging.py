"""A month's average fuel price by some terms, from the reference and from what the folder's notices quote."""

from decimal import Decimal

from parsers.quantities import Formula, Fuel
from pipeline.reference.model import Reference, Terms
from pipeline.verify import formula
from pipeline.verify.folder.quotes import Quoted


def average_by(reference: Reference, months: dict[str, Quoted], terms: Terms, month: str) -> tuple[Decimal | None, int]:
    """The average, and by how many hundreds of yen it may be off."""
    known, quoted = reference.trade_prices.get(month), months.get(month)
    total, slack = Decimal(0), 1 if terms.ranges.keys() & set(Fuel) else 0
    for fuel, weight in terms.weights.items():
        quotes = quoted.quotes.get(fuel, []) if quoted else []
        if len(quotes) == 1:
            total += weight * quotes[0].value
        elif known:
            total += weight * known.values[fuel]
            if fuel in known.ranges:
                slack = max(slack, 3 if terms.formula is Formula.ISLAND else 1)
        elif weight:
            return None, 0
    return formula.rounded(total, formula.HUNDRED_YEN) if terms.weights else None, slack
