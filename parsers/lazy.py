"""Ways to work a thing out only once."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")
Whole = TypeVar("Whole")

cached = lru_cache(maxsize=4096)
"""For a function of texts or facets, which come again from notice to notice."""


def once(function: Callable[[Whole], Value]) -> Callable[[Whole], Value]:
    """For a function of one object, such as a table. The result is kept on that object."""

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
