"""The page as the desk serves it: its proofs, its notices and its folded cards are sent when they are opened."""

from urllib.parse import urlencode

import msgspec

from pipeline.commands.close import changes_if_closed_again
from pipeline.export.report.month import Month
from pipeline.export.report.page import MonthPage
from pipeline.messages import Messages
from pipeline.pricing.account import QUANTITIES, Account, Column
from pipeline.results.shown import MarkedPlace
from pipeline.run import cache


class ServedPage(MonthPage):
    is_served = True
    most_listed, most_open, most_priced = 100, 5, 60

    def __init__(self, month: Month, say: Messages, query: dict[str, str]) -> None:
        """`query` is what every address must carry."""
        super().__init__(month, say)
        self._query = query

    def address(self, month: str) -> str:
        return f"/?{urlencode(self._query | {'month': month})}"

    def download(self, name: str) -> str:
        return f"/closed/{name}?{urlencode(self._query | {'month': self.month.name})}"

    def link(self, file: str) -> str:
        return f"/notice?{urlencode(self._query | {'file': file})}" if file in self.results.originals else ""

    def source(self, file: str, places: list[MarkedPlace]) -> str:
        """The digest is there so that the browser keeps no picture of a file that has changed."""
        return msgspec.json.encode((file, self.results.originals[file].digest[:8], places)).decode()

    def places_of(self, account: Account) -> list[MarkedPlace]:
        """Each printed part of a price."""
        source, original = account.source, self.results.originals.get(account.source.file)
        notices = cache.decode(self.results.spool.get(original.reading)).notices if original else []
        parts = {value for column, value in source.amounts.items() if column != Column.SURCHARGE}
        quantities, series = {QUANTITIES[column] for column in source.amounts}, account.series
        spots = [
            figure.spot
            for notice in notices[source.notice - 1 : source.notice]
            for figure in notice.figures
            if figure.quantity.name in quantities and figure.value in parts and figure.month == account.month
            if figure.item in (series.item, "")
            and figure.area in (series.area, "")
            and figure.contract in (series.plan, "")
        ]
        return [MarkedPlace(spot) for spot in dict.fromkeys([source.spot, *spots])]

    def changes_if_closed_again(self) -> list[str]:
        return list(changes_if_closed_again(self.results, self.month.name, self.say))

    def part(self, kind: str, key: str) -> str | None:
        """None if the month no longer has it."""
        subjects: dict[str, object]
        match kind:
            case "price":
                subjects = {price.account.id: price for price in self.month.prices}
            case "issuer":
                subjects = {issuer.key: issuer for issuer in self.month.issuers}
            case "question" | "prices":
                subjects = {question.key: question for question in self.month.questions}
            case _:
                kind, subjects = "closing", {key: None}
        return self.render("part.html", kind=kind, subject=subjects[key]) if key in subjects else None
