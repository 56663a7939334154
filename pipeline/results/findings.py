"""What a run finds. A finding never changes; `kinds` says what it holds, and how it is named."""

from decimal import Decimal

from msgspec import Struct

from parsers.model import Spot, Status
from pipeline.results.owners import NOBODY, Owner
from pipeline.results.records import Evidence, Lack


class FindingSubject(Struct, frozen=True, array_like=True, gc=False):
    """What a finding is about: a file, or in it a notice, a series, a price, a figure or a sentence."""

    file: str
    page: int = 0
    notice: int = 0
    owner: Owner = NOBODY
    area: str = ""
    month: str = ""
    item: str = ""
    contract: str = ""
    tax: str = ""
    quantity: str = ""
    printed: str = ""
    value: Decimal | None = None
    unit: str = ""
    spot: Spot | None = None
    digest: str = ""
    """Only where it is a file as a whole: of its content, or its name if that cannot be had."""


class Finding(Struct, frozen=True, array_like=True, gc=False):
    kind: str
    status: Status
    subject: FindingSubject
    message: str = ""
    expected: Decimal | None = None
    cause: str = ""
    working: str = ""
    basis: str = ""
    evidence: Evidence = ""
    lack: Lack | None = None
    """What the check needs, if it could not be made."""
    reason: str = ""
    """What parts it from the issuer's other findings of its status, where that is finer than its cause or kind."""
    marks: tuple[str, ...] = ()
    """What else it rests on. A decision lapses when these change."""
    words: tuple[str, ...] = ()
    """If its answer holds in all of an issuer's months, what is asked."""
    inputs: tuple[tuple[str, Spot], ...] = ()
    """The other printed figures that the check drew on."""
    follows_from: str = ""
    root: str = ""
    """The name and the id of the finding that this one follows from."""
    id: str = ""
    group: str = ""
    is_refuted: bool = False
    """The notice's other figures fit only once this one is corrected."""

    @property
    def question(self) -> str:
        """The id under which it is decided."""
        return self.root or self.id
