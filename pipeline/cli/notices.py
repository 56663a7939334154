"""The commands that read notices."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pipeline.cli.options import MONTH, PATH, lang_option, password_option, plain_errors, reading_notices
from pipeline.messages import catalogue

if TYPE_CHECKING:
    from pipeline.run.batch import Options


@click.command()
@click.argument("paths", nargs=-1, required=True, type=PATH, metavar="PATH...")
@reading_notices
@click.option("--month", type=MONTH, metavar="YYYY-MM", help="Give the verdict on this billing month alone.")
@click.option("--if-empty", type=PATH, hidden=True)
def ingest(
    paths: tuple[Path, ...], options: "Options", out: Path, xlsx: bool, month: str | None, if_empty: Path | None
) -> str:
    """Verify the notices in files, folders or ZIP archives."""
    from pipeline.commands import ingest as command

    return command.ingest(paths, replace(options, month=month or ""), out, xlsx, if_empty).level


@click.command()
@click.argument("file", type=PATH)
@click.option("--png", is_flag=True, help="Also draw what was read on each page.")
@click.option(
    "--out", type=PATH, default="outputs/explain", show_default=True, metavar="DIR", help="Where the pictures go."
)
@password_option
@lang_option
def explain(file: Path, png: bool, out: Path, passwords: tuple[str, ...], lang: str) -> None:
    """Show how FILE was read: its layout, each figure's labels, and what is unexplained."""
    with plain_errors(lang):
        from pipeline.commands import explain as command

        command.explain(file, passwords, out if png else None, catalogue(lang))


@click.command()
@click.argument("folder", type=PATH)
@lang_option
def update(folder: Path, lang: str) -> None:
    """Download the latest trade statistics into FOLDER/official/. No other command goes online."""
    with plain_errors(lang):
        from pipeline.commands.terminal import echo
        from pipeline.reference.official import download

        echo(download.update(folder).words(catalogue(lang)))
