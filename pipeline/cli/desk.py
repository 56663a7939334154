"""The command that serves the desk."""

from pathlib import Path

import click

from pipeline.cli.options import MONTH, PATH, plain_errors, run_options


@click.command()
@click.argument("folder", type=PATH)
@run_options
@click.option("--month", type=MONTH, metavar="YYYY-MM", help="Open on this billing month, and write its outputs.")
@click.option("--port", type=click.IntRange(0, 65535), help="0 picks one. Default: 8317, or any if that is taken.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def review(
    folder: Path, out: Path, jobs: int | None, no_cache: bool, xlsx: bool, timeout: float, terms: tuple[Path, ...],
    passwords: tuple[str, ...], lang: str, month: str | None, port: int | None, no_browser: bool,
) -> None:  # fmt: skip
    """Add notices, answer the questions and close the month, in your browser."""
    with plain_errors(lang):
        from pipeline.desk.serving import serve
        from pipeline.run.batch import Options

        cache = None if no_cache else out / ".cache"
        options = Options(terms, passwords, lang, jobs, timeout, out, cache, month=month or "")
        serve(folder, options, out, xlsx, port, not no_browser)
