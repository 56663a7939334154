"""The one place where claims meet.

A subject, such as a row or an amount, has facets. A facet is decided once, when it is first asked for: each of its
rules looks at the subject and may make claims, and the narrowest claim wins. A rule may ask for other facets, and
changes nothing, so the order of the rules cannot matter.
"""

from collections.abc import Callable, Iterator
from enum import IntEnum, auto
from functools import partial
from typing import Any, ClassVar, Generic, Self, TypeVar, overload

from msgspec import Struct

from parsers.model import Reason

Value = TypeVar("Value")


class Scope(IntEnum):
    """How much of a notice a claim speaks of."""

    CELL = auto()
    LANE = auto()
    TABLE = auto()
    SECTION = auto()
    NOTICE = auto()
    REST = auto()
    """Whatever nothing nearer speaks for: a footnote's word on tax, a layout's default."""


class Standing(IntEnum):
    """How telling a claim is, the most telling first. A facet may have a ladder of its own in place of this one."""

    CERTAIN = auto()
    """Its form allows no other reading."""
    OVERRULING = auto()
    """It undoes what the words would otherwise say."""
    SPECIAL = auto()
    """It is a special case of a usual claim."""
    USUAL = auto()
    INFERRED = auto()
    """It follows from what stands beside it."""
    WEAK = auto()
    LAST_RESORT = auto()


class Claim(Struct):
    value: Any
    words: object = ""
    """What it rests on: a text, several, or a cue's match."""
    scope: Scope = Scope.CELL
    standing: IntEnum = Standing.USUAL
    distance: int = 0
    """How many headings lie between the subject and the words."""
    is_stated: bool = False
    """A label or a note says it outright."""
    rule: str = ""
    """The name of the rule that made it."""

    @property
    def precedence(self) -> tuple[int, int, int]:
        """The narrowest scope comes first, then the nearest words, and then the best standing."""
        return self.scope, self.distance, self.standing


Claims = Iterator[Claim]
Rule = TypeVar("Rule", bound=Callable[[Any], Claims])


class Subject(Struct, eq=False, dict=True, kw_only=True):
    facet_names: ClassVar[tuple[str, ...]] = ()
    claims: dict[str, list[Claim]] = {}
    """On each facet that has been asked for, and claimed. The winner comes first."""
    clashes: tuple[str, ...] = ()
    """Those of them on which equal claims differ."""
    triggers: frozenset[str] = frozenset()
    """What it has that some rules wait for."""

    @property
    def has_clash(self) -> bool:
        """On any facet. It decides them all, so the answer does not depend on which were asked for before."""
        for facet in self.facet_names:
            getattr(self, facet)
        return bool(self.clashes)

    def claims_on(self, facet: str) -> list[Claim]:
        getattr(self, facet)
        return self.claims.get(facet, [])


FACETS: list["Facet[Any]"] = []


class Facet(Generic[Value]):
    """With no claim, or with equal claims that differ, it is `default`."""

    def __init__(self, default: Value) -> None:
        self.default = default
        self.rules: dict[Callable[[Any], Claims], str] = {}
        """Each with its trigger, if it has one."""
        FACETS.append(self)

    def __set_name__(self, owner: type[Subject], name: str) -> None:
        self.name = name
        owner.facet_names += (name,)

    def rule(self, function: Rule, trigger: str = "") -> Rule:
        """The function's name is the rule's, and its docstring is the habit of notices that it rests on."""
        self.rules[function] = trigger
        return function

    def given(self, trigger: str) -> Callable[[Rule], Rule]:
        """For a rule that is asked only about the subjects that have this trigger."""
        return partial(self.rule, trigger=trigger)

    @overload
    def __get__(self, subject: None, owner: type) -> Self: ...
    @overload
    def __get__(self, subject: Subject, owner: type) -> Value: ...
    def __get__(self, subject: Subject | None, owner: type) -> Self | Value:
        if subject is None:
            return self
        value = self.default
        claims = []
        for rule, trigger in self.rules.items():
            if not trigger or trigger in subject.triggers:
                for claim in rule(subject):
                    claim.rule = rule.__name__
                    claims.append(claim)
        if claims:
            subject.claims[self.name] = claims
            if len(claims) > 1 and _resolve(claims):
                subject.clashes += (self.name,)
            else:
                value = claims[0].value
        setattr(subject, self.name, value)
        return value


def _resolve(claims: list[Claim]) -> bool:
    """Put the winner first, and tell whether its equals differ from it. Among equals, a reason not to read wins."""
    claims.sort(key=_order)
    first = claims[0]
    if isinstance(first.value, Reason):
        return False
    return any(claim.value != first.value for claim in claims if claim.precedence == first.precedence)


_CAUTION = {reason: index for index, reason in enumerate(Reason)}


def _order(claim: Claim) -> tuple[tuple[int, int, int], int, str]:
    """The name only settles which of two rules that agree is shown."""
    caution = _CAUTION[claim.value] if isinstance(claim.value, Reason) else len(_CAUTION)
    return claim.precedence, caution, claim.rule
