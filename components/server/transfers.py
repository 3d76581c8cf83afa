"""Files that pass between the browser and the server, outside Dash's callback."""

import re
import secrets

from flask import Response, current_app, jsonify, request

from analysis.language import speaking, with_labels
from analysis.study import check_study_bytes, is_study, read_study
from components.server.downloads import make
from components.state import store, uploads
from components.state.scene import Scene
from components.state.settings import restore
from fielddata.limits import MAX_BYTES, check_bytes
from physics.messages import InputError


def upload(owner: str) -> Response | tuple[Response, int]:
    """Takes a file as the request's body. Gives a receipt, which the action "uploaded" redeems."""
    # A form on another site cannot send this type.
    if request.mimetype != "application/octet-stream":
        return jsonify(error="Send the file as application/octet-stream."), 415
    request.max_content_length = MAX_BYTES + 1
    name, receipt = request.args.get("name", "table")[:200], secrets.token_hex(8)
    found: object
    try:
        (check_study_bytes if is_study(name) else check_bytes)(request.content_length or 0)
        content = request.get_data()
        is_rig = name.lower().endswith(".toml") or re.search(rb"(?m)^\s*rig\s*=\s*[\"']", content[:2000])
        if is_study(name, content):
            found = read_study(content, name)
        else:
            found = content[:200_000] if is_rig else uploads.receive(owner, content, name)
    except InputError as error:
        found = error.message
    try:
        store.keep((owner, "receipt", receipt), found)
    except InputError as error:
        current_app.logger.error("%s", error)
        with speaking("fr" if request.args.get("language") == "fr" else "en"):
            return jsonify(error=with_labels(error.message)), 422
    return jsonify(receipt=receipt)


def download(owner: str, what: str) -> Response | tuple[Response, int]:
    """Makes a file from the state in the request's body."""
    state, _ = restore(request.get_json(silent=True))
    with speaking(state.language):
        try:
            name, content = make(what, Scene(state, owner))
        except InputError as error:
            return jsonify(error=with_labels(error.message)), 422
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, mimetype="application/octet-stream", headers=headers)
