"""How a sentence's dates stand to its notice, and to those of the notice before. Months here are ordinals."""

from collections.abc import Iterator

from parsers.model import Date, Sentence

_HALF_YEAR = 6
_YEAR_STARTS = range(5)
"""A year that a notice prints changes in some bill from January's to May's, when the surcharge's year begins."""
_LONGEST_RUN = 240
_LONGEST_MONTH = 31


def month_of(date: Date, notice: int) -> int:
    """With no year, it is the nearest to the notice."""
    if date.year:
        return date.year * 12 + date.month - 1
    return notice + (date.month - 1 - notice + _HALF_YEAR) % 12 - _HALF_YEAR


def which_have_come(dates: tuple[Date, ...], notice: int) -> str:
    return "".join("+" if month_of(date, notice) <= notice else "-" for date in dates)


def spelt_out(dates: tuple[Date, ...], notice: int) -> str:
    return ",".join(f"{month_of(date, notice)}.{date.day}" for date in dates)


def follow(before: tuple[Date, ...], then: int, dates: tuple[Date, ...], now: int) -> bool:
    """Whether each date has stayed and not come meanwhile, or has moved as the notice has."""
    return all(_follows(old, then, new, now) for old, new in zip(before, dates, strict=True))


def _follows(old: Date, then: int, new: Date, now: int) -> bool:
    was, step = month_of(old, then), now - then
    if (old.month, old.day) == (new.month, new.day) and (old.year == new.year or not (old.year and new.year)):
        return not then < was <= now or (not new.year and step % 12 == 0)
    moved = month_of(new, now) - was
    if new.unit == "year":
        return any(12 * ((now - start) // 12 - (then - start) // 12) == moved for start in _YEAR_STARTS)
    if not new.year:
        moved = (moved - step + _HALF_YEAR) % 12 - _HALF_YEAR + step
    if new.unit == "day":
        return abs((moved - step) * _LONGEST_MONTH + new.day - old.day) <= _LONGEST_MONTH
    return moved == step


def months_named(sentence: Sentence, notice: int, latest: int) -> Iterator[int]:
    """Of billing. From a month onward, they run to `latest`."""
    yield from (notice + offset for offset in sentence.offsets)
    before = notice
    for date in sentence.dates:
        month = month_of(date, notice)
        if date.names:
            yield month
        if date.names == "run":
            yield from range(max(before, month - _LONGEST_RUN), month)
        elif date.names == "onward":
            yield from range(max(month, latest - _LONGEST_RUN), latest + 1)
        before = month
