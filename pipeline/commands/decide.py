"""`nencho decide`."""

from pathlib import Path

from pipeline.commands.terminal import echo
from pipeline.messages import catalogue
from pipeline.record.log import LOG
from pipeline.record.rows import word_of
from pipeline.record.subjects import SENTENCE
from pipeline.results.records import plain
from pipeline.review.answers import Answer, Subjects
from pipeline.review.national.typed import KINDS
from pipeline.review.prices import name_of
from pipeline.run import deciding
from pipeline.run.batch import Options, run

_MOST_LISTED = 10


def decide(folder: Path, answer: Answer, by: str, options: Options) -> None:
    """Record the answer, and say what it was about and which prices it changed."""
    say = catalogue(options.language)
    with run([folder], options) as before:
        after = deciding.decide(before, folder, [answer], by, say)
        about = Subjects(before).about(answer.id)
    names: tuple[str, ...] = (
        (about.issuer or about.file, about.month, say.name(about.item), about.printed) if about else (answer.id,)
    )
    if about and about.about in KINDS:  # it is no notice's, and what is printed may not be the answer
        names = about.month, say(f"ask_{about.about}"), answer.answer
    echo(
        say(
            "decided",
            path=folder / LOG,
            decision=say(f"word_{word_of(answer.decision)}"),
            what=" ".join(filter(None, names)),
        )
    )
    if about and about.month in before.closed and about.about != SENTENCE:
        echo(say("decided_closed", month=about.month), "yellow")
    pairs = zip(before.prices, after.prices, strict=True) if after else ()
    changed = [now for was, now in pairs if now.net != was.net]
    for price in changed[:_MOST_LISTED]:
        net = say("decided_held") if price.net is None else plain(price.net)
        echo("    " + say("decided_price", what=f"{name_of(price.account, say)} {price.account.month}", net=net))
    if len(changed) > _MOST_LISTED:
        echo(say("and_more", count=len(changed) - _MOST_LISTED))
