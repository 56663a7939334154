"""Stage three: check the notices of each issuer against each other."""

from pipeline.results import tables
from pipeline.results.records import Check, Finding, plain
from pipeline.run import cache
from pipeline.run.state import Run
from pipeline.verify.folder.awaited import awaited_notices
from pipeline.verify.folder.comparing import compare


def compare_all(run: Run) -> None:
    results, files = run.results, {file.name: file for file in run.files}
    checks, results.prices = compare(results.summaries, run.setup.say)
    results.findings += [_located(c, run.payload(files[c.file])) if c.quantity else Finding(c) for c in checks if c.id]
    confirmed = [check for check in checks if check.status == "ok"]
    results.settled.setdefault("ok", []).append((len(files), results.spool.put(tables.encode(confirmed))))
    results.counts["ok"] += len(confirmed)
    results.findings += [Finding(check) for check in awaited_notices(results.prices, results.month, run.setup.say)]


def _located(check: Check, payload: bytes) -> Finding:
    """These checks see only values; find the figure again, to show it as printed and on its page."""
    figures = cache.decode(payload).notices[int(check.notice) - 1].figures
    for figure in figures:
        is_same = (figure.quantity.name, figure.month, plain(figure.value)) == (
            check.quantity,
            check.month,
            check.value,
        )
        if is_same and figure.item in (check.item, "") and figure.area in (check.area, ""):
            check.printed, check.page = figure.printed, str(figure.spot.page)
            return Finding(check, figure.spot)
    return Finding(check)
