"""What a folder's official files add to the reference."""

from msgspec import Struct

from parsers.lexicon.facets import Area
from parsers.model import Problem, UnreadableError
from parsers.notation.dates import shift
from pipeline.errors import RunError
from pipeline.reference.model import Grade, Means, National, Official, Reference
from pipeline.reference.official.rows import kind_of
from pipeline.reference.official.spot import Days, SpotPrices, read_spot
from pipeline.reference.official.trade import Trade, Windows, read_trade, region_of


class Content(Struct, array_like=True):
    problems: list[Problem]
    """An error, or the row that says that it was used."""
    days: Days = {}
    windows: Windows = {}
    region: str = ""
    """For trade statistics that are not the whole world's, whose they are."""


def content_of(data: bytes) -> Content | None:
    """None for a file that is neither."""
    try:
        match kind_of(data):
            case "spot":
                days, problems = read_spot(data)
                return Content(problems, days)
            case "trade" if region := region_of(data):
                return Content([], region=region)
            case "trade":
                windows, problems = read_trade(data)
                return Content(problems, windows=windows)
    except UnreadableError as error:
        return Content([error.problem])
    return None


class OfficialFiles:
    def __init__(self, reference: Reference) -> None:
        self._reference, self._spot, self._trade = reference, SpotPrices(), Trade()
        self._means: dict[str, dict[str, Means]] = {}

    @property
    def trade_prices(self) -> dict[str, National]:
        return self._trade.prices

    def add(self, file: str, content: Content) -> list[Problem]:
        """Returns where it differs from an earlier copy."""
        if content.region:
            raise RunError("trade_of_a_region", file=file, region=content.region)
        return [*self._spot.add(file, content.days), *self._trade.add(file, content.windows)]

    def for_months(self, months: tuple[str, ...] | None = None) -> Official:
        """What bears on these months and their neighbours; with none given, every trade price and no means."""
        if not self._spot and not self._trade.prices:
            return Official()
        near = sorted({shift(month, by) for month in months or () for by in (-1, 0, 1)})
        found, known = self._trade.prices, self._reference.trade_prices
        prices = {
            month: found[month]
            for month in (found if months is None else filter(found.__contains__, near))
            if month not in known or (known[month].grade is Grade.SOLVED and found[month].is_first_release)
        }
        return Official(prices, {key: means for month in near for key, means in self._means_of(month).items()})

    def _means_of(self, month: str) -> dict[str, Means]:
        if month not in self._means:
            self._means[month] = {
                terms.sampling.key(area, month): self._spot.means(area, terms.sampling, month)
                for terms in (self._reference.terms if self._spot else ())
                if terms.sampling and terms.holds_in(month)
                for area in ([terms.area] if terms.area else map(str, Area))
            }
        return self._means[month]
