"""`report.html`: the page as one file that works offline, and saves its answers as `review.csv`."""

import os
from functools import cached_property
from pathlib import Path
from urllib.parse import quote

from pipeline.export.report.issuers import is_flat_rate
from pipeline.export.report.month import Month
from pipeline.export.report.page import Assets, MonthPage
from pipeline.export.templates import template
from pipeline.messages import Messages
from pipeline.record.ranking import by_id
from pipeline.record.rows import COLUMNS, cells_of
from pipeline.review.answers import Answer, Subjects
from pipeline.review.prices import Price
from pipeline.review.results import Results

_MOST_PROOFS = 150
_MOST_EARLIER_PRICES = 400
_INERT = {".pdf", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".txt", ".xlsx", ".docx", ".eml", ".zip"}
"""A browser goes by a file's name, and runs nothing that has one of these."""


class PageAsFile(MonthPage):
    is_served = False
    most_listed, most_open, most_priced = 200, 40, 24

    def __init__(self, results: Results, say: Messages, out: Path) -> None:
        super().__init__(Month(results, results.month, say, asks_all=not results.month), say)
        self._out = out.resolve()
        self._links: dict[str, str] = {}
        self._answered: dict[str, None] = {}
        """The ids that some button gives an answer on."""
        self.proved: dict[str, Price] = {}

    def link(self, file: str) -> str:
        path = self.results.paths.get(file)
        if file not in self._links:
            self._links[file] = self._address(path) if path and path.suffix.lower() in _INERT else ""
        return self._links[file]

    def _address(self, path: Path) -> str:
        """Relative, so that it still works when both folders are moved together."""
        try:
            return "./" + quote(os.fsencode(os.path.relpath(path.resolve(), self._out).replace(os.sep, "/")))
        except ValueError:  # on another drive
            return path.resolve().as_uri()

    def encoded(self, answers: list[Answer]) -> str:
        self._answered.update(dict.fromkeys(answer.id for answer in answers))
        return super().encoded(answers)

    def proves(self, price: Price) -> bool:
        """The first prices on the page carry their proof. The others link to their notice."""
        is_wanted = price.account.month == self.month.name or not is_flat_rate(price.account)
        if is_wanted and len(self.proved) < _MOST_PROOFS:
            self.proved[price.account.id] = price
        return price.account.id in self.proved

    @cached_property
    def other_months(self) -> list[str]:
        """The latest, as many as fit."""
        months, room = [], _MOST_EARLIER_PRICES
        for name in sorted(self.month.by_month.keys() - {self.month.name}, reverse=True):
            if (room := room - len(self.month.by_month[name])) < 0:
                break
            months.append(name)
        return months

    def data(self) -> dict[str, object]:
        """For the script, once the page is drawn. Pages of several folders may be written to one place."""
        subjects = Subjects(self.results)
        abouts = ((name, subjects.about(name)) for name in self._answered)
        return {
            "folder": " ".join(map(self._address, self.results.inputs)),
            "columns": COLUMNS,
            "subjects": {
                name: {key: text for key, text in about._asdict().items() if text} for name, about in abouts if about
            },
            "earlier": self._earlier_rows(),
        }

    def _earlier_rows(self) -> list[tuple[str, str]]:
        """The saved file takes the place of the last one, and so must say all that it said. The log stays."""
        rows = by_id(row for row in self.results.rows if row.overrules is None)
        return [
            (name, ",".join('"{}"'.format(cell.replace('"', '""')) for cell in cells_of(row)))
            for name, row in rows.items()
        ]


def load() -> None:
    """Compile the templates now, and not as the page is drawn."""
    for name in ("file", "frame", "month", "parts", "prices", "question", "proof"):
        template(f"report/{name}.html")


def page(results: Results, say: Messages, out: Path) -> bytes:
    return PageAsFile(results, say, out).render("file.html", assets=Assets.with_script("file.js")).encode()
