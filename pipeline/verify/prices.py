"""A notice's rows of `unit_prices.csv`: its printed prices side by side, with relief kept apart."""

from parsers.model import Figure, Status
from parsers.quantities import (
    AFTER_RELIEF,
    BASE,
    BASE_UNIT,
    FUEL_PRICE,
    ISLAND_PRICE,
    MARKET_PRICE,
    METERED,
    RELIEF,
    SURCHARGE,
    TOTAL,
    TOTAL_BEFORE_RELIEF,
    Quantity,
)
from parsers.wording.facets import Stage
from pipeline.results.records import STATUSES, Check, UnitPrice, plain, terms_label
from pipeline.verify.checks import WITHOUT_RELIEF
from pipeline.verify.diagnosis import Diagnosis
from pipeline.verify.formula import ADJUSTMENT, SAME_UNIT_PRICE, Calc, Node, Slot
from pipeline.verify.national import national_relief
from pipeline.verify.relation import Relation
from pipeline.verify.sources import Sources

_COLUMNS = {
    FUEL_PRICE: "fuel_before_relief",
    RELIEF: "relief",
    AFTER_RELIEF: "fuel_after_relief",
    ISLAND_PRICE: "island",
    MARKET_PRICE: "market",
    TOTAL_BEFORE_RELIEF: "total_before_relief",
    TOTAL: "total",
}
_MAKES_A_ROW = (FUEL_PRICE, AFTER_RELIEF, TOTAL, TOTAL_BEFORE_RELIEF)


def unit_prices(
    sources: Sources, relations: list[Relation], diagnosis: Diagnosis, checks: list[Check]
) -> list[UnitPrice]:
    by_slot = {relation.target: relation for relation in relations}
    statuses: dict[tuple[str, ...], Status] = {}
    for check in checks:
        if check.quantity:
            key = check.quantity, check.month, check.item, check.contract, check.area
            statuses[key] = worst(statuses.get(key, "ok"), "discrepancy" if check.follows_from else check.status)
    rows = []
    for like in _row_keys(sources):
        area = sources.area_of(like)
        row = UnitPrice(
            sources.notice.issuer,
            area,
            like.month,
            like.item,
            like.contract,
            "",
            like.tax,
            like.unit,
            status="ok",
            sources=sources.file,
        )
        parts = {quantity: slot for quantity in _COLUMNS if (slot := sources.ledger.component(quantity, like))}
        if like.unit != "JPY" and (surcharge := sources.ledger.find(SURCHARGE, like)):
            parts[SURCHARGE] = surcharge
        for quantity, slot in parts.items():
            figure = slot.figure
            assert figure
            setattr(row, _COLUMNS.get(quantity, "surcharge"), plain(figure.value))
            status = statuses.get(
                (quantity.name, figure.month, figure.item, figure.contract, sources.area_of(figure)), "unverified"
            )
            row.status = worst(row.status, status)
        found = {quantity: by_slot[slot] for quantity, slot in parts.items() if slot in by_slot}
        row.terms = _terms(sources, like, found, diagnosis)
        _keep_relief_apart(row, sources, like, found, diagnosis)
        rows.append(row)
    return rows


def worst(*statuses: Status) -> Status:
    return min(statuses, key=STATUSES.index)


def _row_keys(sources: Sources) -> list[Figure]:
    """One figure for each row. A component stated for all voltages joins their rows and makes none."""
    figures = [slot.figure for slot in sources.ledger.slots if slot.figure and slot.figure.quantity in _COLUMNS]
    rows = {figure.key[1:]: figure for figure in reversed(figures) if figure.quantity in _MAKES_A_ROW}
    months = {key[0] for key in rows}
    rows |= {f.key[1:]: f for f in figures if f.month not in months and f.quantity != RELIEF}
    return [rows[key] for key in dict.fromkeys(figure.key[1:] for figure in figures) if key in rows]


def _terms(sources: Sources, like: Figure, found: dict[Quantity, Relation], diagnosis: Diagnosis) -> str:
    """The base and base unit price that give the row's price, or else the base that the notice prints."""
    for quantity in _MAKES_A_ROW:
        relation = found.get(quantity)
        way = diagnosis.fitting.get(relation) if relation else None
        while isinstance(way, Calc) and way.operation not in (ADJUSTMENT, SAME_UNIT_PRICE):
            way = way.args[0]
        if isinstance(way, Calc):
            return way.tag
    base, unit = sources.ledger.term(BASE, like), sources.ledger.term(BASE_UNIT, like)
    if like.month != sources.notice.month or not base:
        return ""
    return terms_label(base.value, unit.value if unit and like.item in METERED else None)


def _keep_relief_apart(
    row: UnitPrice, sources: Sources, like: Figure, found: dict[Quantity, Relation], diagnosis: Diagnosis
) -> None:
    """In a month with relief, a price goes under before or after only if the notice or the formula says which."""
    deductions = national_relief(sources, like)
    if deductions and not any(slot.value for slot in deductions) and not row.relief:
        return
    fuel, total = found.get(FUEL_PRICE), found.get(TOTAL)
    total_way: Node | None = diagnosis.fitting.get(total) if total else None
    adds_relief = isinstance(total_way, Calc) and total_way.tag != WITHOUT_RELIEF
    if fuel and not _is_before(fuel.target, fuel, diagnosis) and not row.fuel_after_relief and not adds_relief:
        column = "fuel_after_relief" if diagnosis.doubts.get(fuel) == "holds_relief" else "fuel_relief_unknown"
        setattr(row, column, row.fuel_before_relief)
        row.fuel_before_relief = ""
    if (
        not total
        or row.total_before_relief
        or row.fuel_after_relief
        or adds_relief
        or (row.relief and total_way is None)
    ):
        return
    is_before = total_way is not None and not row.fuel_relief_unknown
    if is_before and not deductions and not row.relief:
        return  # it is the sum of its parts, and no relief is known for the month
    setattr(row, "total_before_relief" if is_before else "total_relief_unknown", row.total)
    row.total = ""


def _is_before(slot: Slot, relation: Relation, diagnosis: Diagnosis) -> bool:
    return bool(slot.figure and slot.figure.stage is Stage.BEFORE) or diagnosis.fitting.get(relation) is not None
