"""Stage three: combine the accounts of each issuer's notices."""

from pipeline.pricing.combining import combine
from pipeline.pricing.notes import ONLY_IF_HOLDING
from pipeline.results import tables
from pipeline.results.records import Finding, plain
from pipeline.review.awaited import awaited_notices
from pipeline.run import cache
from pipeline.run.state import Run, apart


def compare_all(run: Run) -> None:
    results, files = run.results, {file.name: file for file in run.files}
    findings, results.accounts, results.wording = combine(results.summaries, run.setup.say)
    holding = {hold.question for account in results.accounts for hold in account.holds}
    idle, results.findings = apart(
        results.findings, lambda f: f.check.check in ONLY_IF_HOLDING and f.check.id not in holding
    )
    run.latent += {finding.check.id: finding for finding in idle}.values()
    for finding in (finding for finding in findings if finding.check.id):
        if finding.check.quantity:
            _locate(finding, run.payload(files[finding.check.file]))
        results.findings.append(finding)
    confirmed = [finding.check for finding in findings if finding.check.status == "ok"]
    results.settled.setdefault("ok", []).append((len(files), results.spool.put(tables.encode(confirmed))))
    results.counts["ok"] += len(confirmed)
    results.findings += awaited_notices(results.accounts, results.month, run.setup.say)


def _locate(finding: Finding, payload: bytes) -> None:
    """These checks see only values; find the figure again, to show it as printed and on its page."""
    check = finding.check
    sought = check.quantity, check.month, check.value
    for figure in cache.decode(payload).notices[int(check.notice) - 1].figures:
        is_same = (figure.quantity.name, figure.month, plain(figure.value)) == sought
        if is_same and figure.item in (check.item, "") and figure.area in (check.area, ""):
            check.printed, check.page, finding.spot = figure.printed, str(figure.spot.page), figure.spot
            return
