"""What a reviewer has decided, and about what."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple


class About(NamedTuple):
    """A decision's subject in full. The fields are columns of `review_log.csv`, and hold the text that is written."""

    about: str = ""
    """`price`, `series`, `sentence`, or a finding's kind."""
    issuer: str = ""
    area: str = ""
    month: str = ""
    item: str = ""
    contract: str = ""
    tax: str = ""
    quantity: str = ""
    printed: str = ""
    expected: str = ""
    file: str = ""
    facts: str = ""
    """A code for all that was printed, which Excel cannot reformat. It says nothing of the issuer or the area."""
    holds: str = ""
    """For a finding, the codes of the prices that it held."""
    digests: str = ""
    """Of its files, if they print no name. The fields below find the issuer once the files have gone."""
    named_by: str = ""
    """The id of the question whose answer names it."""
    title: str = ""
    wording: str = ""
    others: str = ""
    """The digests of files that were then known to be another issuer's."""


class Decision(NamedTuple):
    review: str
    """`accepted`, `rejected` or `ignored`; empty where an earlier decision is withdrawn."""
    note: str
    file: str
    line: int
    adds: bool = False
    """It accepts a charge or a sentence, and adds an amount to the price."""
    price: Decimal | None = None
    decided: datetime | None = None
    answer: str = ""
    is_implied: bool = False
    """No row says it: it follows from the decision on a sentence, or on the finding that asks about one."""
    id: str = ""
    by: str = ""
    about: About | None = None
    """None for a row that gives only an id."""
    overrules: tuple[str, ...] | None = None
    """For a row of the log, the stamps of the other files' rows on its subject when it was written."""

    @property
    def word(self) -> str:
        return "add" if self.adds else _WORDS[self.review]


_WORDS = {"accepted": "accept", "rejected": "reject", "ignored": "ignore", "": ""}
UNDECIDED = Decision("", "", "", 0)
