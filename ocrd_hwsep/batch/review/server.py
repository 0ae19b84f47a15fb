"""The server. It is for one person at one machine: other machines, other users and other web sites are kept out."""

import logging
import os
import secrets
import socket
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, request, send_file
from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, make_server

from ...errors import InputError
from ...images.folders import STATE
from ...page.corrections import MAX_BYTES
from ...report.pages import to_json
from ...runtime.file_names import digest
from .learning import Learning
from .session import Session

LOOPBACK = "127.0.0.1"
PORTS = range(20_000, 30_000)
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # the address holds the token
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def open_server(session: Session, port: int | None, jobs: int | None) -> tuple[BaseWSGIServer, str]:
    """The server, which listens but does not yet answer, and the address of the report."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)  # it would print each request, with the token
    token = secrets.token_urlsafe(24)
    with _listen(port, session.workspace) as listener:
        port = listener.getsockname()[1]
        app = make_app(session, Learning(session.workspace, jobs), token, port)
        server = make_server(LOOPBACK, port, app, threaded=True, fd=listener.fileno())
    return server, f"http://{LOOPBACK}:{port}/{token}/"


def _listen(port: int | None, workspace: Path) -> socket.socket:
    """A workspace has its usual port, since the browser keeps by address what a stopped server did not take."""
    usual = PORTS[int(digest(str(workspace.resolve())), 16) % len(PORTS)]
    try:
        return socket.create_server((LOOPBACK, usual if port is None else port))
    except OSError as error:
        if port is None:
            return socket.create_server((LOOPBACK, 0))
        raise InputError(f"port {port} cannot be used ({os.strerror(error.errno or 0)}); name another") from error


def make_app(session: Session, learning: Learning, token: str, port: int) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MAX_BYTES
    hosts = {f"{name}:{port}" for name in (LOOPBACK, "localhost")}
    can_learn = (session.workspace / STATE).is_dir()

    @app.before_request
    def admit() -> None:
        host = request.headers.get("Host", "")
        if host not in hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "this server answers only its own pages")
        if not secrets.compare_digest(request.path.split("/")[1].encode(), token.encode()):
            abort(403, "open the address that `hwsep review` printed last")

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.update(HEADERS)
        return response

    @app.errorhandler(HTTPException)
    @app.errorhandler(InputError)
    @app.errorhandler(OSError)
    def explain(error: Any) -> Response:
        status = error.code if isinstance(error, HTTPException) else 400 if isinstance(error, InputError) else 500
        return Response(str(getattr(error, "description", error)), status, mimetype="text/plain")

    @app.get(f"/{token}/data.js")
    def data() -> Response:
        if not learning.step:  # classifying holds the workspace for long
            session.refresh()
        served = {"edition": session.edition(), "can_learn": can_learn, "is_learning": bool(learning.step)}
        script = (session.folder / "data.js").read_text() + f"REPORT.served = {to_json(served)};\n"
        return Response(script, mimetype="text/javascript")

    @app.get(f"/{token}/", defaults={"name": "index.html"})
    @app.get(f"/{token}/<path:name>")
    def file(name: str) -> Response:
        path = Path(os.path.realpath(session.folder / name.replace("\0", "?")))
        if not path.is_relative_to(session.folder) or not os.path.isfile(path):
            abort(404, "the report has no such file")
        return send_file(path)

    @app.post(f"/{token}/corrections")
    def corrections() -> dict[str, Any]:
        session.save(request.get_json())
        return {}

    @app.post(f"/{token}/changes")
    def changes() -> dict[str, Any]:
        asked = request.get_json()
        if not isinstance(asked, dict) or not isinstance(asked.get("stamps"), dict):
            abort(400, "the stamps of the corrected pages are missing")
        return session.changes(asked["stamps"])

    @app.route(f"/{token}/learning", methods=["GET", "POST"])
    def learn() -> dict[str, Any]:
        if request.method == "POST":
            if not can_learn:
                abort(400, "only a folder that `hwsep classify` made can be classified again")
            learning.start()
        return {"step": learning.step, "error": learning.error}

    return app
