"""One bill, and the record of what was left out of the audit."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from pipeline.bills.fields import LINES, USES
from pipeline.messages import Messages

_MOST_NAMED = 12
STRUCK, RED = "\0struck", "\0red"
"""They stand for a cell's style, where a bill would otherwise quote words."""


@dataclass(slots=True, eq=False)
class Bill:
    row: int
    sheet: str
    site: str = ""
    meter: str = ""
    supply_point: str = ""
    issuer: str = ""
    area: str = ""
    plan: str = ""
    voltage: str = ""
    month: str = ""
    tax: str = ""
    """`included`, `excluded`, `either`, or empty if nothing says."""
    amounts: dict[str, Decimal] = field(default_factory=dict)
    """By field, in kWh and yen."""
    bands: tuple[Decimal, ...] = ()
    """The kWh that make up `kwh_part`."""
    steps: dict[str, Decimal] = field(default_factory=dict)
    """For an amount that is written in thousands, what its last digit stands for."""
    nested: tuple[str, ...] = ()
    """The fields that are marked うち, and so are held by another line."""
    days: Decimal | None = None
    is_part_month: bool = False
    is_before_relief: bool = False
    """Its header says so."""
    may_be_total: bool = False
    """It is the sum of the bills beside it, but that may be chance."""
    copy_of: str = ""
    """The sheet and the row where it seems to be listed already, under another name."""
    beside: tuple[tuple[str, str], ...] = ()
    """The header and the text of each of its other cells."""
    tag: str = ""
    """What tells it from another contract of the same site, where no known field does."""
    year_from: str = ""
    """The words from which its year was inferred, if that is not written with its month."""
    month_from: str = ""
    """The header of its month, if that may be the month of use or of payment."""
    void: str = ""
    """The words by which it may be no bill: an estimate, a cancelled one, or a total."""
    remark: str = ""
    """The words by which its amount may be more than one month's price times its kWh."""
    relief_from: str = ""
    """The header of its relief, if only the value showed it to be that."""
    sign_from: str = ""
    """The words or the style that gave it its sign, or may have been meant to."""
    fault: tuple[str, str] | None = None
    """The header and the text of a cell that cannot be read."""

    @property
    def use(self) -> str:
        """The field that gives its kWh."""
        return _first(USES, self.amounts)

    @property
    def line(self) -> str:
        """The field that gives its adjustment."""
        return _first(LINES, self.amounts)

    @property
    def kwh(self) -> Decimal:
        return self.amounts[self.use]

    @property
    def is_counted(self) -> bool:
        """Its yen are no other row's, and so may go into a sum."""
        return not (self.void or self.may_be_total or self.copy_of)

    @property
    def owner(self) -> tuple[str, ...]:
        """All that the table says of whose it is."""
        return self.site, self.meter, self.supply_point, self.issuer, self.plan, self.voltage, self.tag


def _first(fields: tuple[str, ...], amounts: dict[str, Decimal]) -> str:
    for name in fields:
        if name in amounts:
            return name
    return ""


class Omitted:
    """The sheets, rows and columns that gave no bill, by the reason."""

    def __init__(self) -> None:
        self._names: dict[tuple[str, str], dict[str, None]] = {}

    def name(self, sheet: str, reason: str, name: str) -> None:
        self._names.setdefault((sheet, reason), {})[name] = None

    def forget(self, name: str) -> None:
        """It was of use after all."""
        for names in self._names.values():
            names.pop(name, None)

    def row(self, sheet: str, reason: str, number: int) -> None:
        self.name(sheet, reason, str(number))

    def lines(self, say: Messages) -> Iterator[str]:
        """Sheets that leave out the same share a line."""
        sheets: dict[str, list[str]] = {}
        for (sheet, reason), names in self._names.items():
            if names:
                sheets.setdefault(say(f"left_{reason}", names=_listed(list(names), say)), []).append(sheet)
        for line, names_of_sheets in sheets.items():
            yield f"{_listed(names_of_sheets, say)}: {line}" if any(names_of_sheets) else line


def _listed(names: list[str], say: Messages) -> str:
    more = [say("left_more", count=len(names) - _MOST_NAMED)] if len(names) > _MOST_NAMED else []
    return ", ".join(names[:_MOST_NAMED] + more)
