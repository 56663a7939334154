"""Finding the fewest figures whose correction would make every check hold.

Corrections are tried on the slots only. What was read, and so `figures.csv`, never changes.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal

from parsers.model import Figure
from parsers.quantities import CheckCode, Formula, Kind, Quantity
from pipeline.verify.causes import SHARED, causes_of
from pipeline.verify.formula import YEN, Node, Slot
from pipeline.verify.ledger import Ledger
from pipeline.verify.relation import Firmness, Relation

_IN_HUNDREDS = {
    Quantity(kind, f) for kind in (Kind.AVERAGE, Kind.BASE, Kind.CAP) for f in (Formula.FUEL, Formula.ISLAND)
}
_MOST_TO_WEIGH = 300
"""With more failures than this, nothing is gained by seeking one culprit: each stands for itself."""


@dataclass(eq=False)
class Blame:
    """A printed figure that is held to be wrong, with its right value and the checks that correcting it mends."""

    figure: Figure
    slot: Slot
    relation: Relation | None
    """The check that shows it; None where it contradicts its own repetition."""
    expected: Decimal | None
    """None if more than one value would mend the notice."""
    way: Node | None = None
    working: str = ""
    causes: list[str] = field(default_factory=list)
    mended: list[Relation] = field(default_factory=list)
    """The other checks that fail because of it."""
    followers: list[Relation] = field(default_factory=list)
    """The checks that hold only because the mistake was carried on."""
    leader: "Blame | None" = None
    """The blame that reports the slip which this figure shares."""


@dataclass
class Diagnosis:
    blames: list[Blame] = field(default_factory=list)
    doubts: dict[Relation, str] = field(default_factory=dict)
    """Failed checks that prove no misprint, with their message."""
    followers: dict[Relation, Blame] = field(default_factory=dict)
    fitting: dict[Relation, Node | None] = field(default_factory=dict)
    """For each check, the way that fits once the blamed figures are corrected."""


@contextmanager
def _trying(slot: Slot, value: Decimal) -> Iterator[None]:
    printed, slot.value = slot.value, value
    try:
        yield
    finally:
        slot.value = printed


def diagnose(relations: list[Relation], ledger: Ledger) -> Diagnosis:
    """`relations` come inputs first, and every one has at least one way."""
    result = Diagnosis(_choose_among_repeats(relations, ledger))
    result.fitting = {relation: relation.fitting() for relation in relations}
    failing = [relation for relation, way in result.fitting.items() if way is None]
    if not failing:
        return result
    users: dict[Slot, list[Relation]] = {}
    for relation in relations:
        for slot in (relation.target, *relation.inputs()):
            users.setdefault(slot, []).append(relation)
    result.doubts = {r: message for r in failing if (message := _doubt(r, result.fitting))}
    corrected = len(result.blames)
    while any(relation not in result.doubts for relation in failing):
        blame = _best_correction(failing, result.doubts, users)
        result.blames.append(blame)
        failing = [r for r in failing if r is not blame.relation and r.fitting() is None]
    result.doubts = {relation: message for relation, message in result.doubts.items() if relation in failing}
    _trace_followers(result, result.blames[corrected:], relations)
    _name_causes(result.blames)
    return result


def _choose_among_repeats(relations: list[Relation], ledger: Ledger) -> list[Blame]:
    """Of a figure printed with several values, trust the one that the most checks bear out.

    A sentence never overrides a table.
    """
    blames = []
    for slot, rivals in ledger.rivals.items():
        assert slot.figure

        def standing(figure: Figure, slot: Slot = slot) -> tuple[bool, int, int, bool]:
            if figure.value is None:
                return False, -1, 0, False
            with _trying(slot, figure.value):
                borne_out = sum(r.fitting() is not None for r in relations)
            return not figure.in_sentence, borne_out, figure.times, not figure.prose

        figures = [slot.figure, *rivals]
        slot.figure = max(figures, key=standing)
        slot.value = slot.value if slot.figure.value is None else slot.figure.value
        own = next((relation for relation in relations if relation.target is slot), None)
        for figure in figures:
            if figure is not slot.figure:
                way = own.fitting() if own else None
                slips = own.expectation.slips() if own else ()
                causes = causes_of(figure.value, slot.value, way, slips) if figure.value is not None else []
                blames.append(Blame(figure, slot, None, slot.value, way, way.working() if way else "", causes))
    return blames


def _doubt(relation: Relation, fitting: dict[Relation, Node | None]) -> str:
    """The message for a failure that proves no misprint; empty for one that does."""
    expectation, printed, figure = relation.expectation, relation.target.value, relation.target.figure
    if excuse := next((message for message, value in expectation.excuses() if value == printed), ""):
        return excuse
    if not relation.is_sure:
        return "" if expectation.is_contradicted() else expectation.doubt
    if expectation.firmness == Firmness.PRESUMED and figure:
        kin = [
            way is not None
            for other, way in fitting.items()
            if other.check in (relation.check, CheckCode.AVERAGE)
            and other.target.figure
            and other.target.figure.month == figure.month
        ]
        causes = {cause for way in expectation.ways for cause in _causes(relation, way)}
        if 2 * sum(kin) >= len(kin) or causes - {"wrong_terms"}:
            return ""
    return "" if expectation.firmness == Firmness.FIRM else expectation.doubt


def _best_result(
    weighed: list[Relation], failing: set[Relation], doubts: dict[Relation, str], users: dict[Slot, list[Relation]]
) -> tuple[list[Relation], Relation, Node]:
    """The checks that are mended, the check whose result is corrected to mend them, and the way to its right value."""

    def mended(slot: Slot, value: Decimal) -> list[Relation]:
        with _trying(slot, value):
            found = [r for r in users[slot] if r in failing and r.fitting() is not None]
        return found if any(r not in doubts for r in found) else []

    options = [(mended(r.target, way.value), r, way) for r in weighed for way in r.expectation.ways]
    fixed, relation, _ = max(options, key=lambda option: len(option[0]))
    as_good = [way for found, other, way in options if other is relation and len(found) == len(fixed)]
    return fixed, relation, max(as_good, key=lambda way: bool(_causes(relation, way)))


def _on_an_input(suspect: Slot, solved: list[Decimal], users: list[Relation], failing: Relation) -> Blame:
    """`solved` are the values of the input that mend its checks. Only a single one is known to be right."""
    assert suspect.figure
    relation = next((r for r in users if r.target is suspect), failing)
    if len(solved) > 1:
        return Blame(suspect.figure, suspect, relation, None)
    return Blame(suspect.figure, suspect, relation, solved[0], causes=causes_of(suspect.value, solved[0], None, ()))


def _best_correction(failing: list[Relation], doubts: dict[Relation, str], users: dict[Slot, list[Relation]]) -> Blame:
    """Apply the one correction that mends the most checks. A tie goes to the figure furthest upstream."""
    open_checks = set(failing)

    weighed = failing if len(failing) <= _MOST_TO_WEIGH else [next(r for r in failing if r not in doubts)]
    fixed, relation, way = _best_result(weighed, open_checks, doubts, users)
    slot, value = relation.target, way.value
    assert slot.figure
    blame = Blame(slot.figure, slot, relation, value, way, way.working(), _causes(relation, way))
    for suspect in dict.fromkeys(s for r in weighed if r not in doubts for s in r.inputs()):
        binding = [r for r in users[suspect] if r not in doubts]
        involved = [r for r in binding if r in open_checks]
        if len(involved) > len(fixed) and (solved := _solve(suspect, involved, binding)):
            slot, value, fixed = suspect, solved[len(solved) // 2], involved
            blame = _on_an_input(suspect, solved, users[suspect], involved[0])
    blame.mended = [r for r in fixed if r is not blame.relation or r.target is not slot]
    slot.value = value
    return blame


def _causes(relation: Relation, way: Node) -> list[str]:
    return causes_of(relation.target.value, way.value, way, relation.expectation.slips())


def _solve(slot: Slot, failing: list[Relation], every: list[Relation]) -> list[Decimal]:
    """Values of an input that satisfy all its checks: the lowest and highest, or the only one.

    Every formula is monotonic in each input, so the values that satisfy one check are a range.
    """
    is_hundreds = bool(slot.figure and slot.figure.quantity in _IN_HUNDREDS)
    step = Decimal(100) if is_hundreds else YEN.scaleb(int(slot.value.as_tuple().exponent))
    reach = min(int(abs(slot.value) / step) * 100 + 10_000, 10**9)
    grid = range(-reach, reach + 1)
    for relation in failing:

        def excess(point: int, relation: Relation = relation) -> Decimal:
            with _trying(slot, point * step):
                return relation.expectation.ways[0].value - relation.target.value

        sign = 1 if excess(grid[-1]) >= excess(grid[0]) else -1
        start = bisect_left(grid, True, key=lambda point: sign * excess(point) >= 0)
        grid = grid[start : bisect_left(grid, True, key=lambda point: sign * excess(point) > 0)]
        if not grid:
            return []
    with _trying(slot, grid[len(grid) // 2] * step):
        holds = all(relation.fitting() is not None for relation in every)
    return sorted({point * step for point in (grid[0], grid[len(grid) // 2], grid[-1])}) if holds else []


def _trace_followers(result: Diagnosis, corrections: list[Blame], relations: list[Relation]) -> None:
    """Carry the corrections downstream, to find the figures that were worked out from a wrong one."""
    roots = {blame.slot: blame for blame in corrections}
    for relation in relations if roots else ():
        result.fitting[relation] = relation.fitting()
        root = next((roots[slot] for slot in relation.inputs() if slot in roots), None)
        if root and result.fitting[relation] is None and relation not in result.doubts and relation.target not in roots:
            result.followers[relation] = roots[relation.target] = root
            root.followers.append(relation)
            relation.target.value = relation.expectation.ways[0].value


def _name_causes(blames: list[Blame]) -> None:
    """Prefer the cause that explains the most figures, and let one blame speak for a shared slip."""
    mirrors = {(b.figure.quantity, b.figure.month, b.figure.value, b.expected) for b in blames}
    for blame in blames:
        if (blame.figure.quantity, blame.figure.month, blame.expected, blame.figure.value) in mirrors:
            blame.causes.insert(0, "rows_swapped")
    counts = Counter(cause for blame in blames for cause in blame.causes)
    leaders: dict[object, Blame] = {}
    for blame in blames:
        blame.causes.sort(key=lambda cause: -counts[cause])
        figure = blame.figure
        one_cell = figure.quantity, figure.month, figure.spot, figure.printed, figure.labels  # for several voltages
        leader = leaders.setdefault(blame.causes[0] if SHARED.intersection(blame.causes[:1]) else one_cell, blame)
        blame.leader = leader if leader is not blame else None
