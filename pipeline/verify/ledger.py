"""A notice's figures, indexed for the checks."""

from decimal import Decimal

from parsers.lazy import lazy
from parsers.lexicon.customers import kinds_in
from parsers.lexicon.facets import agree
from parsers.misprinted_windows import under_billing_months
from parsers.model import Figure, Notice
from parsers.quantities import RELIEF, VOLTAGES, Kind, Quantity
from pipeline.verify.formula import Slot

_NATIONAL = (Kind.TRADE_PRICE, Kind.RELIEF, Kind.SURCHARGE)


def voltage_of(item: str) -> str:
    """Flat-rate items and the minimum-charge block are low voltage."""
    return item if item in VOLTAGES or not item else "low"


def _names_them(reliefs: str, prices: str) -> bool:
    """A relief's contract may name its customers in fewer words than their price's: 1日検針, beside 高圧（1日検針）."""
    return bool(kinds_in(reliefs)) and kinds_in(reliefs) <= kinds_in(prices)


class Ledger:
    """A notice's figures, looked up by quantity, month and customers.

    Each thing that it states has one `Slot`. Where it prints two values for one thing, `rivals` has the others.
    """

    def __init__(self, notice: Notice, basis: str) -> None:
        self.month = notice.month
        self.slots: list[Slot] = []
        self.rivals: dict[Slot, list[Figure]] = {}
        self._index: dict[tuple[Quantity, str], list[tuple[Figure, Slot]]] = {}
        self._by_contract: dict[tuple[Quantity, str, str], list[tuple[Figure, Slot]]] = {}
        self._printed = dict.fromkeys(figure.quantity for figure in notice.figures)
        self._has_areas = len({figure.area for figure in notice.figures if figure.quantity.is_price} - {""}) > 1
        self._charges = [quantity for quantity in self._printed if quantity.label]
        by_key: dict[object, Slot] = {}
        for figure in under_billing_months(notice.figures, notice.windows):
            slot = by_key.get(figure.key)
            if slot:
                self.rivals.setdefault(slot, []).append(figure)
                continue
            # A malformed number is held at zero until its check supplies the expected value.
            slot = by_key[figure.key] = Slot(Decimal(0) if figure.value is None else figure.value, basis, figure)
            self.slots.append(slot)
            self._index.setdefault((figure.quantity, figure.month), []).append((figure, slot))
            self._by_contract.setdefault((figure.quantity, figure.month, figure.contract), []).append((figure, slot))

    def every(self, quantity: Quantity, month: str) -> list[tuple[Figure, Slot]]:
        return self._index.get((quantity, month), [])

    def _for_contract(self, quantity: Quantity, month: str, contract: str) -> list[tuple[Figure, Slot]]:
        general = self._by_contract.get((quantity, month, ""), [])
        own = self._by_contract.get((quantity, month, contract), []) if contract else []
        if not own and quantity.kind is Kind.RELIEF and kinds_in(contract):
            own = [entry for entry in self.every(quantity, month) if _names_them(entry[0].contract, contract)]
        return own + general

    def find(self, quantity: Quantity, like: Figure, month: str = "", items: tuple[str, ...] = ()) -> Slot | None:
        """The printed figure that applies to `like`: stated for its item, contract and area, or for none."""
        entries = self._index.get((quantity, month or like.month))
        if not entries:
            return None
        items = items or (like.item, voltage_of(like.item), "")
        best, best_rank = None, (len(items), True)
        for figure, slot in self._for_contract(quantity, month or like.month, like.contract):
            if figure.item not in items and (like.item or len(entries) > 1):
                continue
            if not agree(figure.area, like.area) or not agree(figure.tax, like.tax):
                continue
            if self._has_areas and like.area and not figure.area and quantity.kind not in _NATIONAL:
                continue  # it can be only one area's, and does not say whose
            rank = items.index(figure.item) if figure.item in items else 0, not figure.contract
            if rank < best_rank:
                best, best_rank = slot, rank
        return best

    def component(self, quantity: Quantity, like: Figure, month: str = "") -> Slot | None:
        """A price for the same item. One stated for no item is per kWh, so not a flat-rate row's."""
        if quantity not in self._printed:
            return None
        return self.find(quantity, like, month, (like.item, "") if like.item in VOLTAGES else (like.item,))

    @lazy
    def unplaced_reliefs(self) -> list[Figure]:
        """Each value of each relief, but for those whose customers a price names."""
        figures = [each for slot in self.slots for each in (slot.figure, *self.rivals.get(slot, ())) if each]
        priced = {each.contract for each in figures if each.quantity.is_price and each.quantity != RELIEF} - {""}
        reliefs = (each for each in figures if each.quantity == RELIEF and each.contract not in priced)
        return [each for each in reliefs if not any(_names_them(each.contract, contract) for contract in priced)]

    def charges(self, like: Figure) -> list[Slot]:
        """The other charges and discounts that stand beside a price."""
        return [slot for quantity in self._charges if (slot := self.component(quantity, like))]

    def term(self, quantity: Quantity, like: Figure) -> Slot | None:
        """Terms are printed once, under the notice's month, for all of its months."""
        if quantity not in self._printed:
            return None
        find = self.component if quantity.kind is Kind.BASE_UNIT else self.find
        return find(quantity, like) or (find(quantity, like, self.month) if like.month != self.month else None)
