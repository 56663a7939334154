"""What the desk answers to. The routes are not public: only the page's own script uses them."""

import io
import zipfile
from functools import cache
from hmac import compare_digest
from typing import TypeVar
from urllib.parse import urlencode

import msgspec
from flask import Blueprint, Flask, Response, abort, current_app, request, send_file
from markupsafe import Markup
from msgspec import Struct
from werkzeug.exceptions import HTTPException

from parsers import limits
from pipeline.commands.close import NotReady, close
from pipeline.desk import uploads
from pipeline.desk.desk import Desk
from pipeline.desk.folder import Snapshot, WatchedFolder, is_empty
from pipeline.desk.page import ServedPage
from pipeline.desk.sources import content_of
from pipeline.errors import RunError
from pipeline.export.report.month import Month
from pipeline.export.report.page import Assets
from pipeline.export.templates import template
from pipeline.reference.decisions import UNDECIDED
from pipeline.reference.official.download import update
from pipeline.reference.typed import month_of
from pipeline.results.records import plain
from pipeline.results.shown import MarkedPlace
from pipeline.review.answers import Answer
from pipeline.review.results import Results

routes = Blueprint("desk", __name__)
Body = TypeVar("Body")
Reply = dict[str, object]

_MOST_REASONS = 5
_SAMPLE_MONTH = "2020-05"
"""That of the sample with a misprint."""


class _Given(Struct):
    id: str
    decision: str
    price: str = ""
    answer: str = ""
    note: str = ""


class _Posted(Struct):
    version: str = ""
    answers: list[_Given] = []
    note: str = ""
    name: str = ""


def application(desk: Desk) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.extensions["desk"] = desk
    app.register_blueprint(routes)
    return app


@cache
def _assets() -> Assets:
    return Assets.with_script("desk.js")


def _desk() -> Desk:
    desk: Desk = current_app.extensions["desk"]
    return desk


def _is_trial() -> bool:
    return bool(request.args.get("samples"))


def _folder() -> WatchedFolder:
    if _is_trial() and not _desk().shipped_samples:
        abort(404)
    return _desk().samples() if _is_trial() else _desk().folder


def _page() -> ServedPage:
    return _page_of(_folder().snapshot) or abort(404)


def _page_of(snapshot: Snapshot) -> ServedPage | None:
    if not snapshot.results or is_empty(snapshot.results):
        return None
    month, desk = month_of(request.args.get("month", "")) or "", _desk()
    if month not in snapshot.pages:
        query = {"key": desk.key} | ({"samples": "1"} if _is_trial() else {})
        snapshot.pages[month] = ServedPage(Month(snapshot.results, month, desk.say), desk.say, query)
    return snapshot.pages[month]


def _decoded(text: bytes | str, kind: type[Body]) -> Body:
    try:
        return msgspec.json.decode(text, type=kind)
    except msgspec.DecodeError:
        abort(400)


def _version(folder: WatchedFolder, number: int) -> str:
    return f"{'samples' if folder is not _desk().folder else 'own'}-{number}"


@routes.before_app_request
def _admit() -> None:
    """Any web page can send a request to this address, and any user of this machine."""
    hosts = [f"{name}:{request.environ['SERVER_PORT']}" for name in ("127.0.0.1", "localhost")]
    host = request.headers.get("Host", "")
    has_key = compare_digest(request.args.get("key", "").encode(), _desk().key.encode())
    if host not in hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}" or not has_key:
        abort(Response(_desk().say("desk_refused"), 403, mimetype="text/plain"))


@routes.after_app_request
def _protect(response: Response) -> Response:
    policy = "script-src 'none'" if response.mimetype == "application/pdf" else _assets().policy
    response.headers["Content-Security-Policy"] = f"{policy}; connect-src 'self'; frame-ancestors 'none'"
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers["Cache-Control"] = "no-store"
    return response


@routes.app_errorhandler(RunError)
def _refused(error: RunError) -> tuple[Reply, int]:
    reply: Reply = {"problem": error.words(_desk().say.language)}
    return reply | ({"month": _drawn()} if error.code == "desk_changed" else {}), 409


@routes.app_errorhandler(NotReady)
def _not_ready(error: NotReady) -> tuple[Reply, int]:
    return {"problem": "\n".join([_desk().say("desk_not_closed"), *error.reasons[:_MOST_REASONS]])}, 409


@routes.app_errorhandler(HTTPException)
def _failed(error: HTTPException) -> tuple[Reply, int]:
    say = _desk().say
    return {
        "problem": say("desk_not_there") if error.code == 404 else say("desk_bug", error=error.name)
    }, error.code or 500


def _drawn() -> str:
    desk, folder = _desk(), _folder()
    snapshot = folder.snapshot
    home = f"/?{urlencode({'key': desk.key})}"
    given = {
        "version": _version(folder, snapshot.version),
        "folder": folder.path.absolute(),
        "reviewer": desk.name,
        "problem": snapshot.problem,
        "is_read": snapshot.results is not None,
        "real": home if _is_trial() else "",
        "samples": f"{home}&samples=1&month={_SAMPLE_MONTH}" if desk.shipped_samples else "",
    }
    if page := _page_of(snapshot):
        return page.render("served.html", **given)
    return template("report/served.html").render(given, page=None, say=desk.say)


@routes.get("/")
def whole_page() -> str:
    desk, most = _desk(), limits.FILE_BYTES
    too_large = desk.say("desk_too_large", name="{name}", limit=most // limits.MEGABYTE)
    return template("report/desk.html").render(
        say=desk.say, assets=_assets(), drawn=Markup(_drawn()), name=desk.name, most_bytes=most, too_large=too_large
    )


@routes.get("/month")
def month() -> Reply:
    if request.args.get("fresh"):
        _folder().refresh()
    return {"month": _drawn()}


@routes.get("/state")
def state() -> Reply:
    folder = _folder()
    done, total = progress = folder.progress or (0, 0)
    words = folder.say("desk_read", done=done, total=total) if done < total else folder.say("desk_checking")
    return {
        "version": _version(folder, folder.snapshot.version),
        "progress": [] if not folder.progress else [words, *progress] if done < total else [words],
        "unwritten": folder.unwritten,
    }


@routes.get("/part/<name>")
def part(name: str) -> Reply:
    kind, _, key = name.partition("-")
    return {"html": _page().part(kind, key) or abort(404)}


@routes.get("/source")
def source() -> Reply:
    file, _, places = _decoded(request.args["place"], tuple[str, str, tuple[MarkedPlace, ...]])
    return {"html": _source(file, places, None)}


def _source(file: str, places: tuple[MarkedPlace, ...], assets: Assets | None) -> str:
    results = _folder().snapshot.results or abort(404)
    drawn = _desk().draughtsman.source(results, results.originals.get(file) or abort(404), places)
    return template("report/source.html").render(say=_desk().say, source=drawn, file=file, assets=assets)


@routes.get("/notice")
def notice() -> Response | str:
    """Only a PDF is sent as it is. Anything else is shown as text or as a picture, so that nothing in it can run."""
    folder, file = _folder(), request.args["file"]
    original = (folder.snapshot.results or abort(404)).originals.get(file) or abort(404)
    data = content_of(original.location, original.digest, folder.options.passwords) or abort(404)
    if data.startswith(b"%PDF-"):
        return Response(data, mimetype="application/pdf")
    return _source(file, (), _assets())


@routes.get("/closed/<name>")
def closed(name: str) -> Response:
    """Both come from the archive, and so say what was closed."""
    closing = _page().month.closing
    if not closing or closing.damage:
        abort(404)
    data = io.BytesIO(closing.path.read_bytes())
    if name == "archive":
        return send_file(data, as_attachment=True, download_name=closing.path.name)
    return send_file(
        io.BytesIO(zipfile.ZipFile(data).read("to_bill.csv")), as_attachment=True, download_name="to_bill.csv"
    )


@routes.put("/files")
def files() -> Reply:
    desk, name = _desk(), request.args["name"]
    stored = uploads.store(desk.folder.path, name, request.get_data())
    if not stored or (stored.is_new and stored.name == name):
        return {"isNew": bool(stored)}
    remark = desk.say("desk_renamed" if stored.is_new else "desk_had_it", name=name, now=stored.name)
    return {"isNew": stored.is_new, "remark": remark}


@routes.post("/name")
def name() -> Reply:
    _desk().call(_decoded(request.data, _Posted).name)
    return {"month": _drawn()}


def _signed() -> tuple[_Posted, int, str]:
    """What was posted, the version of the page that it was posted from, and who posts it."""
    posted = _decoded(request.data, _Posted)
    number = posted.version.rpartition("-")[2]
    if not number.isdecimal() or posted.version != _version(_folder(), int(number)):
        raise RunError("desk_changed")
    if not _desk().name:
        raise RunError("desk_no_name")
    return posted, int(number), _desk().name


@routes.post("/answers")
def answers() -> Reply:
    folder, (posted, version, by) = _folder(), _signed()
    given = [Answer(*msgspec.structs.astuple(each)) for each in posted.answers] or abort(400)
    with folder.as_shown(version) as results:
        undo = [_as_it_stands(results, answer.id)._asdict() for answer in given]
        folder.answer(results, given, by)
    return {"month": _drawn(), "undo": undo}


def _as_it_stands(results: Results, name: str) -> Answer:
    decision = results.decisions.get(name, UNDECIDED)
    if decision.is_implied or not decision.review:
        return Answer(name, "withdraw")
    return Answer(name, decision.word, plain(decision.price), decision.answer, decision.note)


@routes.post("/close")
def close_month() -> Reply:
    folder, (posted, version, by) = _folder(), _signed()
    with folder.as_shown(version):
        folder.progress = 0, 0
        try:
            path = close(folder.path, _page().month.name, by, folder.options, posted.note.strip())
        finally:
            folder.progress = None
        folder.refresh()
    folder.write_outputs()
    return {"month": _drawn(), "done": folder.say("desk_closed", path=path)}


@routes.post("/update")
def update_statistics() -> Reply:
    folder = _folder()
    done = update(folder.path).words(folder.say)
    folder.refresh()
    return {"month": _drawn(), "done": done}
