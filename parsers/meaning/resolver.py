"""The one place where claims meet.

A subject, such as a row or an amount, has facets. A facet is decided once, when it is first asked for: each of its
rules looks at the subject and may make claims, and the narrowest claim wins. A rule may ask for other facets, and
changes nothing, so the order of the rules cannot matter.
"""

from collections.abc import Callable, Iterator
from enum import IntEnum, auto
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar, overload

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
    """The text that it rests on."""
    scope: Scope = Scope.CELL
    standing: IntEnum = Standing.USUAL
    distance: int = 0
    """How many headings lie between the subject and the words."""
    is_stated: bool = False
    """A label or a note says it outright."""

    @property
    def precedence(self) -> tuple[int, int, int]:
        """The narrowest scope comes first, then the nearest words, and then the best standing."""
        return self.scope, self.distance, self.standing


Claims = Iterator[Claim]
Rule = Callable[[Any], Claims]


class Ruling(NamedTuple):
    """How a facet of one subject was decided."""

    claims: list[tuple[Claim, Rule]]
    """The winner comes first."""
    has_clash: bool


class Subject:
    facet_names: ClassVar[tuple[str, ...]] = ()
    rulings: dict[str, Ruling] = {}  # noqa: RUF012 - replaced, and never changed
    """For those of its facets that have been asked for, and claimed."""

    def ruling(self, facet: str) -> Ruling | None:
        """None if no rule makes a claim."""
        getattr(self, facet)
        return self.rulings.get(facet)

    def clashes_on(self, facet: str) -> bool:
        ruling = self.ruling(facet)
        return bool(ruling and ruling.has_clash)

    @property
    def has_clash(self) -> bool:
        """On any facet. It decides them all, so the answer does not depend on which were asked for before."""
        for facet in self.facet_names:
            getattr(self, facet)
        return any(ruling.has_clash for ruling in self.rulings.values())

    def winner(self, facet: str) -> Claim | None:
        ruling = self.ruling(facet)
        return ruling.claims[0][0] if ruling else None


FACETS: list["Facet[Any]"] = []


class Facet(Generic[Value]):
    """With no claim, or with equal claims that differ, it is `default`."""

    def __init__(self, default: Value) -> None:
        self.default = default
        self.rules: list[Rule] = []
        FACETS.append(self)

    def __set_name__(self, owner: type[Subject], name: str) -> None:
        self.name = name
        owner.facet_names += (name,)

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
            subject.rulings = {**subject.rulings, self.name: Ruling(claims, clashed)}
        subject.__dict__[self.name] = value
        return value


def _resolve(claims: list[tuple[Claim, Rule]]) -> bool:
    """Put the winner first, and tell whether its equals differ from it. Among equals, a reason not to read wins."""
    claims.sort(key=_order)
    first = claims[0][0]
    equals = (claim for claim, _ in claims if claim.precedence == first.precedence)
    return not isinstance(first.value, Reason) and any(claim.value != first.value for claim in equals)


_CAUTION = {reason: index for index, reason in enumerate(Reason)}


def _order(entry: tuple[Claim, Rule]) -> tuple[tuple[int, int, int], int, str]:
    """The name only settles which of two rules that agree is shown."""
    claim, rule = entry
    caution = _CAUTION[claim.value] if isinstance(claim.value, Reason) else len(_CAUTION)
    return claim.precedence, caution, rule.__name__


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
