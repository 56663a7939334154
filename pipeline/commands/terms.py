"""`nencho terms`: what each issuer's own months show, as a terms file."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from parsers.quantities import Formula
from pipeline.commands.terminal import echo
from pipeline.errors import RunError
from pipeline.inputs.listing import list_files
from pipeline.messages import catalogue
from pipeline.reference.model import Terms
from pipeline.reference.toml_file import FORMAT, files_beside, quoted
from pipeline.run.batch import Options, survey
from pipeline.verify.folder.knowledge import Publisher


def terms(paths: Sequence[Path], options: Options, out: Path | None) -> None:
    own = (*list_files(paths).users["terms"], *options.terms)
    if out and any(out.resolve() == path.resolve() for path in own):
        raise RunError("terms_in_use", path=out)
    found = survey(paths, options)
    entries = [
        "\n".join(_entry(found.publishers[publisher], terms))
        for publisher, learnt in found.folder().publishers.items()
        for _, terms in learnt.terms
    ]
    say = catalogue(options.language)
    note = say("terms_learnt" if entries else "terms_none")
    content = "\n\n".join([f"# {note}", f"format = {FORMAT}", *entries]).encode()
    if not out:
        click.echo(content)  # as bytes, so that a file that it is sent to is UTF-8 whatever the console's code page
        return
    try:
        out.write_bytes(content + b"\n")
    except OSError as error:
        raise RunError("cannot_write", path=out, reason=error.strerror) from error
    echo(say("terms_written", path=out, count=len(entries)))


def _entry(known: Publisher, terms: Terms) -> Iterator[str]:
    whose = {"issuer": known.issuer} if known.issuer else {"files": files_beside(known.file)}
    texts = {
        **whose,
        "area": terms.area,
        "contract": terms.contract,
        "formula": "" if terms.formula is Formula.FUEL else terms.formula,
        "tax": "" if terms.tax == "included" else terms.tax,
        "from": terms.first,
        "to": terms.last,
    }
    yield "[[terms]]"
    yield from (f"{key} = {quoted(text)}" for key, text in texts.items() if text)
    yield f"base = {terms.base}"
    if terms.weights:
        yield "weights = { " + ", ".join(f"{fuel} = {weight}" for fuel, weight in terms.weights.items()) + " }"
    yield "unit_prices = { " + ", ".join(f"{item} = {units[0]}" for item, units in terms.unit_prices.items()) + " }"
    if terms.cap:
        yield f"cap = {terms.cap}"
    yield "derived = true"
    yield 'solved = ["base", "cap", "weights"]'
    yield f"derived_from = {json.dumps(terms.derived_from)}"
