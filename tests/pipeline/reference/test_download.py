"""`nencho update`, against a server on the loopback address."""

import os
import ssl
import sys
import threading
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_address

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from pipeline import RunError
from pipeline.reference.official import download
from tests.helpers import folder, nencho, outcome
from tests.pipeline.verify.test_official import june, trade


def sends(body, status=200, **headers):
    def reply(handler):
        handler.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            if value is not None:
                handler.send_header(name, value)
        handler.end_headers()
        handler.wfile.write(body)

    return reply


def drips(handler):
    sends(b"", **{"Content-Length": 10_000})(handler)
    while not handler.server.is_done.wait(0.05):
        handler.wfile.write(b" ")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        with suppress(ConnectionError):
            self.server.replies.pop(0)(self)

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(*replies, context=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.replies, server.asked, server.is_done = list(replies), [], threading.Event()
        server.address = f"{'https' if context else 'http'}://127.0.0.1:{server.server_port}"
        if context:
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.is_done.set()
            server.shutdown()


@pytest.fixture
def update(monkeypatch, tmp_path):
    """Runs it on `tmp_path / "in"`. Only a test's own server is ever asked, and through no proxy but its own."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (tmp_path / "in").mkdir()

    def run(server):
        monkeypatch.setenv("NENCHO_TRADE_URL", f"{server.address}/d61ma.csv")
        return download.update(tmp_path / "in")

    return run


def saved(tmp_path):
    return {path.name: path.read_bytes() for path in (tmp_path / "in").rglob("*") if path.is_file()}


def test_each_month_is_kept_once_as_first_released_and_confirms_its_bill(update, tmp_path):
    with serving(*map(sends, (trade(), trade(), trade(coal=24_200), trade(last=4)))) as server:
        found = [update(server) for _ in range(4)]
    assert [each.is_new for each in found] == [True, False, False, True]
    assert (found[0].path, found[0].bill_month) == (tmp_path / "in/official/d61ma-2027-03.csv", "2027-06")
    assert saved(tmp_path) == {"d61ma-2027-03.csv": trade(), "d61ma-2027-04.csv": trade(last=4)}
    [price] = outcome({"a": june(), **saved(tmp_path)})[1]
    assert (price.net, price.evidence) == ("2.49", "confirmed")


def test_a_copy_saved_by_hand_is_not_written_again_and_a_damaged_one_is(update, tmp_path):
    folder(tmp_path / "in", {"d61ma.csv": trade(), "official/d61ma-2027-04.csv": trade(last=4)[:200]})
    with serving(sends(trade()), sends(trade(last=4))) as server:
        assert [update(server).is_new, update(server).is_new] == [False, True]
    assert saved(tmp_path) == {"d61ma.csv": trade(), "d61ma-2027-04.csv": trade(last=4)}


def test_a_redirect_is_followed(update):
    with serving(sends(b"", 302, Location="/moved.csv"), sends(trade())) as server:
        assert update(server).is_new
    assert server.asked == ["/d61ma.csv", "/moved.csv"]


ROWS = trade().splitlines(keepends=True)
FAILURES = {
    "an error": ([sends(trade(), 500)], "HTTP 500"),
    "a web page": ([sends("<html>メンテナンス中 品コード 30301 3050103</html>".encode())], "whole table"),
    "nothing": ([sends(b"")], "whole table"),
    "no reply": ([lambda handler: None], "could not be downloaded"),
    "less than was promised": ([sends(b"".join(ROWS[:7]), **{"Content-Length": len(trade())})], "whole table"),
    "cut in a row": ([sends(b"".join(ROWS[:6])[:-20], **{"Content-Length": None})], "whole table"),
    "cut in the last number": ([sends(b"".join(ROWS[:6])[:-4])], "whole table"),
    "cut between rows": ([sends(b"".join(ROWS[:6]).replace(b"2027/", b"2020/"))], "whole table"),
    "another region": ([sends(trade().replace("世界".encode("cp932"), "中東".encode("cp932")))], "whole table"),
    "too much": ([sends(trade() + b"\n" * download.MOST_BYTES)], "more than 5 MB"),
    "a stall": ([lambda handler: handler.server.is_done.wait()], "within"),
    "a trickle": ([drips], "within"),
    "redirects without end": ([sends(b"", 302, Location="/d61ma.csv")] * 20, "HTTP 302"),
}


@pytest.mark.parametrize("case", FAILURES)
def test_a_failure_says_why_and_writes_nothing(update, tmp_path, monkeypatch, case):
    replies, words = FAILURES[case]
    if words == "within":
        monkeypatch.setattr(download, "SECONDS", 0.3)
    with serving(*replies) as server, pytest.raises(RunError, match=words):
        update(server)
    assert list((tmp_path / "in").iterdir()) == []


def test_the_systems_proxy_is_used(update, monkeypatch):
    with serving() as server, serving(sends(trade())) as proxy:
        monkeypatch.delenv("no_proxy")
        monkeypatch.setenv("http_proxy", proxy.address)
        assert update(server).is_new
    assert (server.asked, proxy.asked) == ([], [f"{server.address}/d61ma.csv"])


def certified(path):
    """A server's context, with a new certificate for the loopback address, which is written to `path`."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "test")])
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(certificate.public_bytes(pem) + secret)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    return context


@pytest.mark.skipif(sys.platform != "linux", reason="it sets OpenSSL's store")
def test_only_the_systems_certificates_are_trusted_and_https_is_never_left(update, tmp_path, monkeypatch):
    with serving(sends(trade())) as plain:
        replies = sends(b"", 302, Location=plain.address), sends(trade())
        with serving(*replies, context=certified(tmp_path / "own.pem")) as server:
            with pytest.raises(RunError, match="certificate"):
                update(server)
            monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "own.pem"))
            with pytest.raises(RunError, match="could not be downloaded"):
                update(server)
            assert (update(server).is_new, plain.asked) == (True, [])


def test_the_command(tmp_path):
    with serving(sends(b"", 404), sends(trade())) as server:
        settings = {"NENCHO_TRADE_URL": server.address, "no_proxy": "127.0.0.1"}
        failed, done = (nencho("update", tmp_path, "--lang", "ja", env=settings) for _ in range(2))
    assert (failed.returncode, "HTTP 404" in failed.stderr) == (2, True)
    assert (done.returncode, "2027-06 分" in done.stdout) == (0, True)
