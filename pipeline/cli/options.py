"""The options and the handling of errors that the commands share."""

import atexit
import functools
import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, cast

import click

from parsers import limits
from pipeline.errors import RunError
from pipeline.messages import LANGUAGES, catalogue, default_language

if TYPE_CHECKING:
    pass

PATH = click.Path(path_type=Path)


def _passwords_in_environment() -> tuple[str, ...]:
    """One password with spaces in it, or several with spaces between them."""
    whole = os.environ.get("NENCHO_PASSWORD", "")
    return tuple(dict.fromkeys([whole, *whole.splitlines(), *whole.split()])) if whole else ()


lang_option = click.option(
    "--lang",
    type=click.Choice(LANGUAGES),
    default=default_language,
    help="Language of messages. Default: the locale's, else en.",
)
terms_option = click.option(
    "--terms", type=PATH, multiple=True, metavar="FILE", help="Your own terms, trade prices or relief (TOML)."
)
password_option = click.option(
    "--password",
    "passwords",
    multiple=True,
    default=_passwords_in_environment,
    help="For protected PDFs and ZIPs. May be repeated. Default: NENCHO_PASSWORD.",
)


@contextmanager
def plain_errors(language: str) -> Iterator[None]:
    """An expected failure gets a message and status 2; only a bug gets a traceback."""
    from pipeline.commands.terminal import echo

    try:
        yield
    except RunError as error:
        echo(f"nencho: {error.words(language)}", "red", err=True)
        sys.exit(2)
    except KeyboardInterrupt:
        echo(f"nencho: {catalogue(language)('interrupted')}", err=True)
        sys.exit(130)


class TypedOption(click.ParamType):  # type: ignore[type-arg]  # generic only in the newest click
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


MONTH = TypedOption("month", "2022-10")


_RUN_OPTIONS = (
    click.option("--out", type=PATH, default="outputs", show_default=True, metavar="DIR", help="Where the outputs go."),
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
    terms_option,
    password_option,
    lang_option,
)
_FAILING_OPTIONS = (
    click.option("--strict", is_flag=True, help="The same as --fail-on discrepancy."),
    click.option(
        "--fail-on",
        type=click.Choice(["discrepancy", "warning", "unverified", "unread"]),
        help="Exit with 1 on this status or a worse one, unless it is accepted. unread: on unread wording too.",
    ),
)


def run_options(command: Callable[..., None]) -> Callable[..., None]:
    """Those that say how to read and where to write."""
    return functools.reduce(lambda inner, option: option(inner), reversed(_RUN_OPTIONS), command)


def reading_notices(command: Callable[..., str]) -> Callable[..., None]:
    """Give a command the options of a run, as `options`. The status that it returns decides the exit code."""

    @functools.wraps(command)
    def run(
        out: Path, strict: bool, fail_on: str | None, jobs: int | None, no_cache: bool, timeout: float,
        terms: tuple[Path, ...], passwords: tuple[str, ...], lang: str, **others: object,
    ) -> None:  # fmt: skip
        gc.set_threshold(5_000_000, 50, 100)  # a run builds many records and hardly any cycles
        atexit.register(gc.freeze)  # nor need they be searched for on the way out
        with plain_errors(lang):
            from pipeline.review.verdict import FAILING
            from pipeline.run.batch import Options

            options = Options(terms, passwords, lang, jobs, timeout, out, None if no_cache else out / ".cache")
            status = command(options=options, out=out, **others)
        sys.exit(1 if status in FAILING.get(fail_on or ("discrepancy" if strict else ""), ()) else 0)

    with_failing = functools.reduce(
        lambda inner, option: option(inner), reversed(_FAILING_OPTIONS), cast("Callable[..., None]", run)
    )
    return run_options(with_failing)
