"""The reference for `calc`, which reads no notices: with a folder's terms, typed figures and official files."""

from collections.abc import Sequence
from pathlib import Path

from parsers.model import Problem
from pipeline.errors import RunError
from pipeline.inputs.listing import list_files, read_inputs
from pipeline.messages import Messages
from pipeline.record.log import read_record
from pipeline.record.ranking import by_id
from pipeline.reference.loader import load
from pipeline.reference.model import Reference
from pipeline.reference.official.files import OfficialFiles, content_of
from pipeline.review.national.doubting import contradicting
from pipeline.review.national.typed import as_answer, given_in


def reference_for(
    months: Sequence[str], paths: Sequence[Path], terms: Sequence[Path], say: Messages
) -> tuple[Reference, list[str]]:
    """Returns what is amiss with the files too. Other files in a folder are passed over."""
    listing = list_files(paths)
    given = given_in(by_id(read_record(listing.users["review"])[0]), load([*listing.users["terms"], *terms]))
    files, remarks = OfficialFiles(given.reference), []
    for name, location, data in read_inputs(listing, ()):
        content = None if isinstance(data, Problem) else content_of(data)
        if not content and location.path in paths and not location.members:
            raise RunError("calc_not_official", path=location.path)
        problems = [*content.problems, *files.add(name, content)] if content else []
        remarks += [f"{name}: {say(each.code, **each.details)}" for each in problems if each.status != "skipped"]
    for typed in (typed for typed in given.typed if not set(typed.months).isdisjoint(months)):
        for other in contradicting(typed, given.loaded, files):
            sides = {"answer": as_answer(typed.values), "theirs": as_answer(other.values)}
            source = other.origin or say("basis_reference")
            remarks.append(say("calc_answer_differs", file=typed.file, month=typed.month, source=source, **sides))
    return given.reference.with_official(files.for_months(tuple(months))), remarks
