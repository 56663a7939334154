"""The tariff's arithmetic, as expressions that can be evaluated again and can show their working."""

from collections.abc import Callable, Mapping
from decimal import (
    ROUND_DOWN,
    ROUND_HALF_EVEN,
    ROUND_HALF_UP,
    Context,
    Decimal,
    DivisionByZero,
    InvalidOperation,
    Overflow,
)
from functools import lru_cache
from itertools import product
from operator import attrgetter, mul, sub, truediv
from typing import Any, NamedTuple

from msgspec import Struct

from parsers.model import Figure
from parsers.quantities import Fuel
from pipeline.reference.model import Grade, Range

ARITHMETIC = Context(28, ROUND_HALF_EVEN, -999999, 999999, 1, 0, [], [InvalidOperation, DivisionByZero, Overflow])
"""Python's default context, spelled out: a run uses it whatever the caller has set."""

SEN = Decimal("0.01")
YEN = Decimal(1)
HUNDRED_YEN = Decimal("1E2")


def rounded(value: Decimal, step: Decimal, mode: str = ROUND_HALF_UP) -> Decimal:
    """To a multiple of `step`, a power of ten. Ties go away from zero."""
    result = value.quantize(step, mode)
    return result.quantize(YEN) if step > YEN else result


def shown(value: Decimal) -> str:
    return format(value if value else abs(value), ",f")


def _shortened(exact: Decimal) -> str:
    """A quotient may have no end."""
    return shown(exact.normalize()) if exact == round(exact, 10) else f"{exact:,.4f}…"


_value = attrgetter("value")


class Operation(NamedTuple):
    exact: Callable[..., Decimal]
    template: Callable[..., str]
    step: Decimal | None = None
    mode: str = ROUND_HALF_UP


class Slot(Struct, eq=False, gc=False):
    """A number in a calculation, with its source: a printed figure, or a value from the reference.

    The diagnosis tries other values in it, to see which checks they mend.
    """

    value: Decimal
    basis: str
    figure: Figure | None = None
    grade: Grade = Grade.SURE
    spread: Range | None = None

    def leaves(self) -> list["Slot"]:
        return [self]

    def working(self) -> str:
        return ""


class Calc:
    __slots__ = ("args", "operation", "tag")

    def __init__(self, operation: Operation, *args: "Node", tag: str = "") -> None:
        self.operation, self.args, self.tag = operation, args, tag

    @property
    def exact(self) -> Decimal:
        return self.operation.exact(*map(_value, self.args))

    @property
    def value(self) -> Decimal:
        exact, _, step, mode = self.operation
        result = exact(*map(_value, self.args))
        return rounded(result, step, mode) if step else result

    def leaves(self) -> list[Slot]:
        return [leaf for arg in self.args for leaf in arg.leaves()]

    def working(self) -> str:
        """Each step with its numbers filled in, the innermost first."""
        compute, template, step, mode = self.operation
        values = list(map(_value, self.args))
        exact = compute(*values)
        result = rounded(exact, step, mode) if step else exact
        answer = shown(result) if result == exact else f"{_shortened(exact)} → {shown(result)}"
        inner = [arg.working() for arg in self.args if isinstance(arg, Calc)]
        if self.operation is SUM and len(values) == 1 and inner:
            return inner[0]
        return "; ".join([*dict.fromkeys(inner), f"{template(*map(shown, values))} = {answer}"])


Node = Slot | Calc


def bearing(node: Node) -> list[Slot]:
    """The inputs that count: not a cap that the average stays under."""
    if isinstance(node, Slot):
        return [node]
    if node.operation is CAPPED and node.args[0].value < node.args[1].value:
        return bearing(node.args[0])
    return [leaf for arg in node.args for leaf in bearing(arg)]


def uses(node: Node, operation: Operation) -> bool:
    return isinstance(node, Calc) and (node.operation is operation or any(uses(arg, operation) for arg in node.args))


def bounds(node: Node) -> Range:
    """The least and the most that it can be, given the spread of its inputs. Every formula is monotonic in each."""
    if isinstance(node, Slot):
        return node.spread or (node.value, node.value)
    exact, _, step, mode = node.operation
    corners = [exact(*args) for args in product(*[set(bounds(arg)) for arg in node.args])]
    low, high = min(corners), max(corners)
    return (rounded(low, step, mode), rounded(high, step, mode)) if step else (low, high)


def bases_of(node: Node) -> list[str]:
    """Where its inputs came from, each source once, in its fullest wording."""
    return list(_fullest(tuple([leaf.basis for leaf in node.leaves()])))


@lru_cache(maxsize=4096)
def _fullest(bases: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(
        b for b in dict.fromkeys(bases) if b and not any(other != b and other.startswith(b) for other in bases)
    )


def _weighted(*pairs: Decimal) -> Decimal:
    return sum(map(mul, pairs[::2], pairs[1::2]), Decimal(0))


def _show_weighted(*pairs: str) -> str:
    return " + ".join(f"{price} × {weight}" for price, weight in zip(pairs[::2], pairs[1::2], strict=True))


def _show_sum(first: str, *others: str) -> str:
    return " ".join([first, *(f"− {term[1:]}" if term.startswith("-") else f"+ {term}" for term in others)])


def _show_difference(left: str, right: str) -> str:
    return f"{left} − ({right})" if right.startswith("-") else f"{left} − {right}"


def _total(*terms: Decimal) -> Decimal:
    return sum(terms[1:], terms[0])


def _within_reach(gap: Decimal, other_gap: Decimal, other_price: Decimal, printed: Decimal) -> Decimal:
    """The price nearest `printed` among those whose base unit price would also give `other_price`."""
    half = Decimal("0.00499999")
    units = [max((other_price + slack) / other_gap, Decimal(0)) for slack in (-half, half)]
    low, high = sorted(rounded(gap * unit, SEN) for unit in units)
    return min(max(printed, low), high)


AVERAGE = Operation(_weighted, _show_weighted, HUNDRED_YEN)
"""Takes a price and its weight for each fuel."""
CAPPED = Operation(min, "min({}, {})".format)
ADJUSTMENT = Operation(lambda average, base, unit: (average - base) * unit / 1000, "({} − {}) × {} ÷ 1,000".format, SEN)
PRODUCT = Operation(mul, "{} × {}".format, SEN)
PRODUCT_CUT = PRODUCT._replace(step=YEN, mode=ROUND_DOWN)
NEARER_EDGE = Operation(lambda average, low, high: min(max(average, low), high), "min(max({}, {}), {})".format)
"""The base that applies where the base is a band: inside it, the average itself."""
MARKET = Operation(lambda average, base, factor: (average - base) * factor, "({} − {}) × {}".format, SEN)
MEAN = Operation(truediv, "{} ÷ {}".format, SEN)
MARKET_AVERAGE = AVERAGE._replace(step=SEN)
SUM = Operation(_total, _show_sum)
SUM_OF_CONTRIBUTIONS = SUM._replace(step=HUNDRED_YEN)
SUM_CUT = SUM._replace(step=YEN, mode=ROUND_DOWN)
DIFFERENCE = Operation(sub, _show_difference)
DEDUCTION = Operation(lambda amount: -abs(amount), "−|{}|".format)
SAME_UNIT_PRICE = Operation(_within_reach, "{0} × ({2} ÷ {1})".format)
"""Takes this month's gap to the base, another month's gap and price, and this month's printed price."""


def adjustment(average: Node, base: Node, unit: Node, cap: Node | None = None, tag: str = "") -> Calc:
    return Calc(ADJUSTMENT, capped(average, cap), base, unit, tag=tag)


def weighted_sum(prices: Mapping[Any, Decimal], weights: Mapping[Fuel, Decimal]) -> Decimal:
    """The average before rounding."""
    return sum((prices[fuel] * weight for fuel, weight in weights.items()), Decimal(0))


def price_of(average: Decimal, base: Decimal, unit: Decimal) -> Decimal:
    return rounded(ADJUSTMENT.exact(average, base, unit), SEN)


def capped(average: Node, cap: Node | None) -> Node:
    return Calc(CAPPED, average, cap) if cap else average


def to_places(calc: Calc, printed: Decimal, mode: str = ROUND_HALF_UP) -> Calc:
    """The same expression before its rounding, to as many places as `printed` shows."""
    step = YEN.scaleb(int(printed.as_tuple().exponent))
    return Calc(calc.operation._replace(step=step, mode=mode), *calc.args)
