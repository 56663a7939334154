"""An entry of `labels.toml` that matches nothing is probably mistyped."""

from collections.abc import Iterator
from fnmatch import fnmatchcase

from parsers.notation.characters import fold
from pipeline.results.findings import Finding, FindingSubject
from pipeline.results.kinds import identified
from pipeline.run.state import Run


def unused_labels(run: Run) -> Iterator[Finding]:
    taught = {text for file in run.files for text in file.taught}
    for file, key, entry in run.labels.places:
        if "text" in entry:
            is_used = entry["text"] in taught
        elif "files" in entry:
            is_used = any(fnmatchcase(each.name, entry["files"]) for each in run.files if each.digest)
        else:
            is_used = any(fold(entry["issuer"]) in fold(summary.owner.issuer) for summary in run.results.summaries)
        if not is_used:
            words = " / ".join(entry[name] for name in ("text", "files", "issuer") if name in entry)
            message = run.setup.say("unused_label", key=key, words=words)
            yield identified(
                Finding("unused_label", "warning", FindingSubject(file), message, marks=("unused_label", words))
            )
