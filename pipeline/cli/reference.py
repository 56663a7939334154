"""The commands on terms and trade prices."""

from decimal import Decimal
from pathlib import Path

import click

from pipeline.cli.options import MONTH, PATH, TypedOption, lang_option, password_option, plain_errors, terms_option
from pipeline.messages import catalogue

_PRICE = TypedOption("yen", "68811 or 68,811, from 1,000 to 1,000,000")
_NUMBER = TypedOption("number", "10.82")
_AREAS = "hokkaido, tohoku, tokyo, chubu, hokuriku, kansai, chugoku, shikoku, kyushu or okinawa"
_ITEMS = "low, high, extra_high, minimum_block, or a flat-rate item"


@click.command()
@click.argument("paths", nargs=-1, type=PATH, metavar="[PATH]...")
@click.option("--month", required=True, type=MONTH, metavar="YYYY-MM", help="The billing month.")
@click.option("--to", "last", type=MONTH, metavar="YYYY-MM", help="The last month of a range.")
@click.option(
    "--item", type=TypedOption("item", _ITEMS), help=f"{_ITEMS}. Default: low, or with --csv all but flat rates."
)
@click.option(
    "--area", type=TypedOption("area", f"all, {_AREAS}"), help=f"all, {_AREAS}. Default: the issuer's, or else kyushu."
)
@click.option("--csv", "table", type=PATH, metavar="FILE", help="Write a table of the prices, in place of the working.")
@click.option(
    "--contract",
    type=TypedOption("contract", "regulated or free"),
    help="regulated or free. Default: both where they differ.",
)
@click.option("--issuer", default="", help="Use this issuer's terms from --terms.")
@click.option("--crude", type=_PRICE, help="Average crude price, per kl.")
@click.option("--lng", type=_PRICE, help="Average LNG price, per tonne.")
@click.option("--coal", type=_PRICE, help="Average coal price, per tonne.")
@click.option("--market-average", type=_NUMBER, help="Average market price, per kWh.")
@click.option("--market-base", type=_NUMBER, multiple=True, help="Base market price. Give it twice for a band.")
@click.option("--market-coefficient", type=_NUMBER, help="The market formula's coefficient.")
@terms_option
@lang_option
def calc(
    month: str, last: str | None, item: str | None, area: str | None, table: Path | None,
    contract: str | None, issuer: str, market_average: Decimal | None,
    market_base: tuple[Decimal, ...], market_coefficient: Decimal | None, terms: tuple[Path, ...], lang: str,
    paths: tuple[Path, ...], **prices: Decimal | None,
) -> None:  # fmt: skip
    """Work out a month's unit price, from the reference or from given prices.

    PATH is JEPX's spot_summary file, the trade statistics' d61ma.csv, or an input folder.
    """
    from parsers.notation.dates import ordinal, shift
    from pipeline.commands import calc as command

    if len(market_base) > 2:
        raise click.BadParameter("give it once, or twice for a band", param_hint="--market-base")
    given = {fuel: price for fuel, price in prices.items() if price}
    market = command.Market(market_average, tuple(sorted(market_base)), market_coefficient)
    months = [shift(month, step) for step in range(ordinal(last or month) - ordinal(month) + 1)]
    if not months:
        raise click.BadParameter("it is before --month", param_hint="--to")
    if (len(months) > 1 and (given or market_average)) or (table and any(market)):
        raise click.UsageError("Prices given as options are for one month, and the market options not for --csv.")
    request = command.Request(months, (area or "").split(), item or "", contract or "", issuer, given, market)
    with plain_errors(lang):
        command.calc(request, terms, paths, table, catalogue(lang))


@click.command()
@click.argument("paths", nargs=-1, required=True, type=PATH, metavar="PATH...")
@click.option("--out", type=PATH, metavar="FILE", help="Write them to this file, in UTF-8.")
@terms_option
@password_option
@lang_option
def terms(
    paths: tuple[Path, ...], out: Path | None, terms: tuple[Path, ...], passwords: tuple[str, ...], lang: str
) -> None:
    """Print the terms that each issuer's own months show, as a terms.toml."""
    with plain_errors(lang):
        from pipeline.commands import terms as command
        from pipeline.run.batch import Options

        command.terms(paths, Options(terms, passwords, lang), out)
