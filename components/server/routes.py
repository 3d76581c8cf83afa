"""The server's routes beside Dash's own: Bootstrap's files, the manual, uploads and downloads."""

import mimetypes
import re
import secrets
from importlib.util import find_spec
from pathlib import Path

from flask import Blueprint, Flask, Response, g, request
from flask.typing import ResponseReturnValue

from components.server import loading, manual

_COOKIE = "troughlab"
_YEAR_S = 365 * 86_400
_MAX_REQUEST_BYTES = 1_000_000
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def owner() -> str:
    """The secret by which the server knows this browser. Scripts in the page cannot read it."""
    if "owner" not in g:
        sent = request.cookies.get(_COOKIE, "")
        g.owner = sent if re.fullmatch(r"[0-9a-f]{32}", sent) else secrets.token_hex(16)
    return str(g.owner)


def add_routes(server: Flask) -> None:
    # Python takes these from the Windows registry, which may call a script plain text. No browser runs that.
    for suffix, kind in _TYPES.items():
        mimetypes.add_type(kind, suffix)
    spec = find_spec("flask_bootstrap")
    assert spec is not None and spec.origin is not None
    styles = Path(spec.origin).parent / "static" / "bootstrap5" / "css"
    server.register_blueprint(
        Blueprint("bootstrap", __name__, static_folder=styles, static_url_path="/bootstrap")
    )
    server.config["MAX_CONTENT_LENGTH"] = _MAX_REQUEST_BYTES
    for rule in ("/manual/", "/manual/<path:name>"):
        server.add_url_rule(rule, "manual", manual.serve)
    server.add_url_rule("/upload", view_func=_upload, methods=["POST"])
    server.add_url_rule("/download/<what>", view_func=_download, methods=["POST"])
    server.after_request(_finish)


def _finish(response: Response) -> Response:
    loading.start()
    if request.path == "/" or ("owner" in g and request.cookies.get(_COOKIE) != owner()):
        response.set_cookie(
            _COOKIE, owner(), _YEAR_S, httponly=True, samesite="Lax", secure=request.is_secure
        )
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response


def _upload() -> ResponseReturnValue:
    loading.finish()
    from components.server.transfers import upload

    return upload(owner())


def _download(what: str) -> ResponseReturnValue:
    loading.finish()
    from components.server.transfers import download

    return download(owner(), what)
