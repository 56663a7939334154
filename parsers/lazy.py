"""Working a thing out once, and keeping the result on the object that it is about."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")
Whole = TypeVar("Whole")


def once(function: Callable[[Whole], Value]) -> Callable[[Whole], Value]:
    """For a function of one object, such as what all the rules need to know of a table."""

    def remembered(whole: Whole) -> Value:
        known: dict[Any, Value] = vars(whole)
        if function not in known:
            known[function] = function(whole)
        return known[function]

    return remembered


class lazy(Generic[Value]):
    """`functools.cached_property` without its lock, which is slow in Python 3.11."""

    def __init__(self, function: Callable[[Any], Value]) -> None:
        self._function, self._name = function, function.__name__

    def __get__(self, subject: object, owner: type) -> Value:
        value = self._function(subject)
        setattr(subject, self._name, value)
        return value
