"""The server's routes beside Dash's own: Bootstrap's files, uploads and downloads."""

import re
import secrets
from importlib.util import find_spec
from pathlib import Path

from flask import Blueprint, Flask, Response, g, jsonify, request

from analysis.language import speaking, tr
from components import store, uploads
from components.downloads import make
from components.scene import Scene
from components.state import restore
from fielddata.limits import MAX_BYTES, check_bytes
from physics.messages import InputError

_COOKIE = "troughlab"
_YEAR_S = 365 * 86_400
_MAX_REQUEST_BYTES = 1_000_000


def owner() -> str:
    """The secret by which the server knows this browser. Scripts in the page cannot read it."""
    if "owner" not in g:
        sent = request.cookies.get(_COOKIE, "")
        g.owner = sent if re.fullmatch(r"[0-9a-f]{32}", sent) else secrets.token_hex(16)
    return str(g.owner)


def add_routes(server: Flask) -> None:
    spec = find_spec("flask_bootstrap")
    assert spec is not None and spec.origin is not None
    styles = Path(spec.origin).parent / "static" / "bootstrap5" / "css"
    server.register_blueprint(
        Blueprint("bootstrap", __name__, static_folder=styles, static_url_path="/bootstrap")
    )
    server.config["MAX_CONTENT_LENGTH"] = _MAX_REQUEST_BYTES
    server.add_url_rule("/upload", view_func=_upload, methods=["POST"])
    server.add_url_rule("/download/<what>", view_func=_download, methods=["POST"])
    server.after_request(_finish)


def _finish(response: Response) -> Response:
    if request.path == "/" or ("owner" in g and request.cookies.get(_COOKIE) != owner()):
        response.set_cookie(
            _COOKIE, owner(), _YEAR_S, httponly=True, samesite="Lax", secure=request.is_secure
        )
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response


def _upload() -> Response | tuple[Response, int]:
    """Takes a file as the request's body. Gives a receipt, which the action "uploaded" redeems."""
    # A form on another site cannot send this type.
    if request.mimetype != "application/octet-stream":
        return jsonify(error="Send the file as application/octet-stream."), 415
    request.max_content_length = MAX_BYTES + 1
    name, receipt = request.args.get("name", "table")[:200], secrets.token_hex(8)
    found: object
    try:
        check_bytes(request.content_length or 0)
        content = request.get_data()
        is_rig = name.lower().endswith(".toml") or re.search(rb"(?m)^\s*rig\s*=\s*[\"']", content[:2000])
        found = content[:200_000] if is_rig else uploads.receive(owner(), content, name)
    except InputError as error:
        found = error.message
    store.keep((owner(), "receipt", receipt), found)
    return jsonify(receipt=receipt)


def _download(what: str) -> Response | tuple[Response, int]:
    """Makes a file from the state in the request's body."""
    state, _ = restore(request.get_json(silent=True))
    with speaking(state.language):
        try:
            name, content = make(what, Scene(state, owner()))
        except InputError as error:
            return jsonify(error=tr(error.message)), 422
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, mimetype="application/octet-stream", headers=headers)
