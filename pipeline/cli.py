"""The `nencho` command line: options only. The work is in `commands`."""

import atexit
import functools
import gc
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, cast

import click

from parsers import limits
from pipeline.errors import RunError
from pipeline.messages import LANGUAGES, catalogue, default_language

if TYPE_CHECKING:
    from pipeline.run.batch import Options

_PATH = click.Path(path_type=Path)


def _passwords_in_environment() -> tuple[str, ...]:
    """One password with spaces in it, or several with spaces between them."""
    whole = os.environ.get("NENCHO_PASSWORD", "")
    return tuple(dict.fromkeys([whole, *whole.splitlines(), *whole.split()])) if whole else ()


_lang = click.option(
    "--lang",
    type=click.Choice(LANGUAGES),
    default=default_language,
    help="Language of messages. Default: the locale's, else en.",
)
_terms = click.option(
    "--terms", type=_PATH, multiple=True, metavar="FILE", help="Your own terms, trade prices or relief (TOML)."
)
_password = click.option(
    "--password",
    "passwords",
    multiple=True,
    default=_passwords_in_environment,
    help="For protected PDFs and ZIPs. May be repeated. Default: NENCHO_PASSWORD.",
)


@contextmanager
def _plain_errors(language: str) -> Iterator[None]:
    """An expected failure gets a message and status 2; only a bug gets a traceback."""
    from pipeline.commands.terminal import echo

    try:
        yield
    except RunError as error:
        echo(f"nencho: {catalogue(language)(error.code, **error.details)}", "red", err=True)
        sys.exit(2)
    except KeyboardInterrupt:
        echo(f"nencho: {catalogue(language)('interrupted')}", err=True)
        sys.exit(130)


class _Program(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        for stream in (sys.stdout, sys.stderr):  # before --help, as a legacy code page lacks some characters
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        return super().parse_args(ctx, args)


class _Typed(click.ParamType):  # type: ignore[type-arg]  # generic only in the newest click
    """A value in any of the forms that people type."""

    def __init__(self, name: str, hint: str) -> None:
        self.name, self._hint = name, hint

    def convert(self, value: object, param: click.Parameter | None, ctx: click.Context | None) -> object:
        from pipeline.reference import typed

        read = {"month": typed.month_of, "area": typed.areas_of, "item": typed.item_of, "contract": typed.contract_of}
        found = read.get(self.name, typed.number_of)(value)
        is_wrong = isinstance(found, Decimal) and self.name == "yen" and not 1000 <= found <= 1_000_000
        if found is None or is_wrong or (self.name == "contract" and found not in ("regulated", "free")):
            self.fail(f"write it as {self._hint}", param, ctx)
        return found


_MONTH = _Typed("month", "2022-10")
_PRICE = _Typed("yen", "68811 or 68,811, from 1,000 to 1,000,000")
_NUMBER = _Typed("number", "10.82")
_AREAS = "hokkaido, tohoku, tokyo, chubu, hokuriku, kansai, chugoku, shikoku, kyushu or okinawa"
_ITEMS = "low, high, extra_high, minimum_block, or a flat-rate item"


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="nencho")
def main() -> None:
    """Read and verify Japan's electricity fuel-cost adjustment notices (燃料費調整単価のお知らせ)."""


_RUN_OPTIONS = (
    click.option(
        "--out", type=_PATH, default="outputs", show_default=True, metavar="DIR", help="Where the outputs go."
    ),
    click.option("--strict", is_flag=True, help="The same as --fail-on discrepancy."),
    click.option(
        "--fail-on",
        type=click.Choice(["discrepancy", "warning", "unverified", "unread"]),
        help="Exit with 1 on this status or a worse one, unless it is accepted. unread: on unread wording too.",
    ),
    click.option(
        "--jobs", type=click.IntRange(1, 60), metavar="N", help="Worker processes. Default: one a core, up to 8."
    ),
    click.option("--no-cache", is_flag=True, help="Read every file afresh, and store nothing."),
    click.option("--xlsx", is_flag=True, help="Also write a workbook."),
    click.option(
        "--timeout",
        type=click.FloatRange(0, min_open=True),
        default=limits.SECONDS_A_FILE,
        show_default=True,
        metavar="SECONDS",
        help="Time allowed for each file.",
    ),
    _terms,
    _password,
    _lang,
)


def _reading_notices(command: Callable[..., str]) -> Callable[..., None]:
    """Give a command the options of a run, as `options`. The status that it returns decides the exit code."""

    @functools.wraps(command)
    def run(
        out: Path, strict: bool, fail_on: str | None, jobs: int | None, no_cache: bool, timeout: float,
        terms: tuple[Path, ...], passwords: tuple[str, ...], lang: str, **others: object,
    ) -> None:  # fmt: skip
        gc.set_threshold(5_000_000, 50, 100)  # a run builds many records and hardly any cycles
        atexit.register(gc.freeze)  # nor need they be searched for on the way out
        with _plain_errors(lang):
            from pipeline.review.verdict import FAILING
            from pipeline.run.batch import Options

            options = Options(terms, passwords, lang, jobs, timeout, out, None if no_cache else out / ".cache")
            status = command(options=options, out=out, **others)
        sys.exit(1 if status in FAILING.get(fail_on or ("discrepancy" if strict else ""), ()) else 0)

    return functools.reduce(
        lambda inner, option: option(inner), reversed(_RUN_OPTIONS), cast("Callable[..., None]", run)
    )


@main.command()
@click.argument("paths", nargs=-1, required=True, type=_PATH, metavar="PATH...")
@_reading_notices
@click.option("--month", type=_MONTH, metavar="YYYY-MM", help="Give the verdict on this billing month alone.")
@click.option("--if-empty", type=_PATH, hidden=True)
def ingest(
    paths: tuple[Path, ...], options: "Options", out: Path, xlsx: bool, month: str | None, if_empty: Path | None
) -> str:
    """Verify the notices in files, folders or ZIP archives."""
    from pipeline.commands import ingest as command

    return command.ingest(paths, replace(options, month=month or ""), out, xlsx, if_empty).level


@main.command()
@click.argument("bills", type=_PATH)
@click.argument("paths", nargs=-1, type=_PATH, metavar="[PATH]...")
@_reading_notices
@click.option(
    "--column", multiple=True, metavar="FIELD=HEADER", help="Name a column, such as kwh=数量. May be repeated."
)
@click.option(
    "--month-offset", type=click.IntRange(-12, 12), default=0, metavar="N", help="Added to each bill's month."
)
def audit(
    bills: Path,
    paths: tuple[Path, ...],
    options: "Options",
    out: Path,
    xlsx: bool,
    column: tuple[str, ...],
    month_offset: int,
) -> str:
    """Check the adjustment on each bill in the table BILLS against the notices in PATH, or the utilities' prices."""
    from pipeline.commands import audit as command

    if not all("=" in each for each in column):
        raise click.BadParameter("write it as FIELD=HEADER", param_hint="--column")
    return command.audit(bills, paths, options, out, xlsx, dict(each.split("=", 1) for each in column), month_offset)


@main.command()
@click.argument("file", type=_PATH)
@click.option("--png", is_flag=True, help="Also draw what was read on each page.")
@click.option(
    "--out", type=_PATH, default="outputs/explain", show_default=True, metavar="DIR", help="Where the pictures go."
)
@_password
@_lang
def explain(file: Path, png: bool, out: Path, passwords: tuple[str, ...], lang: str) -> None:
    """Show how FILE was read: its layout, each figure's labels, and what is unexplained."""
    with _plain_errors(lang):
        from pipeline.commands import explain as command

        command.explain(file, passwords, out if png else None, catalogue(lang))


@main.command()
@click.argument("paths", nargs=-1, type=_PATH, metavar="[PATH]...")
@click.option("--month", required=True, type=_MONTH, metavar="YYYY-MM", help="The billing month.")
@click.option("--to", "last", type=_MONTH, metavar="YYYY-MM", help="The last month of a range.")
@click.option("--item", type=_Typed("item", _ITEMS), help=f"{_ITEMS}. Default: low, or with --csv all but flat rates.")
@click.option(
    "--area", type=_Typed("area", f"all, {_AREAS}"), default="kyushu", show_default=True, help=f"all, {_AREAS}."
)
@click.option(
    "--csv", "table", type=_PATH, metavar="FILE", help="Write a table of the prices, in place of the working."
)
@click.option(
    "--contract",
    type=_Typed("contract", "regulated or free"),
    help="regulated or free. Default: both where they differ.",
)
@click.option("--issuer", default="", help="Use this issuer's terms from --terms.")
@click.option("--crude", type=_PRICE, help="Average crude price, per kl.")
@click.option("--lng", type=_PRICE, help="Average LNG price, per tonne.")
@click.option("--coal", type=_PRICE, help="Average coal price, per tonne.")
@click.option("--market-average", type=_NUMBER, help="Average market price, per kWh.")
@click.option("--market-base", type=_NUMBER, multiple=True, help="Base market price. Give it twice for a band.")
@click.option("--market-coefficient", type=_NUMBER, help="The market formula's coefficient.")
@_terms
@_lang
def calc(
    month: str, last: str | None, item: str | None, area: str, table: Path | None,
    contract: str | None, issuer: str, market_average: Decimal | None,
    market_base: tuple[Decimal, ...], market_coefficient: Decimal | None, terms: tuple[Path, ...], lang: str,
    paths: tuple[Path, ...], **prices: Decimal | None,
) -> None:  # fmt: skip
    """Work out a month's unit price, from the reference or from given prices.

    PATH is JEPX's spot_summary file, the trade statistics' d61ma.csv, or a folder that holds them.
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
    requests = [
        command.Request(each, item or ("" if table else "low"), place, contract or "", issuer, given, market)
        for place in area.split()
        for each in months
    ]
    with _plain_errors(lang):
        command.calc(requests, terms, paths, table, catalogue(lang))


@main.command()
@click.argument("paths", nargs=-1, required=True, type=_PATH, metavar="PATH...")
@_terms
@_password
@_lang
def terms(paths: tuple[Path, ...], terms: tuple[Path, ...], passwords: tuple[str, ...], lang: str) -> None:
    """Print the terms that each issuer's own months show, as a terms.toml."""
    with _plain_errors(lang):
        from pipeline.commands import terms as command
        from pipeline.run.batch import Options

        command.terms(paths, Options(terms, passwords, lang))
