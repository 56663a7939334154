"""What is found of one bill, and its row of `audit.csv`."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from parsers.model import Status
from pipeline.results.records import AuditRow


class Fault(NamedTuple):
    status: Status
    reason: str
    """The code of its message."""
    message: str
    cause: str = ""
    yen: Decimal = Decimal(0)
    """Billed less due. It is confirmed for a discrepancy, and otherwise suspected."""
    figures: tuple[Decimal, ...] = ()
    """The unit price, the yen due and the yen billed, if it is on another charge than the adjustment."""


@dataclass(slots=True)
class Judgement:
    row: AuditRow
    sheet: str = ""
    tag: str = ""
    """What tells its contract from the site's others."""
    contract: str = ""
    """What was settled about its contract, in words."""
    faults: tuple[Fault, ...] = ()
    is_wording_approved: bool = True

    @property
    def name(self) -> str:
        return f"{self.row.site} {self.tag}".strip()

    @property
    def price_working(self) -> str:
        """The part of its working that gives the unit price."""
        return self.row.working.removesuffix(f"; {self.contract}").partition("; ")[2]

    def give(self, fault: Fault) -> None:
        """The first one, which is on the adjustment if that has any, decides the status."""
        if not self.faults:
            self.row.status, self.row.cause = fault.status, fault.cause
        self.row.message = f"{self.row.message} {fault.message}".strip() if self.faults else fault.message
        self.faults += (fault,)
