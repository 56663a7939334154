"""The commands that write in the input folder."""

import getpass
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pipeline.cli.options import MONTH, PATH, lang_option, password_option, plain_errors, terms_option
from pipeline.errors import RunError
from pipeline.messages import catalogue

if TYPE_CHECKING:
    from pipeline.run.batch import Options

_MOST_REASONS = 20


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # as in a container, whose user has no name
        return "unknown"


_by = click.option("--by", default=_login_name, metavar="NAME", help="Who you are. Default: your login name.")
_out = click.option(
    "--out",
    type=PATH,
    default="outputs",
    show_default=True,
    metavar="DIR",
    help="The outputs of ingest, whose cache is used.",
)


def _options(folder: Path, out: Path, terms: tuple[Path, ...], passwords: tuple[str, ...], lang: str) -> "Options":
    """The cache is used only if there is one, and never inside the folder."""
    from pipeline.run.batch import Options

    if not folder.is_dir():
        raise RunError("not_a_folder", path=folder)
    cache = out / ".cache"
    has_cache = cache.is_dir() and not cache.resolve().is_relative_to(folder.resolve())
    return Options(terms, passwords, lang, out=out, cache=cache if has_cache else None)


@click.command()
@click.argument("folder", type=PATH)
@click.argument("name", metavar="ID")
@click.argument("decision")
@click.option("--price", default="", help="The price to bill, or the amount that a sentence adds, such as -3.83.")
@click.option("--answer", default="", help="The answer to a question; for a sentence, each_month or varies.")
@click.option("--note", default="", help="Why, for the record.")
@_by
@_out
@terms_option
@password_option
@lang_option
def decide(
    folder: Path, name: str, decision: str, price: str, answer: str, note: str, by: str,
    out: Path, terms: tuple[Path, ...], passwords: tuple[str, ...], lang: str,
) -> None:  # fmt: skip
    """Record a decision in FOLDER/review_log.csv.

    ID is any id of the outputs, or a series key. DECISION is accept, reject, add, ignore or withdraw.
    """
    with plain_errors(lang):
        from pipeline.commands import decide as command
        from pipeline.review.answers import Answer

        options = _options(folder, out, terms, passwords, lang)
        command.decide(folder, Answer(name, decision, price, answer, note), by, options)


@click.command()
@click.argument("folder", type=PATH)
@click.option("--month", required=True, type=MONTH, metavar="YYYY-MM", help="The billing month.")
@click.option("--reopen", is_flag=True, help="Close a closed month again. The earlier archive is kept.")
@click.option("--note", default="", help="Why, for the record. --reopen needs one.")
@_by
@_out
@terms_option
@password_option
@lang_option
def close(
    folder: Path, month: str, reopen: bool, note: str, by: str,
    out: Path, terms: tuple[Path, ...], passwords: tuple[str, ...], lang: str,
) -> None:  # fmt: skip
    """Seal a month's prices, decisions and notices in FOLDER/closed/YYYY-MM.zip."""
    if reopen and not note.strip():
        raise click.UsageError("--reopen needs a --note that says why.")
    with plain_errors(lang):
        from pipeline.commands import close as command
        from pipeline.commands.terminal import echo

        say, options = catalogue(lang), _options(folder, out, terms, passwords, lang)
        try:
            path = command.close(folder, month, by, options, note if reopen else "", note)
        except command.NotReady as refusal:
            echo(say("close_not_ready", month=month), "red")
            for reason in refusal.reasons[:_MOST_REASONS]:
                echo(f"    {reason}")
            if len(refusal.reasons) > _MOST_REASONS:
                echo(say("and_more", count=len(refusal.reasons) - _MOST_REASONS))
            sys.exit(1)
        echo(say("close_done", month=month, path=path), "green")
        for change in command.changes_by_reopening(path, month, say) if reopen else ():
            echo(f"    {change}", "yellow")
