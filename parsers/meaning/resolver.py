"""The one place where claims meet.

A subject, such as a row or an amount, has facets. A facet is decided once, when it is first asked for: each of its
rules looks at the subject and may make claims, and the narrowest claim wins. A rule may ask for other facets, and
changes nothing, so the order of the rules cannot matter.
"""

from collections.abc import Callable, Iterator
from enum import IntEnum, auto
from typing import Any, Generic, Self, TypeVar, overload

from msgspec import Struct

from parsers.model import Reason

Value = TypeVar("Value")
About = TypeVar("About")


class Scope(IntEnum):
    """How much of a notice a claim speaks of."""

    CELL = auto()
    LANE = auto()
    TABLE = auto()
    SECTION = auto()
    NOTICE = auto()


class Claim(Struct):
    value: Any
    words: object = ""
    """The text that it rests on."""
    scope: Scope = Scope.CELL
    rank: int = 0
    """Within a scope, the lower stands first: the nearer label, or the more telling word."""


Claims = Iterator[Claim]
Rule = Callable[[Any], Claims]


class Subject:
    trace: tuple[tuple[str, list[tuple[Claim, Rule]], bool], ...] = ()
    """Each facet that was claimed, its claims with the winner first, and whether they clashed."""

    @property
    def has_clash(self) -> bool:
        return any(clashed for _, _, clashed in self.trace)

    def winner(self, facet: str) -> Claim | None:
        return next((claims[0][0] for name, claims, _ in self.trace if name == facet), None)


FACETS: list["Facet[Any]"] = []


class Facet(Generic[Value]):
    """With no claim, or with claims of equal standing that differ, it is `default`."""

    def __init__(self, default: Value) -> None:
        self.default = default
        self.rules: list[Rule] = []
        FACETS.append(self)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def rule(self, function: Callable[[About], Claims]) -> Callable[[About], Claims]:
        """The function's name is the rule's, and its docstring is the habit of notices that it rests on."""
        self.rules.append(function)
        return function

    @overload
    def __get__(self, subject: None, owner: type) -> Self: ...
    @overload
    def __get__(self, subject: Subject, owner: type) -> Value: ...
    def __get__(self, subject: Subject | None, owner: type) -> Self | Value:
        if subject is None:
            return self
        value = self.default
        if claims := [(claim, rule) for rule in self.rules for claim in rule(subject)]:
            clashed = len(claims) > 1 and _resolve(claims)
            value = value if clashed else claims[0][0].value
            subject.trace += ((self.name, claims, clashed),)
        subject.__dict__[self.name] = value
        return value


def _resolve(claims: list[tuple[Claim, Rule]]) -> bool:
    """Put the winner first, and tell whether its equals differ from it. Among equals, a reason not to read wins."""
    claims.sort(key=_standing)
    first = claims[0][0]
    equals = (claim for claim, _ in claims if (claim.scope, claim.rank) == (first.scope, first.rank))
    return not isinstance(first.value, Reason) and any(claim.value != first.value for claim in equals)


_CAUTION = {reason: index for index, reason in enumerate(Reason)}


def _standing(entry: tuple[Claim, Rule]) -> tuple[int, int, int, str]:
    claim, rule = entry
    caution = _CAUTION[claim.value] if isinstance(claim.value, Reason) else len(_CAUTION)
    return claim.scope, claim.rank, caution, rule.__name__


def once(function: Callable[[About], Value]) -> Callable[[About], Value]:
    """For what the rules of many subjects need to know of their table, sentence or notice."""

    def remembered(whole: About) -> Value:
        known: dict[Any, Any] = whole.__dict__
        if function not in known:
            known[function] = function(whole)
        return known[function]  # type: ignore[no-any-return]

    return remembered


class lazy(Generic[Value]):
    """`functools.cached_property` without its lock, which is slow in Python 3.11."""

    def __init__(self, function: Callable[[Any], Value]) -> None:
        self._function = function

    def __get__(self, subject: object, owner: type) -> Value:
        value = subject.__dict__[self._function.__name__] = self._function(subject)
        return value
