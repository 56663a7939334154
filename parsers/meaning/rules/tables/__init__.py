"""Tables: which cells label which, the role of each row and column, and what a cell's second amount is."""

from parsers.meaning.rules.tables import calendar, cells, roles, sums  # noqa: F401 - they hold its rules
