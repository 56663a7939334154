"""`nencho explain`: how a file was read."""

from pathlib import Path

from parsers.lexicon.topics import Says
from parsers.model import Notice, Problem, Reading, Reason, Spot, Step, Stray
from parsers.parse import read_file
from pipeline.commands.terminal import COLOURS, echo
from pipeline.errors import RunError
from pipeline.export import outputs
from pipeline.inputs.listing import LABELS_FILE, list_files, read_inputs
from pipeline.messages import Messages
from pipeline.reference.labels import entries_to_paste, load_labels, note_to_paste
from pipeline.results.records import plain

Mark = tuple[str, Spot, str]
"""A figure's number in the listing, or ? for an unexplained amount; its place; and its printed text."""

_SCALE = 2.5
_READ, _UNEXPLAINED = (0, 114, 178), (213, 60, 0)


def explain(path: Path, passwords: tuple[str, ...], pictures: Path | None, say: Messages) -> None:
    """A file is read with the nearest `labels.toml` in its folder or above, as `ingest` of that folder would."""
    listing = list_files([path])
    home = next((f for f in path.absolute().parents if (f / LABELS_FILE).is_file()), None) if path.is_file() else None
    labels = load_labels([home / LABELS_FILE] if home else listing.users["labels"])
    folder_name = path.absolute().parent.relative_to(home).as_posix() + "/" if home else ""
    for name, _, content in read_inputs(listing, passwords):
        echo(name, "cyan")
        teaching = labels.for_file(folder_name.removeprefix("./") + name)
        reading = (
            read_file(content, passwords, teaching, traced=True)
            if isinstance(content, bytes)
            else Reading(problems=[content])
        )
        _problems(reading.problems, say)
        marks: list[Mark] = []
        _strays(reading.strays, marks, say)
        for number, notice in enumerate(reading.notices, 1):
            _notice(notice, number, marks, say)
        if pictures and reading.turns and isinstance(content, bytes):
            _draw(content, passwords, reading, marks, pictures / name.replace("/", "_"), say)
        elif pictures:
            echo(say("explain_no_pages"))


def _problems(problems: list[Problem], say: Messages) -> None:
    for problem in problems:
        page = say("page_number", page=problem.page) + " " if problem.page else ""
        echo(f"  {say.name(problem.status)}: {page}{say(problem.code, **problem.details)}", COLOURS.get(problem.status))


def _notice(notice: Notice, number: int, marks: list[Mark], say: Messages) -> None:
    echo()
    echo(say("explain_notice", number=number, title=notice.title))
    layout = say("explain_layout", layout=notice.layout, signs=", ".join(notice.evidence))
    echo(f"  {layout if notice.evidence else say('explain_generic')}")
    echo("  " + " · ".join((notice.month, say.name(notice.area) or say("no_area"), notice.issuer or say("no_issuer"))))
    _trace(notice.trace, say)
    first = sum(mark[0] != "?" for mark in marks) + 1
    for tag, figure in enumerate(notice.figures, first):
        marks.append((str(tag), figure.spot, figure.printed))
        area = figure.area if figure.area != notice.area else ""
        facets = filter(None, (figure.month, figure.quantity.name, figure.item, figure.contract, area))
        echo(f"  {tag:>3}  {' '.join(facets)} = {plain(figure.value) or '?'} {figure.unit}")
        place = figure.spot.cell or say("page_number", page=figure.spot.page)
        taught = f"  ({say('basis_taught')})" if figure.is_taught else ""
        echo(f"       {place}  {figure.printed}  ←  {' / '.join(figure.labels)}{taught}")
        _trace(figure.trace, say)
    _notes(notice, first, say)
    _strays(notice.strays, marks, say)
    if not any(stray.reason.is_doubt for stray in notice.strays):
        echo("  " + say("explain_no_strays"))
    _problems(notice.problems, say)


def _trace(steps: tuple[Step, ...], say: Messages) -> None:
    for step in steps:
        value = "" if step.value in tuple(Reason) else say.name(step.value)
        line = say(
            "explain_step",
            facet=say(f"facet_{step.facet}"),
            value=value,
            rule=say.rule(step.rule),
            words=step.words[:80],
        )
        outcome = "" if step.outcome == "won" else " " + say(f"explain_{step.outcome}")
        echo(f"         {line.rstrip(' :：')}{outcome}")


def _notes(notice: Notice, first: int, say: Messages) -> None:
    for number, note in enumerate(notice.notes):
        is_understood = note.says not in (Says.OPEN, Says.GENERAL, Says.IGNORED)
        fate = (
            say("explain_understood", says=say(f"says_{note.says}")) if is_understood else say(f"explain_{note.says}")
        )
        line = say("explain_note", topic=say(f"topic_{note.topic}"), fate=fate, text=note.text)
        echo(
            f"  {line}" + (f"  ←  {say.rule(note.rule)}" if note.rule else ""),
            "yellow" if note.says is Says.OPEN else None,
        )
        tags = [str(tag) for tag, figure in enumerate(notice.figures, first) if number in figure.notes]
        lines = [say("explain_reaches", numbers=", ".join(tags))] if tags else []
        lines += [say("explain_replaces", values=", ".join(map(plain, note.replaces)))] if note.replaces else []
        if note.says is Says.OPEN:
            lines += say("explain_teach"), *note_to_paste(note.text, say("notes_remark")).splitlines()
        for line in lines:
            echo(f"       {line}")


def _strays(strays: list[Stray], marks: list[Mark], say: Messages) -> None:
    """Those in doubt first, and those left for one reason together."""
    groups: dict[tuple[Reason, str], list[Stray]] = {}
    for stray in sorted(strays, key=lambda stray: not stray.reason.is_doubt):
        groups.setdefault((stray.reason, stray.label), []).append(stray)
        marks += [("?", stray.spot, stray.printed)] if stray.reason.is_doubt else []
    for (reason, label), members in groups.items():
        amounts = " | ".join(stray.printed for stray in members)
        echo(
            "  " + say("explain_strays" if reason.is_doubt else "explain_aside", amounts=amounts),
            "yellow" if reason.is_doubt else None,
        )
        echo(f"       {say.reason(reason, label)}")
        telling = (
            step
            for stray in members
            for step in stray.trace
            if step.outcome == "clashed" or step.facet == "unread" or step.value == reason
        )
        _trace(tuple(dict.fromkeys(telling))[:12], say)
        if reason.is_doubt and (entry := entries_to_paste([label], say("labels_remark"))):
            for line in (say("explain_teach"), *entry.splitlines()):
                echo(f"       {line}")


def _draw(
    data: bytes, passwords: tuple[str, ...], reading: Reading, marks: list[Mark], stem: Path, say: Messages
) -> None:
    from PIL import Image, ImageDraw, PngImagePlugin

    from parsers.readers.pdf.file import opened
    from parsers.readers.render import render
    from pipeline.run.crops import narrowed

    outputs.prepare(stem.parent)
    signed = PngImagePlugin.PngInfo()
    signed.add_text("Software", "nencho")  # so that it is never read as a notice
    meanings = [
        " ".join(filter(None, (f.quantity.name, f.item, f.month))) for notice in reading.notices for f in notice.figures
    ]
    with opened(data, passwords) as (pdf, _):
        for number, turn in reading.turns.items():
            pixmap, scale = render(pdf[number - 1], turn, _SCALE, colour=True)
            here = [mark for mark in marks if mark[1].page == number]
            key = [f"{tag}  {meanings[int(tag) - 1]}" for tag, _, _ in here if tag != "?"]
            picture = Image.new("RGB", (pixmap.width + 560, max(pixmap.height, 22 * len(key) + 40)), "white")
            picture.paste(Image.frombytes("RGB", (pixmap.width, pixmap.height), pixmap.samples))
            pen = ImageDraw.Draw(picture)
            tags: dict[tuple[float, ...], list[str]] = {}
            for tag, spot, printed in here:
                assert spot.box
                box = narrowed(pdf[number - 1], turn, spot.box, printed)
                tags.setdefault(
                    tuple(v * scale - o for v, o in zip(box, (pixmap.x, pixmap.y) * 2, strict=True)), []
                ).append(tag)
            for place, names in tags.items():
                colour, label = _UNEXPLAINED if "?" in names else _READ, ",".join(names)
                pen.rectangle(place, outline=colour, width=2)
                corner = place[0], place[1] - 8
                pen.rectangle(pen.textbbox(corner, f" {label} ", font_size=13), fill=colour)
                pen.text(corner, f" {label} ", fill="white", font_size=13)
            pen.multiline_text((pixmap.width + 10, 20), "\n".join(key), fill=_READ, font_size=17, spacing=5)
            target = stem.with_name(f"{stem.name}.{number}.png")
            try:
                picture.save(target, pnginfo=signed)
            except OSError as error:
                raise RunError("cannot_write", path=target, reason=error.strerror) from error
            echo(say("explain_wrote", path=target))
