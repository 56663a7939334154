"""The `nencho` command line: options only. The work is in `commands`."""

import click

from pipeline.cli import audit, desk, notices, record, reference
from pipeline.commands.terminal import allow_for_code_page
from pipeline.version import VERSION


class _Program(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        allow_for_code_page()  # before --help
        return super().parse_args(ctx, args)


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="nencho")
def main() -> None:
    """Read and verify Japan's electricity fuel-cost adjustment notices (燃料費調整単価のお知らせ)."""


for command in (
    notices.ingest,
    desk.review,
    notices.explain,
    record.decide,
    record.close,
    notices.update,
    audit.audit,
    reference.calc,
    reference.terms,
):
    main.add_command(command)
