"""The reference, once loaded. Every value holds for a stated run of months and no longer."""

from dataclasses import dataclass, field
from decimal import Decimal
from fnmatch import fnmatchcase

from parsers.notation.characters import fold
from parsers.quantities import Formula, Fuel


@dataclass(frozen=True, eq=False)
class Terms:
    formula: Formula
    first: str
    last: str
    base: Decimal
    weights: dict[Fuel, Decimal]
    """Empty if unknown."""
    unit_prices: dict[str, tuple[Decimal, ...]]
    """For each item, its base unit price, or every value that the sources allow."""
    area: str = ""
    issuer: str = ""
    files: str = ""
    contract: str = ""
    tax: str = "included"
    cap: Decimal | None = None
    cap_for: str = "all"
    derived: bool = False
    derived_from: tuple[str, ...] = ()
    origin: str = ""
    """The user's file that they came from; empty for the shipped reference."""

    @property
    def is_issuers_own(self) -> bool:
        return bool(self.issuer or self.files)

    def is_for(self, issuer: str, file: str) -> bool:
        return fold(self.issuer) in fold(issuer) and (not self.files or fnmatchcase(file, self.files))


@dataclass(frozen=True)
class National:
    """Figures that are the same for every issuer, by name."""

    values: dict[str, Decimal]
    origin: str = ""


@dataclass
class Reference:
    terms: list[Terms] = field(default_factory=list)
    trade_prices: dict[str, National] = field(default_factory=dict)
    """By the billing month that the window feeds; `relief` and `surcharge` are by billing month too."""
    relief: dict[str, National] = field(default_factory=dict)
    surcharge: dict[str, National] = field(default_factory=dict)
    relief_known_until: str = ""

    def relief_in(self, month: str) -> National | None:
        """The deduction for each voltage, as a positive amount. None where the month is not yet known."""
        none = National({"low": Decimal("0.00"), "high": Decimal("0.00")})
        return self.relief.get(month, none if month <= self.relief_known_until else None)
