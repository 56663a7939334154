"""The command that reads bills."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from pipeline.cli.options import PATH, reading_notices

if TYPE_CHECKING:
    from pipeline.run.batch import Options


@click.command()
@click.argument("bills", type=PATH)
@click.argument("paths", nargs=-1, type=PATH, metavar="[PATH]...")
@reading_notices
@click.option(
    "--column", multiple=True, metavar="FIELD=HEADER", help="Name a column, such as kwh=数量. May be repeated."
)
@click.option(
    "--month-offset", type=click.IntRange(-12, 12), default=0, metavar="N", help="Added to each bill's month."
)
@click.option(
    "--issuer", default="", metavar="NAME", help="Audit this issuer's bills alone, as a statement to send it."
)
def audit(
    bills: Path,
    paths: tuple[Path, ...],
    options: "Options",
    out: Path,
    xlsx: bool,
    column: tuple[str, ...],
    month_offset: int,
    issuer: str,
) -> str:
    """Check the adjustment on each bill in the table BILLS against the notices in PATH, or the utilities' prices."""
    from pipeline.commands import audit as command
    from pipeline.run.auditing import AuditRequest

    if not all("=" in each for each in column):
        raise click.BadParameter("write it as FIELD=HEADER", param_hint="--column")
    request = AuditRequest(bills, dict(each.split("=", 1) for each in column), month_offset, issuer.strip())
    return command.audit(request, paths, options, out, xlsx)
